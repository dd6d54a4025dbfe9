namespace EdgeFreqDetect.Core.Tests;

public class SignalLossTests
{
    [Theory]
    [InlineData(50, 0)]
    [InlineData(60, 0)]
    [InlineData(60, 0.7)]
    [InlineData(50, -12345.6)]
    public void Silence_or_a_constant_gives_no_signal(double nominalHz, double level)
    {
        Bench bench = Bench.Run(new TestSignal(nominalHz) { Channels = 2, Shape = (_, _, _) => level });

        Assert.Empty(bench.Events);
        Assert.All(bench.Readings, r => Assert.Equal((GridState.NoSignal, double.NaN), (r.State, r.FrequencyHz)));
    }

    [Theory, Slow]
    [InlineData(48, 0)]
    [InlineData(8, 0)]
    [InlineData(48, 0.999)]
    [InlineData(8, 0.8)]
    public void Noise_of_any_colour_is_never_given_a_frequency(int samplesPerCycle, double memory)
    {
        var signal = new TestSignal(60)
        {
            Seconds = 300,
            Channels = 4,
            RateHz = 60 * samplesPerCycle,
            SnrDb = 0,
            Shape = (_, _, _) => 0,
        };
        float[] samples = signal.Render();
        for (int i = signal.Channels; i < samples.Length; i++)
        {
            samples[i] += (float)memory * samples[i - signal.Channels];
        }

        Bench bench = Bench.Run(samples, Bench.SettingsFor(signal));

        Assert.Empty(bench.Events);
        Assert.DoesNotContain(bench.Between(0.1), r => r.State != GridState.NoSignal);
    }

    [Fact, Slow]
    public void A_tone_out_of_range_is_never_given_a_frequency()
    {
        foreach (
            double ratio in Enumerable
                .Range(196, 2200)
                .Concat(Enumerable.Range(1, 35))
                .Select(hundredths => hundredths / 100.0)
        )
        {
            Bench bench = Bench.Run(new TestSignal(60) { Seconds = 0.5, SnrDb = 70 }.At(60 * ratio));

            Assert.Empty(bench.Events.Select(e => $"{e.Kind} at {e.FrequencyHz} Hz for {ratio} times nominal"));
            Assert.Empty(
                bench.Readings.Where(r => r.IsMeasured).Select(r => $"{r.FrequencyHz} Hz for {ratio} times nominal")
            );
        }
    }

    [Theory]
    [InlineData(50, double.PositiveInfinity)]
    [InlineData(60, 60)]
    [InlineData(60, 20)]
    public void An_outage_gives_one_loss_and_one_restoration(double nominalHz, double snrDb)
    {
        for (int trial = 0; trial < 48; trial++)
        {
            double lostSeconds = 1 + (trial / (48 * nominalHz));
            var signal = new TestSignal(nominalHz)
            {
                Seconds = 3,
                SnrDb = snrDb,
                Seed = trial,
                Channels = 1 + (trial % 3),
                Shape = (_, t, phase) => t >= lostSeconds && t < lostSeconds + 1 ? 0 : Math.Cos(phase),
            };

            Bench bench = Bench.Run(signal);

            Assert.Equal([EventKind.SignalLost, EventKind.SignalRestored], bench.Kinds);
            Assert.DoesNotContain(bench.Between(lostSeconds + (1 / nominalHz), lostSeconds + 1), r => r.IsMeasured);
            Assert.All(bench.Between(1.3, 2), r => Assert.Equal(GridState.NoSignal, r.State));
            Assert.InRange(bench.WorstErrorHz(2.25, nominalHz), 0, 0.0005 + (6 * signal.BoundHz()));
        }
    }

    [Fact]
    public void An_excursion_is_not_cleared_until_a_recovery_is_measured()
    {
        var signal = new TestSignal(60)
        {
            Seconds = 4,
            SnrDb = 60,
            Shape = (_, t, phase) => t is > 1 and < 2 ? 0 : Math.Cos(phase),
        };

        Assert.Equal(
            [EventKind.Under, EventKind.SignalLost, EventKind.SignalRestored, EventKind.Clear],
            Bench.Run(signal.Step(59.5, 60, 1.5)).Kinds
        );
    }

    [Theory, Slow]
    [InlineData(50, float.NaN)]
    [InlineData(60, float.NaN)]
    [InlineData(50, float.PositiveInfinity)]
    [InlineData(60, float.NegativeInfinity)]
    [InlineData(60, float.MaxValue)]
    public void Bad_samples_too_many_to_bridge_block_the_windows_they_touch_and_nothing_after(
        double nominalHz,
        float bad
    )
    {
        TestSignal signal = new TestSignal(nominalHz)
        {
            Seconds = 2,
            Channels = 3,
            SnrDb = 60,
        }.At(nominalHz + 0.02);
        List<Reading> clean = Bench.Run(signal).Readings;
        for (int place = 0; place < (48 - 12) * 3; place++)
        {
            float[] samples = signal.Render();
            for (int frame = 0; frame < 13; frame++)
            {
                samples[((60 * 48) + frame) * 3 + place] = bad;
            }

            Bench bench = Bench.Run(samples, Bench.SettingsFor(signal));

            Assert.Empty(bench.Events);
            Assert.Equal(
                [60, 61, 62, 63],
                Enumerable.Range(10, clean.Count - 10).Where(cycle => bench.Readings[cycle].State == GridState.Blocked)
            );
            Assert.All(Enumerable.Range(64, clean.Count - 64), cycle =>
            {
                Assert.Equal(clean[cycle].FrequencyHz, bench.Readings[cycle].FrequencyHz, signal.BoundHz() / 2);
                Assert.Equal(1, bench.Readings[cycle].SigmaHz / clean[cycle].SigmaHz, 0.15);
            });
        }
    }

    [Theory]
    [InlineData(13, 0)]
    [InlineData(1000, 0)]
    [InlineData(6000, 2)]
    public void Skipped_frames_keep_time_and_a_long_gap_is_a_loss_of_signal(int gapFrames, int expectedEvents)
    {
        TestSignal signal = new TestSignal(60) { Seconds = 4, SnrDb = 60 }.At(59.97);
        float[] samples = signal.Render();
        var bench = new Bench();
        var detector = new FrequencyDetector(Bench.SettingsFor(signal), bench);

        detector.Process(samples, 0, 2900);
        detector.Skip(gapFrames);
        detector.Process(samples, 2900 + gapFrames, samples.Length - 2900 - gapFrames);

        Assert.Equal(240, bench.Readings.Count);
        Assert.Equal(GridState.Blocked, bench.Readings[60].State);
        Assert.Equal(new[] { EventKind.SignalLost, EventKind.SignalRestored }.Take(expectedEvents), bench.Kinds);
        Assert.InRange(bench.WorstErrorHz(((2900 + gapFrames) / 2880.0) + 0.1, 59.97), 0, 0.004);
    }
}
