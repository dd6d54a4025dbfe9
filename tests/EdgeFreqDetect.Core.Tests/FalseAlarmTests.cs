namespace EdgeFreqDetect.Core.Tests;

[Slow]
public class FalseAlarmTests
{
    public static MatrixTheoryData<double, double> NominalsAndSnrs => new([50, 60], [20, 35, 50, 65]);

    [Theory, MemberData(nameof(NominalsAndSnrs))]
    public void The_two_sided_test_keeps_its_size_at_any_amplitude(double nominalHz, double snrDb)
    {
        foreach ((double amplitude, int channels) in ((double, int)[])[(1e-6, 1), (1, 3), (3e5, 1)])
        {
            TestSignal signal = Distorted(nominalHz, snrDb) with
            {
                Amplitude = amplitude,
                Channels = channels,
                Seed = (int)(snrDb + amplitude + channels),
            };

            Assert.InRange(ShareExceeding(Bench.Run(signal, deadbandHz: 0, alpha: 0.01)), 0.005, 0.015);
        }
    }

    [Theory, MemberData(nameof(NominalsAndSnrs))]
    public void A_deviation_of_four_bounds_is_seen_in_80_percent_of_readings(double nominalHz, double snrDb)
    {
        TestSignal signal = Distorted(nominalHz, snrDb) with { Seconds = 40 };

        Assert.All([-4, 4], bounds =>
            Assert.InRange(
                ShareExceeding(
                    Bench.Run(signal.At(nominalHz + (bounds * signal.BoundHz())), deadbandHz: 0, alpha: 0.01)
                ),
                0.8,
                1
            )
        );
    }

    [Theory]
    [InlineData(60, 0.05, 60, 4)]
    [InlineData(50, -0.05, 45, 4)]
    [InlineData(50, -0.5, 25, 2)]
    [InlineData(60, 5, 30, 10)]
    public void The_one_sided_test_keeps_its_size_at_the_band_edge(
        double nominalHz,
        double edgeHz,
        double snrDb,
        int window
    )
    {
        TestSignal signal = new TestSignal(nominalHz) { Seconds = 100 * window, SnrDb = snrDb }.At(nominalHz + edgeHz);

        Assert.InRange(ShareExceeding(Bench.Run(signal, Math.Abs(edgeHz), alpha: 0.01, window)), 0.005, 0.015);
    }

    [Fact]
    public void The_size_holds_far_into_the_tail()
    {
        int readings = 0,
            exceeding = 0;
        for (int seed = 0; seed < 20; seed++)
        {
            Bench bench = Bench.Run(
                new TestSignal(60)
                {
                    Seconds = 1000,
                    RateHz = 480,
                    SnrDb = 50,
                    Seed = seed,
                }.At(59.95),
                alpha: 1e-4
            );
            readings += bench.Readings.Count;
            exceeding += bench.Readings.Count(r => r.Exceeds);
            Assert.Empty(bench.Events);
        }

        Bench.Note($"{exceeding} of {readings} readings exceed");
        Assert.InRange((double)exceeding / readings, 0.6e-4, 1.4e-4);
    }

    [Fact]
    public void Copies_of_one_channel_are_not_taken_for_more_evidence()
    {
        TestSignal signal = Distorted(60, 40);
        float[] copies = [.. signal.Render().SelectMany(sample => (float[])[sample, -sample, 2 * sample])];

        Assert.InRange(
            ShareExceeding(
                Bench.Run(copies, Bench.SettingsFor(signal with { Channels = 3 }, deadbandHz: 0, alpha: 0.01))
            ),
            0.005,
            0.015
        );
    }

    [Fact]
    public void The_size_holds_from_the_first_reading_while_the_noise_is_barely_known()
    {
        var signal = new TestSignal(60) { Seconds = 0.25, SnrDb = 40 };

        Reading[] readings =
        [
            .. Enumerable
                .Range(0, 2000)
                .SelectMany(seed =>
                    Bench
                        .Run(signal with { Seed = seed, Channels = 1 + (seed % 6) }, deadbandHz: 0, alpha: 0.01)
                        .Readings
                )
                .Where(r => r.IsMeasured),
        ];

        Assert.InRange(readings.Length, 2000 * 11, 2000 * 12);
        Assert.InRange(readings.Average(r => r.Exceeds ? 1 : 0), 0, 0.015);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(20)]
    [InlineData(40)]
    public void A_sudden_rise_in_noise_raises_no_event_and_is_learnt(double riseDb)
    {
        for (int seed = 0; seed < 100; seed++)
        {
            TestSignal clean = new TestSignal(60)
            {
                Seconds = 4,
                SnrDb = 60,
                Channels = 1 + (seed % 3),
                Seed = seed,
            }.At(59.97);
            TestSignal noisy = clean with { SnrDb = 60 - riseDb };
            float[] samples = clean.Render();
            int from = (2880 + seed) * clean.Channels;
            noisy.Render().AsSpan(from).CopyTo(samples.AsSpan(from));

            Bench bench = Bench.Run(samples, Bench.SettingsFor(clean));

            Assert.Empty(bench.Events);
            Assert.InRange(bench.MeasuredFrom(3)[^1].SigmaHz / noisy.BoundHz(), 0.75, 1.4);
        }
    }

    [Theory]
    [InlineData(50)]
    [InlineData(60)]
    public void A_noiseless_nominal_tone_never_exceeds(double nominalHz) =>
        Assert.DoesNotContain(
            Bench
                .Run(Distorted(nominalHz, double.PositiveInfinity) with { Seconds = 5 }, deadbandHz: 0, alpha: 0.01)
                .MeasuredFrom(0.1),
            r => r.Exceeds
        );

    private static TestSignal Distorted(double nominalHz, double snrDb) =>
        new(nominalHz)
        {
            Seconds = 300,
            SnrDb = snrDb,
            Shape = (_, _, phase) =>
                Math.Cos(phase)
                + 0.05
                + (
                    0.05 * (Math.Cos((2 * phase) + 1) + Math.Cos(3 * phase) + Math.Sin(5 * phase) + Math.Cos(7 * phase))
                ),
        };

    private static double ShareExceeding(Bench bench)
    {
        double share = bench.MeasuredFrom(1).Average(r => r.Exceeds ? 1 : 0);
        Bench.Note($"{share:P2} of readings exceed");
        return share;
    }
}
