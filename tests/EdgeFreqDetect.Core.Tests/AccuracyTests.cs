using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Core.Tests;

public class AccuracyTests
{
    private const double SettledSeconds = 0.2;

    public static TheoryData<double> Nominals => [50, 60];

    public static MatrixTheoryData<double, double> NominalsAndSnrs => new([50, 60], [20, 30, 40, 50, 60]);

    [Theory, MemberData(nameof(Nominals))]
    public void A_clean_tone_within_5_Hz_is_read_to_half_a_millihertz(double nominalHz)
    {
        double worstHz = Enumerable
            .Range(-50, 101)
            .Max(tenths =>
            {
                double trueHz = nominalHz + (tenths / 10.0);
                return Bench
                    .Run(new TestSignal(nominalHz) { Seed = tenths }.At(trueHz))
                    .WorstErrorHz(SettledSeconds, trueHz);
            });

        Bench.Note($"worst error {worstHz * 1000:0.0000} mHz");
        Assert.InRange(worstHz, 0, 0.0005);
    }

    [Theory]
    [InlineData(50, 1, 4)]
    [InlineData(50, -1, 4)]
    [InlineData(60, 1, 4)]
    [InlineData(60, -1, 4)]
    [InlineData(60, 1, 2)]
    [InlineData(50, -1, 3)]
    [InlineData(60, 1, 12)]
    public void A_ramp_is_followed_to_10_millihertz_and_gives_its_ROCOF(
        double nominalHz,
        double hzPerSecond,
        int window
    )
    {
        double startHz = nominalHz - (5 * hzPerSecond);
        var signal = new TestSignal(nominalHz) { Seconds = 10, Turns = t => (startHz * t) + (hzPerSecond * t * t / 2) };

        List<Reading> readings = Bench.Run(signal, window: window).MeasuredFrom(0.3);

        double worstHz = readings.Max(r => Math.Abs(r.FrequencyHz - startHz - (hzPerSecond * r.CenterSeconds)));
        double worstRocof = readings.Max(r => Math.Abs(r.RocofHzPerSecond - hzPerSecond));
        Bench.Note($"worst error {worstHz * 1000:0.00} mHz, {worstRocof:0.000} Hz/s");
        Assert.InRange(worstHz, 0, 0.010);

        // The ROCOF limit of IEEE C37.118.1 class M, the stricter one.
        Assert.InRange(worstRocof, 0, 0.2);
    }

    [Theory, Slow, MemberData(nameof(NominalsAndSnrs))]
    public void In_noise_the_error_and_sigma_are_near_the_Cramer_Rao_bound(double nominalHz, double snrDb)
    {
        foreach (double offsetHz in (double[])[0, 0.03, -1, 2])
        {
            TestSignal signal = new TestSignal(nominalHz)
            {
                Seconds = 120,
                SnrDb = snrDb,
                Seed = (int)(snrDb + (100 * offsetHz)),
            }.At(nominalHz + offsetHz);

            List<Reading> readings = Bench.Run(signal).MeasuredFrom(1);

            double error =
                readings.Select(r => r.FrequencyHz - nominalHz - offsetHz).RootMeanSquare() / signal.BoundHz();
            double[] sigmas = [.. readings.Where(r => r.TimeSeconds > 5).Select(r => r.SigmaHz / signal.BoundHz())];
            Bench.Note(
                $"{offsetHz} Hz off: RMS error {error:0.000}, sigma {sigmas.Median():0.000} ({sigmas.Min():0.00} to {sigmas.Max():0.00}) of the bound"
            );
            Assert.InRange(error, 0.9, 1.15);
            Assert.InRange(sigmas.Quantile(0.001), 0.8, 1.2);
            Assert.InRange(sigmas.Quantile(0.999), 0.8, 1.2);
        }
    }

    [Theory, Slow]
    [InlineData(60, 6, 48, 4, 40, 0.02)]
    [InlineData(50, 8, 48, 10, 20, 0.02)]
    [InlineData(50, 1, 8, 4, 40, 0.02)]
    [InlineData(16.7, 2, 48, 4, 40, 0.02)]
    [InlineData(400, 3, 120, 4, 40, 0.02)]
    [InlineData(60, 6, 48, 4, 0, 0.02)]
    [InlineData(50, 1, 48, 4, 40, -12)]
    [InlineData(50, 1, 48, 4, 40, 30)]
    public void Sigma_describes_the_real_error_in_any_setup(
        double nominalHz,
        int channels,
        int perCycle,
        int window,
        double snrDb,
        double offsetHz
    )
    {
        var signal = new TestSignal(nominalHz)
        {
            Seconds = 4000 / nominalHz,
            Channels = channels,
            RateHz = perCycle * nominalHz,
            SnrDb = snrDb,
        };

        List<Reading> readings = Bench
            .Run(signal.At(nominalHz + offsetHz), window: window)
            .MeasuredFrom(100 / nominalHz);

        double errorHz = readings.Select(r => r.FrequencyHz - nominalHz - offsetHz).RootMeanSquare();
        Assert.InRange(readings.Select(r => r.SigmaHz).Median() / errorHz, 0.85, 1.2);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(-3000)]
    public void A_clock_correction_moves_the_readings_the_band_and_the_time(double ppm)
    {
        var signal = new TestSignal(60) { Seconds = 2, RateHz = 2880 * (1 + (ppm * 1e-6)) };

        Bench bench = Bench.Run(
            signal.Step(59.951, 59.949, 1).Render(),
            new DetectorSettings { ClockCorrectionPpm = ppm }
        );

        Assert.InRange(Assert.Single(bench.Events).TimeSeconds, 1, 1.1);
        Assert.InRange(bench.WorstErrorHz(1.1, 59.949), 0, 0.0001);
        Assert.Equal(4799 / signal.RateHz, bench.Readings[99].TimeSeconds, 1e-9);
    }

    [Fact]
    public void A_tapered_window_keeps_its_sigma_and_its_false_alarm_rate()
    {
        TestSignal signal = new TestSignal(60) { Seconds = 600, SnrDb = 40 }.At(59.95);

        List<Reading> readings = Bench
            .Run(
                signal.Render(),
                new DetectorSettings
                {
                    WindowCycles = 10,
                    IsTapered = true,
                    Alpha = 0.01,
                }
            )
            .MeasuredFrom(2);

        double errorHz = readings.Select(r => r.FrequencyHz - 59.95).RootMeanSquare();
        Bench.Note($"RMS error {errorHz / signal.BoundHz(10):0.00} of the bound");
        Assert.InRange(readings.Select(r => r.SigmaHz).Median() / errorHz, 0.9, 1.1);
        Assert.InRange(readings.Average(r => r.Exceeds ? 1 : 0), 0.005, 0.015);
    }

    [Fact]
    public void A_noisy_channel_does_not_spoil_a_clean_one()
    {
        var random = new Random(5);
        var signal = new TestSignal(60)
        {
            Seconds = 30,
            Channels = 3,
            SnrDb = 60,
            Shape = (channel, _, phase) =>
                channel switch
                {
                    0 => Math.Cos(phase),
                    1 => 1000 * (Math.Cos(phase) + (0.3 * (random.NextDouble() - 0.5))),
                    _ => 1000 * random.NextDouble(),
                },
        };

        double errorHz = Bench.Run(signal).MeasuredFrom(1).Select(r => r.FrequencyHz - 60).RootMeanSquare();

        Assert.InRange(errorHz, 0, 1.15 * (signal with { Channels = 1 }).BoundHz());
    }

    [Fact]
    public void There_is_one_reading_a_cycle_stamped_with_its_newest_sample_and_its_middle()
    {
        List<Reading> readings = Bench.Run(new TestSignal(60)).Readings;

        Assert.Equal(60, readings.Count);
        Assert.Equal(
            [GridState.Blocked, GridState.Blocked, GridState.Blocked, GridState.Normal],
            readings.Take(4).Select(r => r.State)
        );
        Assert.Equal(479 / 2880.0, readings[9].TimeSeconds, 1e-12);
        Assert.Equal((288 + 479) / 2.0 / 2880, readings[9].CenterSeconds, 1e-12);
    }
}
