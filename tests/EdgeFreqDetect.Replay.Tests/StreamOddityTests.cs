using EdgeFreqDetect.Core;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.SampledValues;
using static EdgeFreqDetect.Tests.Support.WireFrame;

namespace EdgeFreqDetect.Replay.Tests;

/// <summary>What a process bus does to a stream, from a capture and live. None of it may read as a change of frequency.</summary>
public sealed class StreamOddityTests : IDisposable
{
    private static readonly uint[] OneInvalid = [0, 0, 0, 0, 0, 1, 0, 0];

    // The frames, and what must be counted.
    private static readonly Dictionary<string, (Func<IEnumerable<WireFrame>> Frames, string Counts)> Oddities = new()
    {
        ["none"] = (() => Stream(3), ""),
        ["4800 a second"] = (() => Stream(3, 4800), ""),
        ["a counter of 16 bits"] = (() => Stream(3, range: 65_536), ""),
        ["a counter of one cycle"] = (() => Stream(3, range: 80), ""),
        ["VLAN and HSR tags"] = (
            () => Stream(3).Select(frame => frame with { Tags = [0x81, 0, 0x80, 5, 0x89, 0x2F, 0, 0, 0, 0] }),
            ""
        ),
        ["derived values"] = (
            () => Stream(3).Select(frame => frame with { Qualities = [.. Enumerable.Repeat(0x2000u, 8)] }),
            ""
        ),
        ["arrival in bursts"] = (
            () =>
                Stream(3).Select(frame => frame with { ArrivalSeconds = Math.Ceiling(frame.ArrivalSeconds * 20) / 20 }),
            ""
        ),
        ["single losses"] = (() => Stream(3).Where((_, n) => n % 100 != 50), "lost 120"),
        ["a loss at the wrap"] = (() => Stream(3).Where(frame => frame.Counter is > 2 and < 3997), "lost 18"),
        ["a loss of 25 ms"] = (() => Without(1.5, 0.025), "lost 100"),
        ["a loss of 0.7 s"] = (() => Without(1.3, 0.7), "lost 2800"),
        ["a loss of exactly a second"] = (() => Without(1.3, 1), "lost 4000"),
        ["every frame twice"] = (
            () => Stream(3).SelectMany(frame => (WireFrame[])[frame, frame]).SkipLast(1),
            "doubled 11999"
        ),
        ["a second network 20 ms behind"] = (
            () =>
                Stream(3)
                    .Concat(Stream(2.9).Select(frame => frame with { ArrivalSeconds = frame.ArrivalSeconds + 0.02 }))
                    .OrderBy(frame => frame.ArrivalSeconds),
            "doubled 11600"
        ),
        ["frames that swap"] = (
            () =>
                Stream(3)
                    .Index()
                    .OrderBy(item => item.Index % 100 == 50 ? item.Index + 3.5 : item.Index)
                    .Select(item => item.Item),
            "reordered 120"
        ),
        ["a frame far too late"] = (
            () => Stream(3).Index().OrderBy(item => item.Index == 6000 ? 6400.5 : item.Index).Select(item => item.Item),
            "lost 1, late 1"
        ),
        ["a damaged counter"] = (
            () => Stream(3).Select((frame, n) => n == 6000 ? frame with { Counter = 77 } : frame),
            "lost 1, late 1"
        ),
        ["bad quality with wrong values"] = (
            () => During(1.5, 0.2, frame => frame with { Hz = 48, Qualities = [.. Enumerable.Repeat(3u, 8)] }),
            "bad_quality 800"
        ),
        ["one phase invalid for good"] = (
            () => During(0.5, 9, frame => frame with { Qualities = OneInvalid }),
            "bad_quality 10000"
        ),
        ["test quality"] = (
            () => During(1.5, 0.2, frame => frame with { Hz = 48, Qualities = [.. Enumerable.Repeat(0x800u, 8)] }),
            "test 800"
        ),
        ["simulated frames among the real"] = (
            () => Stream(3).SelectMany(frame => (WireFrame[])[frame with { Hz = 48, IsSimulated = true }, frame]),
            "simulated 12000"
        ),
        ["a test set's twin"] = (
            () =>
                Stream(3)
                    .SelectMany(frame => (WireFrame[])[frame with { Hz = 48, IsSimulated = true, Sender = 2 }, frame]),
            ""
        ),
        ["synchronised, with a step of 30 us"] = (
            () => During(1.5, 9, frame => frame with { Seconds = frame.Seconds + 3e-5, Synchronisation = 2 }),
            "sync_changes 1"
        ),
        ["synchronised, with a new count"] = (
            () =>
                During(1.5, 9, frame =>
                    frame with
                    {
                        Seconds = frame.Seconds + 1e-4,
                        Counter = (frame.Counter + 1717) % 4000,
                        Synchronisation = 2,
                    }
                ),
            "sync_changes 1"
        ),
        ["a counter that is set back"] = (
            () =>
                During(1.5, 9, frame =>
                    frame with
                    {
                        Seconds = frame.Seconds + 1e-4,
                        Counter = (frame.Counter + 3000) % 4000,
                    }
                ),
            "counter_steps 1"
        ),
        ["a new configuration"] = (() => During(1.5, 9, frame => frame with { Revision = 2 }), "config_changes 1"),
    };

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Names => [.. Oddities.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory, Slow, MemberData(nameof(Names))]
    public void In_a_capture_it_is_counted_and_changes_no_reading(string oddity)
    {
        Outcome replay = Replayed.Of(
            _folder.Write("a", Pcap(Oddities[oddity].Frames())),
            deadbandHz: 0.03,
            jumpHz: 0.01
        );

        replay.AssertSteady(TrueHz, minReadings: 85, toleranceHz: 0.001);
        Assert.DoesNotContain("jump", replay.Kinds);
        Assert.Equal(3, (double)replay.Lines[^1]["duration_s"], 0.001);
        Assert.Equal(
            Oddities[oddity].Counts,
            System
                .Text.RegularExpressions.Regex.Match(replay.Error, @"counted in the stream: ([^;\r\n]*)")
                .Groups[1]
                .Value
        );
    }

    [Theory, Slow, MemberData(nameof(Names))]
    public void Live_it_is_counted_and_changes_no_reading(string oddity)
    {
        (Reading[] readings, SampledValueReader reader) = Listen(Oddities[oddity].Frames());

        Assert.InRange(readings.Count(reading => reading.IsMeasured), 85, 150);
        Assert.All(readings.Where(reading => reading.IsMeasured), reading =>
            Assert.Equal(TrueHz, reading.FrequencyHz, 0.001)
        );
        Assert.Equal(
            Oddities[oddity].Counts,
            string.Join(
                ", ",
                reader.Counts.All.Where(count => count.Count > 0).Select(count => $"{count.Name} {count.Count}")
            )
        );
    }

    [Fact]
    public void A_sender_that_is_replaced_by_one_with_another_rate_is_found_again()
    {
        IEnumerable<WireFrame> later = Stream(8, 4800)
            .Where(frame => frame.Seconds > 6)
            .Select(frame => frame with { Sender = 2 });

        (Reading[] readings, SampledValueReader reader) = Listen(Stream(1.5).Concat(later));

        Assert.Equal("02:00:00:00:00:02", reader.Stream.Source);
        Assert.Equal(8, readings[^1].TimeSeconds, 0.2);
        Assert.Equal(TrueHz, readings[^1].FrequencyHz, 0.001);
    }

    [Fact]
    public void Accepted_simulated_frames_take_the_place_of_the_real_ones()
    {
        string path = _folder.Write("a", Pcap(Oddities["simulated frames among the real"].Frames()));

        var accepting = new ReplayRequest
        {
            Open = (file, terminal) => new UserRecording(file, terminal, sampledValues: new() { AcceptsTest = true }),
        };

        Outcome replay = Replayed.Of(path, accepting);
        Assert.Equal(48, (double)replay.Lines[^1]["mean_hz"], 0.001);
        Assert.True((bool)replay.Lines.First(line => (string)line["kind"] == "under")["simulated"]);
        Assert.DoesNotContain("\"simulated\"", Replayed.Of(path).Output);
        Replayed
            .Of(_folder.Write("b", Pcap(Stream(1).Select(frame => frame with { IsSimulated = true }))))
            .AssertRefused(1, "--accept-test");
    }

    [Fact]
    public void Arrival_times_that_are_nonsense_change_nothing()
    {
        var random = new Random(1);

        Outcome replay = Replayed.Of(
            _folder.Write(
                "a",
                Pcap(Stream(3).Select(frame => frame with { ArrivalSeconds = 0.4 * random.NextDouble() }))
            )
        );

        replay.AssertSteady(TrueHz, minReadings: 147, toleranceHz: 0.001);
    }

    [Fact]
    public void Damaged_frames_never_stop_a_live_stream_or_move_its_time()
    {
        var random = new Random(1);
        var network = new DamagingNetwork(new PlayedNetwork(Stream(20)), random);
        var reader = new SampledValueReader(network, new SampledValueOptions { Stream = "MU01" }, null, 4000);
        float[] frame = new float[3];
        int whole = 0;

        for (int n = 0; n < 19 * 4000; n++)
        {
            reader.Read(frame);
            whole += frame.All(float.IsFinite) ? 1 : 0;
        }

        Assert.InRange(whole, 0.85 * 19 * 4000, 19 * 4000);
        Assert.Equal(1_700_000_000 + 19, network.Seconds, 0.3);
    }

    private static IEnumerable<WireFrame> Without(double from, double seconds) =>
        Stream(3).Where(frame => frame.Seconds < from - 1e-9 || frame.Seconds >= from + seconds - 1e-9);

    private static IEnumerable<WireFrame> During(double from, double seconds, Func<WireFrame, WireFrame> change) =>
        Stream(3)
            .Select(frame =>
                frame.Seconds >= from - 1e-9 && frame.Seconds < from + seconds - 1e-9 ? change(frame) : frame
            );

    private static (Reading[] Readings, SampledValueReader Reader) Listen(IEnumerable<WireFrame> frames)
    {
        var network = new PlayedNetwork(frames);
        var reader = new SampledValueReader(network, new SampledValueOptions(), null, 4000);
        var feed = new DetectorFeed(
            reader,
            new DetectorSettings
            {
                NominalHz = 50,
                DeadbandHz = 0.03,
                JumpHz = 0.01,
            },
            framesAtOnce: 1
        );
        var listener = new Gatherer();
        while (network.HasFrames)
        {
            feed.Step(listener);
        }

        return ([.. listener.Readings], reader);
    }

    private sealed class Gatherer : IDetectorListener
    {
        public List<Reading> Readings { get; } = [];

        public void OnReading(Reading reading) => Readings.Add(reading);

        public void OnEvent(FrequencyEvent frequencyEvent) =>
            Assert.Contains(frequencyEvent.Kind, (EventKind[])[EventKind.SignalLost, EventKind.SignalRestored]);
    }

    // One frame in a hundred has a byte changed, or is cut short.
    private sealed class DamagingNetwork(IFrameSource network, Random random) : IFrameSource
    {
        public double Seconds => network.Seconds;

        public bool TryRead(out ReadOnlySpan<byte> frame)
        {
            bool hasFrame = network.TryRead(out frame);
            if (hasFrame && random.Next(100) == 0)
            {
                byte[] bytes = frame.ToArray();
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
                frame = random.Next(4) == 0 ? bytes.AsSpan(0, random.Next(bytes.Length)) : bytes;
            }

            return hasFrame;
        }
    }
}
