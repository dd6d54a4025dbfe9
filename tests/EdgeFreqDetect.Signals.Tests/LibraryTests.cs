using System.Globalization;
using CsCheck;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Signals.Tests;

/// <summary>The public API, as a program would use it.</summary>
public class LibraryTests
{
    private static readonly DetectorSettings Fifty = new() { NominalHz = 50 };

    [Theory]
    [InlineData(400, DetectorKind.Full)]
    [InlineData(2400, DetectorKind.Full)]
    [InlineData(2880, DetectorKind.Full)]
    [InlineData(2880, DetectorKind.Compact)]
    [InlineData(44_100, DetectorKind.Full)]
    public void A_tone_is_read_right_at_any_rate(double rateHz, DetectorKind kind)
    {
        var results = new Results();
        var settings = new DetectorSettings(Fifty)
        {
            Kind = kind,
            Channels = 3,
            FullScale = 2,
        };

        new StreamingDetector(rateHz, settings, results).Process(
            new TestSignal(50) { RateHz = rateHz, Channels = 3 }
                .At(49.97)
                .Render()
        );

        Assert.InRange(results.Readings.Count, 48, 50);
        Assert.All(results.Readings[10..], reading => Assert.Equal(49.97, reading.FrequencyHz, 0.001));
    }

    [Fact]
    public void However_spans_are_cut_a_step_is_found_despite_lost_samples() =>
        Gen.Select(Gen.Int[1, 700], Gen.OneOfConst(1000, 2400, 2880, 7000))
            .ForAll(
                given =>
                {
                    (int framesAtOnce, int rateHz) = given;
                    float[] samples = new TestSignal(50)
                    {
                        RateHz = rateHz,
                        Seconds = 2,
                        SnrDb = 60,
                    }
                        .Step(50, 49.8, 1.5)
                        .Render();
                    for (int lost = rateHz / 2; lost < samples.Length; lost += 211)
                    {
                        samples[lost] = float.NaN;
                    }

                    var results = new Results();
                    var detector = new StreamingDetector(rateHz, Fifty, results);
                    foreach (float[] span in samples.Chunk(framesAtOnce))
                    {
                        detector.Process(span);
                    }

                    Assert.InRange(Assert.Single(results.Events).TimeSeconds, 1.5, 1.6);
                    Assert.All(results.Readings[10..70], reading => Assert.Equal(50, reading.FrequencyHz, 0.01));
                },
                cases: 60
            );

    [Fact]
    public void Streaming_allocates_nothing()
    {
        float[] samples = new TestSignal(50) { RateHz = 2880, SnrDb = 60 }.Render();
        var results = new Results();
        results.Readings.Capacity = 200;
        var detector = new StreamingDetector(2880, Fifty, results);
        detector.Process(samples);

        long allocated = Allocated.By(() => detector.Process(samples));

        Assert.Equal(0, allocated);
    }

    [Fact]
    public void A_wrong_rate_or_a_broken_frame_is_refused()
    {
        var stereo = new StreamingDetector(2400, new DetectorSettings(Fifty) { Channels = 2 }, new Results());

        Assert.Throws<ArgumentOutOfRangeException>(() => new StreamingDetector(double.NaN, Fifty, new Results()));
        Assert.Contains(
            "2 a cycle",
            Assert.Throws<InvalidDataException>(() => new StreamingDetector(100, Fifty, new Results())).Message
        );
        Assert.Contains("whole frames", Assert.Throws<ArgumentException>(() => stereo.Process([1, 2, 3])).Message);
    }

    [Fact]
    public void A_recording_finds_its_own_rate_channel_and_nominal_frequency()
    {
        using var folder = new ScratchFolder();
        float[] samples = new TestSignal(50)
        {
            RateHz = 2880,
            Seconds = 2,
            SnrDb = 60,
        }
            .Step(49.97, 49.7, 1)
            .Render();
        string rows = string.Concat(
            samples.Select((sample, n) => FormattableString.Invariant($"{n / 2880.0},0,{sample}\n"))
        );
        using Recording recording = Recording.Open(folder.Write("a.csv", "t,Ia,Va\n" + rows));

        ChannelChoice choice = recording.Choose();

        Assert.Equal(("Va", 50), (Assert.Single(choice.Channels).Name, choice.NominalHz));
        Assert.Equal(EventKind.Under, Assert.Single(choice.Detect().Events()).Kind);
        Assert.Equal(49.97, choice.Detect().Readings().ElementAt(30).FrequencyHz, 0.003);
        Assert.Equal(samples.Length, choice.ReadSamples().ReadAll().Length, 1.0);
        Assert.Throws<ArgumentOutOfRangeException>(() => recording.Choose([2]));
    }

    [Fact]
    public void Results_print_themselves()
    {
        var measured = new Reading
        {
            TimeSeconds = 3.2,
            State = GridState.Under,
            FrequencyHz = 49.929,
            SigmaHz = 0.0005,
        };
        var blocked = new Reading
        {
            TimeSeconds = 1.62,
            State = GridState.Blocked,
            Reason = BlockReason.Gap,
        };
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;

        Assert.Equal("3.200 s: Under, 49.9290 Hz ± 0.0005 Hz", measured.ToString());
        Assert.Equal("1.620 s: Blocked (Gap)", blocked.ToString());
        Assert.Equal(
            "3.154 s: Over at 50.1000 Hz",
            new FrequencyEvent
            {
                TimeSeconds = 3.154,
                Kind = EventKind.Over,
                FrequencyHz = 50.1,
            }.ToString()
        );
        Assert.Equal(
            "2.000 s: SignalLost",
            new FrequencyEvent
            {
                TimeSeconds = 2,
                Kind = EventKind.SignalLost,
                FrequencyHz = double.NaN,
            }.ToString()
        );
    }

    private sealed class Results : IDetectorListener
    {
        public List<Reading> Readings { get; } = [];

        public List<FrequencyEvent> Events { get; } = [];

        public void OnReading(Reading reading) => Readings.Add(reading);

        public void OnEvent(FrequencyEvent frequencyEvent) => Events.Add(frequencyEvent);
    }

    [Fact]
    public void With_a_clock_correction_a_result_still_names_its_own_frame()
    {
        var reader = new ArrayReader(new TestSignal(50) { Seconds = 10 }.Render(), channels: 1, sampleRateHz: 2400);
        var feed = new DetectorFeed(reader, new DetectorSettings(Fifty) { ClockCorrectionPpm = 5000 });

        Assert.Equal(23_999, feed.FrameAt(feed.Readings().Last().TimeSeconds));
    }

    // The whole signal is one batch.
    [Fact]
    public void Leaving_an_enumeration_early_loses_nothing()
    {
        float[] samples = new TestSignal(60) { Seconds = 3 }
            .Pulse(60, 59.8, 1, 2)
            .Render();
        DetectorFeed Feed() =>
            new(new ArrayReader(samples, 1, 2880), new DetectorSettings(), framesAtOnce: samples.Length);
        DetectorFeed events = Feed(),
            readings = Feed(),
            mixed = Feed();

        Assert.Equal(
            [EventKind.Under, EventKind.Clear],
            [events.Events().First().Kind, .. events.Events().Select(found => found.Kind)]
        );
        Assert.Equal(180, readings.Readings().Take(7).Count() + readings.Readings().Count());
        Assert.Equal(mixed.Events().First().TimeSeconds, mixed.Readings().First().TimeSeconds, 1 / 60.0);
    }
}
