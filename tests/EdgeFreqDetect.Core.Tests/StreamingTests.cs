using CsCheck;

namespace EdgeFreqDetect.Core.Tests;

public class StreamingTests
{
    [Fact]
    public void Results_do_not_depend_on_how_the_stream_is_cut() =>
        Gen.Select(Gen.Int[1, 8], Gen.Int[1, 100], Gen.Int)
            .ForAll(
                given =>
                {
                    (int channels, int longest, int seed) = given;
                    TestSignal signal = new TestSignal(50)
                    {
                        Channels = channels,
                        SnrDb = 50,
                        Seed = seed,
                    }.Step(50, 50.3, 0.6);
                    float[] samples = signal.Render();
                    var random = new Random(seed);
                    var pieces = new Bench();
                    var detector = new FrequencyDetector(Bench.SettingsFor(signal), pieces);
                    int at = 0;
                    while (at < samples.Length)
                    {
                        float[] piece = samples[
                            at..Math.Min(samples.Length, at + (channels * random.Next(longest + 1)))
                        ];
                        detector.Process(piece, 0, piece.Length / channels);
                        at += piece.Length;
                    }

                    Bench whole = Bench.Run(signal);

                    Assert.Equal(whole.Readings, pieces.Readings);
                    Assert.Equal(whole.Events, pieces.Events);
                },
                cases: 50
            );

    [Fact]
    public void Results_do_not_depend_on_the_scale_or_the_order_of_channels() =>
        Gen.Select(Gen.Int[-33, 36], Gen.Int[-33, 36], Gen.Int)
            .ForAll(
                given =>
                {
                    TestSignal signal = new TestSignal(60)
                    {
                        Channels = 2,
                        SnrDb = 40,
                        Seed = given.Item3,
                    }.Step(60, 59.7, 0.6);
                    float[] changed =
                    [
                        .. signal
                            .Render()
                            .Chunk(2)
                            .SelectMany(frame =>
                                (float[])[float.ScaleB(frame[1], given.Item1), -float.ScaleB(frame[0], given.Item2)]
                            ),
                    ];

                    Bench expected = Bench.Run(signal),
                        actual = Bench.Run(changed, Bench.SettingsFor(signal));

                    Assert.Equal(expected.Events.Select(e => e.TimeSeconds), actual.Events.Select(e => e.TimeSeconds));
                    Assert.All(expected.Readings.Zip(actual.Readings), pair =>
                        Assert.Equal(pair.First.FrequencyHz, pair.Second.FrequencyHz, 1e-5)
                    );
                },
                cases: 50
            );

    [Fact, Slow]
    public void Any_input_gives_finite_measurements_or_none_and_the_detector_recovers() =>
        Gen.Select(Gen.Int[1, 4], Gen.Int[2, 8], Gen.Int)
            .ForAll(
                given =>
                {
                    var random = new Random(given.Item3);
                    var signal = new TestSignal(60)
                    {
                        Seconds = 15,
                        Channels = given.Item1,
                        SnrDb = 50,
                        Seed = given.Item3,
                    };
                    float[] samples = signal.Render();
                    int spoilt = 2 * 2880 * signal.Channels;
                    int at = 0;
                    while (at < spoilt)
                    {
                        float gain = random.Next(8) switch
                        {
                            0 => 0,
                            1 => float.NaN,
                            2 => 1,
                            _ => float.ScaleB(1, random.Next(-140, 127)),
                        };
                        for (int end = Math.Min(spoilt, at + (1 << random.Next(12))); at < end; at++)
                        {
                            samples[at] *= gain;
                        }
                    }

                    // A louder stretch may have been learnt as the usual level. Then undervoltage blocks for up to 12 s
                    // more.
                    foreach (
                        (double undervoltageShare, double recoveredSeconds) in ((double, double)[])[(0, 3), (0.4, 14.5)]
                    )
                    {
                        var settings = new DetectorSettings(Bench.SettingsFor(signal, window: given.Item2))
                        {
                            UndervoltageShare = undervoltageShare,
                        };

                        Bench bench = Bench.Run(samples, settings);

                        Assert.Empty(bench.Excursions);
                        Assert.All(bench.Readings, r =>
                            Assert.Equal(r.IsMeasured, double.IsFinite(r.FrequencyHz + r.SigmaHz + r.RocofHzPerSecond))
                        );
                        Assert.InRange(bench.WorstErrorHz(recoveredSeconds, 60), 0, 7 * signal.BoundHz(given.Item2));
                    }
                },
                cases: 500
            );

    [Theory]
    [InlineData(50)]
    [InlineData(60)]
    public void Nothing_is_allocated_after_construction(double nominalHz)
    {
        var signal = new TestSignal(nominalHz)
        {
            Seconds = 6,
            Channels = 6,
            SnrDb = 60,
            Shape = (_, t, phase) =>
                t switch
                {
                    > 3 and < 4 => 0,
                    > 4.5 and < 4.51 => double.NaN,
                    > 5 => Math.Sin(phase),
                    _ => Math.Cos(phase),
                },
        };
        float[] samples = signal.Pulse(nominalHz, nominalHz - 1, 1, 2).Render();
        var tally = new Tally(nominalHz);
        var detector = new FrequencyDetector(Bench.SettingsFor(signal), tally);

        long allocated = Allocated.By(() =>
        {
            detector.Process(samples, 0, samples.Length / 6);
            detector.Skip(100);
        });

        Assert.Equal(0, allocated);
        Assert.Equal(4, tally.Events);
    }

    [Theory, Slow]
    [InlineData(50)]
    [InlineData(60)]
    public void It_is_as_accurate_after_a_day_as_in_its_first_minute(double nominalHz)
    {
        // A minute holds a whole number of turns, so it repeats without a seam.
        double trueHz = nominalHz + (1 / 60.0);
        TestSignal signal = new TestSignal(nominalHz) { Seconds = 60, SnrDb = 60 }.At(trueHz);
        float[] minute = signal.Render();
        var tally = new Tally(trueHz);
        var detector = new FrequencyDetector(Bench.SettingsFor(signal), tally);

        double[] errorsHz =
        [
            .. Enumerable
                .Range(0, (24 * 60) + 1)
                .Select(_ =>
                {
                    detector.Process(minute, 0, minute.Length);
                    return tally.TakeRmsErrorHz();
                }),
        ];

        Assert.InRange(errorsHz[0], 0, 1.15 * signal.BoundHz());
        Assert.Equal(1, errorsHz[^1] / errorsHz[0], 0.01);
        Assert.Equal(86_460 - (1 / signal.RateHz), tally.NewestSeconds, 1e-9);
        Assert.Equal(0, tally.Events);
    }

    public static TheoryData<string, int> ImpossibleSettings =>
        new(Impossible.Select((entry, index) => (entry.Name, index)));

    private static (string Name, DetectorSettings Settings)[] Impossible =>
        [
            ("NominalHz", new() { NominalHz = 0 }),
            ("NominalHz", new() { NominalHz = double.NaN }),
            ("Channels", new() { Channels = 9 }),
            ("SamplesPerCycle", new() { SamplesPerCycle = 4 }),
            ("SamplesPerCycle", new() { SamplesPerCycle = 50 }),
            ("DeadbandHz", new() { DeadbandHz = -0.1 }),
            ("DeadbandHz", new() { DeadbandHz = 31 }),
            ("Alpha", new() { Alpha = 0 }),
            ("Alpha", new() { Alpha = double.NaN }),
            ("WindowCycles", new() { WindowCycles = 1 }),
            ("UndervoltageShare", new() { UndervoltageShare = 40 }),
            ("MaxRocofHzPerSecond", new() { MaxRocofHzPerSecond = -1 }),
            ("RatedRms", new() { RatedRms = [double.NaN] }),
            ("RatedRms", new() { RatedRms = new double[9] }),
        ];

    [Theory, MemberData(nameof(ImpossibleSettings))]
    public void An_impossible_setting_is_refused_by_name(string name, int index) =>
        Assert.Throws<ArgumentOutOfRangeException>(name, () =>
            new FrequencyDetector(Impossible[index].Settings, new Bench())
        );

    [Theory]
    [InlineData(-1, 1)]
    [InlineData(0, -1)]
    [InlineData(1, 4)]
    [InlineData(0, int.MaxValue)]
    public void Frames_outside_the_array_are_refused(int offset, int frames) =>
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            new FrequencyDetector(new DetectorSettings { Channels = 2 }, new Bench()).Process(
                new float[8],
                offset,
                frames
            )
        );

    private sealed class Tally(double trueHz) : IDetectorListener
    {
        private double _squares;
        private int _count;

        public int Events { get; private set; }

        public double NewestSeconds { get; private set; }

        public double TakeRmsErrorHz()
        {
            double rms = Math.Sqrt(_squares / _count);
            (_squares, _count) = (0, 0);
            return rms;
        }

        public void OnReading(Reading reading)
        {
            NewestSeconds = reading.TimeSeconds;
            _squares += reading.IsMeasured ? Math.Pow(reading.FrequencyHz - trueHz, 2) : 0;
            _count += reading.IsMeasured ? 1 : 0;
        }

        public void OnEvent(FrequencyEvent frequencyEvent) => Events++;
    }
}
