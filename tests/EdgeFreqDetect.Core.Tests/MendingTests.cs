using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Core.Tests;

public class MendingTests
{
    public static MatrixTheoryData<string, int> DamagesAndChannels => new(["loss", "spikes"], [1, 3, 8]);

    public static MatrixTheoryData<string, int, double> DamagesRatesAndOffsets =>
        new(["loss", "spikes"], [20, 48, 256], [0.02, -2.5]);

    [Theory, MemberData(nameof(DamagesAndChannels))]
    public void Nearly_every_reading_is_measured_and_as_good_as_its_sigma(string damage, int channels)
    {
        TestSignal signal = new TestSignal(50)
        {
            Seconds = 60,
            Channels = channels,
            SnrDb = 60,
        }.At(49.97);

        Bench bench = Bench.Run(Damage.Apply(damage, signal), Bench.SettingsFor(signal));

        Reading[] measured = [.. bench.Between(1).Where(r => r.IsMeasured)];
        double[] sigmasOff = [.. measured.Select(r => Math.Abs(r.FrequencyHz - 49.97) / r.SigmaHz)];
        double error = measured.Select(r => r.FrequencyHz - 49.97).RootMeanSquare() / signal.BoundHz();
        Bench.Note($"{bench.ShareMeasured:P1} measured; RMS error {error:0.00} of the bound");
        Assert.Empty(bench.Events);
        Assert.InRange(bench.ShareMeasured, 0.99, 1);
        Assert.InRange(error, 1, 1.15);
        Assert.InRange(sigmasOff.Max(), 0, 5);
    }

    [Theory, Slow, MemberData(nameof(DamagesRatesAndOffsets))]
    public void Harmonics_DC_and_an_offset_do_not_spoil_the_bridging(
        string damage,
        int samplesPerCycle,
        double offsetHz
    )
    {
        var signal = new TestSignal(50)
        {
            Seconds = 30,
            RateHz = 50 * samplesPerCycle,
            SnrDb = 60,
            Shape = (_, _, phase) => 2 + Waveforms.En50160(phase, highestOrder: samplesPerCycle < 48 ? 3 : 13),
        };

        Bench bench = Bench.Run(
            Damage.Apply(damage, signal.At(50 + offsetHz)),
            Bench.SettingsFor(signal, deadbandHz: 3)
        );

        Bench.Note($"{bench.ShareMeasured:P1} measured");
        Assert.Empty(bench.Events);
        Assert.InRange(bench.ShareMeasured, 0.95, 1);
        Assert.All(bench.Between(1).Where(r => r.IsMeasured), r =>
            Assert.Equal(50 + offsetHz, r.FrequencyHz, 6 * r.SigmaHz)
        );
    }

    [Theory, Slow, MemberData(nameof(DamagesAndChannels))]
    public void A_step_is_still_picked_up_within_four_cycles(string damage, int channels)
    {
        // One channel has 1.7 times the noise of three, so it needs a step that much larger with or without damage.
        double halfStepHz = channels == 1 ? 0.035 : 0.02;
        double[] cycles =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(trial =>
                {
                    double stepSeconds = 1 + (trial / (96 * 60.0));
                    TestSignal signal = new TestSignal(60)
                    {
                        Seconds = 1.4,
                        Channels = channels,
                        SnrDb = 60,
                        Seed = trial,
                    }.Step(59.95 + halfStepHz, 59.95 - halfStepHz, stepSeconds);
                    FrequencyEvent pickup = Assert.Single(
                        Bench.Run(Damage.Apply(damage, signal), Bench.SettingsFor(signal)).Events
                    );
                    return (pickup.TimeSeconds - stepSeconds) * 60;
                }),
        ];

        Bench.Note($"pick-up in {cycles.Min():0.00} to {cycles.Max():0.00} cycles");
        Assert.All(cycles, delay => Assert.InRange(delay, 0, 4));
    }

    [Theory]
    [InlineData("loss")]
    [InlineData("spikes")]
    public void The_false_alarm_rate_is_no_higher_than_alpha(string damage)
    {
        TestSignal signal = new TestSignal(60) { Seconds = 300, SnrDb = 60 }.At(59.95);

        Bench bench = Bench.Run(Damage.Apply(damage, signal), Bench.SettingsFor(signal, alpha: 0.01));

        Assert.InRange(bench.Between(1).Average(r => r.Exceeds ? 1 : 0), 0.003, 0.012);
    }

    [Theory]
    [InlineData(4, Arithmetic.FloatingPoint)]
    [InlineData(12, Arithmetic.FloatingPoint)]
    [InlineData(12, Arithmetic.FixedPoint)]
    public void Sigma_pays_for_a_gap_of_up_to_a_quarter_cycle(int frames, Arithmetic arithmetic)
    {
        TestSignal signal = new TestSignal(60)
        {
            Seconds = 200,
            SnrDb = 60,
            Amplitude = 0.5,
        }.At(59.98);
        float[] samples = signal.Render();
        for (int start = 2880; start < samples.Length - frames; start += 1001)
        {
            samples.AsSpan(start, frames).Fill(float.NaN);
        }

        List<Reading> readings = Bench.Run(samples, new DetectorSettings { Arithmetic = arithmetic }).MeasuredFrom(1);

        Assert.InRange(readings.Max(r => Math.Abs(r.FrequencyHz - 59.98) / r.SigmaHz), 0, 5);

        // The first gap opens cycle 60, which is in the first four of these windows and not in the next four.
        Assert.InRange(readings[..4].Min(r => r.SigmaHz) / readings[4..8].Max(r => r.SigmaHz), 1.05, 3);
    }

    [Fact]
    public void No_more_than_a_quarter_of_the_samples_is_ever_guessed()
    {
        var signal = new TestSignal(60) { Seconds = 3, SnrDb = 60 };
        float[] samples = [.. signal.Render().Select((sample, i) => i > 2880 && i % 3 == 0 ? float.NaN : sample)];

        Bench bench = Bench.Run(samples, Bench.SettingsFor(signal));

        Assert.Empty(bench.Excursions);
        Assert.All(bench.Between(1.1), r => Assert.Equal(BlockReason.Gap, r.Reason));
    }

    [Fact]
    public void Each_spike_is_counted_once()
    {
        var signal = new TestSignal(60)
        {
            Seconds = 10,
            Channels = 2,
            SnrDb = 60,
        };
        float[] samples = signal.Render();
        for (int spike = 0; spike < 100; spike++)
        {
            samples[5760 + (spike * 499)] += spike % 2 == 0 ? 0.3f : -20;
        }

        Assert.Equal(100, Bench.Run(samples, Bench.SettingsFor(signal)).Spikes);
    }

    [Theory]
    [InlineData("square wave", 48)]
    [InlineData("square wave", 400)]
    [InlineData("notches", 400)]
    [InlineData("fault", 48)]
    [InlineData("noise", 48)]
    public void What_belongs_to_the_signal_is_not_taken_for_a_spike(string shape, int samplesPerCycle)
    {
        var signal = new TestSignal(50)
        {
            Seconds = 10,
            RateHz = 50 * samplesPerCycle,
            SnrDb = shape == "noise" ? 10 : 60,
            Shape = (_, t, phase) =>
                shape switch
                {
                    "square wave" => Math.Sign(Math.Cos(phase)),
                    "notches" => Math.Cos(phase) * (Math.Cos(6 * phase) > 0.95 ? 0.6 : 1),
                    "fault" => t % 0.777 > 0.6 ? 0.5 * Math.Cos(phase - 0.6) : Math.Cos(phase),
                    _ => Math.Cos(phase),
                },
        };

        Assert.Equal(0, Bench.Run(signal.At(50.03)).Spikes);
    }
}
