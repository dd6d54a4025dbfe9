using System.Diagnostics;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Protocols.Modbus;
using EdgeFreqDetect.Protocols.Pmu;
using EdgeFreqDetect.Results;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Protocols.Tests;

/// <summary>Odd streams of Sampled Values, down to the synchrophasors that come out.</summary>
public sealed class StreamQualityTests
{
    private const int Good = 0;
    private const int Doubtful = 1;
    private const int AbsentOrTest = 2;
    private const double None = double.NaN;
    private const int LiveReadings = 80;

    // What the generator writes: 49.8 Hz, 6350 V and 100 A.
    private static readonly double[] Balanced = [6350, 6350, 6350, 6350];
    private static readonly double[] Unknown = [None, None, None, None];

    private static readonly (string Kind, string Keys, double[] Magnitudes)[] Cases =
    [
        ("plain", "", Balanced),
        ("vlan", "", Balanced),
        ("hsr", "", Balanced),
        ("prp", "", Balanced),
        ("short-counter", "", Balanced),
        ("bad-vb", "", [6350, None, 6350, None]),
        ("i6u2", "", Unknown),
        ("i8u4", "", Unknown),
        ("i8u4", Channel(8) + Channel(9) + Channel(10), Unknown),
        ("i8u4", Channel(8, "10 mV") + Channel(9, "10 mV") + Channel(10, "10 mV"), Balanced),
        ("i6u2", Channel(6, "10 mV") + Channel(7, "10 mV") + Channel(4, "1 mA"), [6350, 6350, 100]),
        ("plain", "layout = 'other'\n" + Channel(4, "10 mV"), [6350]),
        ("plain", Channel(4, "1 V") + Channel(0, "2 A"), [6350, 200]),
    ];

    public static TheoryData<int> CaseNumbers => [.. Enumerable.Range(0, Cases.Length)];

    [Theory, Slow]
    [MemberData(nameof(CaseNumbers))]
    public void From_a_file(int number)
    {
        using var folder = new ScratchFolder();
        string capture = Generate(folder, Cases[number].Kind, seconds: 4);

        Check(number, settings => new SampledValueSource(settings, PlayedNetwork.OfPcap(capture)), isLive: false);
    }

    [Fact, Slow]
    public void Live()
    {
        Prerequisite.SharedFile("captures/make-sampled-values");
        Tool.Find("python3");
        if (!NetworkNamespace.Enter(typeof(StreamQualityTests)))
        {
            return;
        }

        using var folder = new ScratchFolder();
        AssertArrivalIsTimedByTheKernel(Generate(folder, "plain", seconds: 0.001));
        for (int number = 0; number < Cases.Length; number++)
        {
            // Looping a whole number of cycles and of counter wraps keeps the stream unbroken.
            string capture = Generate(folder, Cases[number].Kind, seconds: 5);
            using var player = new TrafficPlayer(capture, times: 9);
            Check(number, SampledValueSource.Open, isLive: true);
        }
    }

    [Theory]
    [InlineData("quality", "", AbsentOrTest)]
    [InlineData("frames", "", AbsentOrTest)]
    [InlineData("nothing", "", Good)]
    [InlineData("quality", "[simulator]\nsend_unflagged = true", Good)]
    public void Test_values_are_marked_from_when_they_come(string flagged, string keys, int validity)
    {
        WireFrame Flag(WireFrame frame) =>
            frame with
            {
                Hz = 49.5,
                IsSimulated = flagged == "frames",
                Qualities = [.. Enumerable.Repeat(flagged == "quality" ? 0x800u : 0, 8)],
            };
        var network = new PlayedNetwork(WireFrame.Stream(4).Select(frame => frame.Seconds < 2 ? frame : Flag(frame)));

        (SimulatedNode node, PmuFrame[] frames) = Run($"accept_test = true\n{keys}", settings => new SampledValueSource(
            settings,
            network
        ));

        Assert.Equal(Good, frames[20].Stat >> 14);
        Assert.All(frames[^10..], frame => Assert.Equal(validity, frame.Stat >> 14));
        Assert.Equal(flagged != "nothing", node.Events.First(raised => raised.Kind == Names.Under).IsSimulated);
    }

    [Theory]
    [InlineData("", Doubtful)]
    [InlineData("scale = '100 V'", Good)]
    public void Volts_at_the_ADC_do_not_pass_for_primary_volts(string scale, int validity)
    {
        using var peer = new UdpPeer();
        SimulatedNode node = new SimulatedNode(
            $"[pmu]\nsend_to = ['{peer.Address}']\n[simulator]\nsend_unflagged = true\n[[channel]]\n{scale}"
        )
        {
            Scenario = ServingNode.Steady(0) with { DurationSeconds = 1 },
            Protocols = _ => [PmuOutput.Create],
        }.Run();

        Assert.Equal(validity, peer.ReadWaiting()[^1].Stat >> 14);
        Assert.Equal(validity == Doubtful, node.Log.Contains("for want of a scale"));
    }

    private static string Channel(int input, string scale = null) =>
        $"[[channel]]\ninput = {input}\n"
        + (scale is null ? "" : $"scale = '{scale}'\n")
        + (scale?[^1] == 'A' ? "kind = 'current'\n" : "");

    private static string Generate(ScratchFolder folder, string kind, double seconds)
    {
        string capture = folder.PathOf($"{kind}.pcap");
        Tool.Run(
            "python3",
            Prerequisite.SharedFile("captures/make-sampled-values"),
            capture,
            kind,
            FormattableString.Invariant($"{seconds}")
        );
        return capture;
    }

    private static void AssertArrivalIsTimedByTheKernel(string capture)
    {
        using var socket = new PacketSocket("sv1", TimeProvider.System);
        Tool.Run("tcpreplay", "--quiet", "--intf1=sv0", capture);
        double sentSeconds = (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;

        Thread.Sleep(1000);

        Assert.True(socket.TryRead(out _));
        Assert.True(socket.Seconds < sentSeconds + 0.5);
    }

    private static void Check(int number, Func<NodeSettings, INodeSource> open, bool isLive)
    {
        (string kind, string keys, double[] magnitudes) = Cases[number];

        (SimulatedNode node, PmuFrame[] frames) = Run(keys, open, isLive);

        // A busy machine may lose frames on a live link. The reports that those touch have no frequency.
        PmuFrame[] measured = [.. frames[^30..].Where(frame => !float.IsNaN(frame.Real(^12)))];
        Assert.True(measured.Length >= (isLive ? 10 : 30), $"{kind}: {measured.Length} reports\n{node.Log}");
        PmuFrame middle = measured[measured.Length / 2];
        foreach (PmuFrame frame in isLive ? [middle] : measured)
        {
            double[] sent =
            [
                .. Enumerable
                    .Range(0, (frame.Bytes.Length - 28) / 8)
                    .Select(at => Math.Round(frame.Real(16 + (8 * at)))),
            ];
            Assert.Equal(magnitudes, sent);
            Assert.Equal(49.8, frame.Real(^12), 0.001);
            Assert.Equal(magnitudes.Any(double.IsNaN) ? AbsentOrTest : Good, frame.Stat >> 14);
        }

        NodeStatus status = node.Context.Status();
        Assert.Equal(kind == "bad-vb", node.Log.Contains("flags Vb as not good"));
        Assert.Equal(
            kind == "bad-vb" ? 128 : 0,
            new RegisterMap(new(), TimeProvider.System).Snapshot(status)[45] & 128
        );
        Assert.Equal(kind == "bad-vb", LevelsOf(node.Context.Sampler).Any(double.IsNaN));
        Assert.True(isLive || !node.Log.Contains("works again"), node.Log);
        Assert.Contains(("malformed", 0), status.StreamCounts.All);
    }

    // As the page has them.
    private static IEnumerable<double> LevelsOf(Sampler sampler)
    {
        WaveformRing waveform = sampler.Waveform;
        float[] frames = waveform.Copy(waveform.Frames - 4000, waveform.Frames);
        return ChannelQuality
            .OfEach(frames, sampler.Channels.Count, waveform.SampleRateHz, sampler.RangeVolts, sampler.Settings)
            .Select(quality => quality.RmsVolts);
    }

    private static (SimulatedNode Node, PmuFrame[] Frames) Run(
        string keys,
        Func<NodeSettings, INodeSource> open,
        bool isLive = false
    )
    {
        using var peer = new UdpPeer();
        string configuration = $"""
            adc.source = 'sampled-values'
            detector.nominal = '50 Hz'
            pmu.send_to = ['{peer.Address}']
            [sampled_values]
            interface = 'sv1'
            {keys}
            """;
        var node = new SimulatedNode(configuration)
        {
            Scenario = ServingNode.Steady(0) with { DurationSeconds = isLive ? 40 : 3 },
            IsPaced = isLive,
            OpenSource = open,
            Protocols = _ => [PmuOutput.Create],
        };

        // A busy machine may start the sender late. So a live run ends when it has measured enough, and not by the clock.
        using var enough = new CancellationTokenSource();
        List<PmuFrame> frames = [];
        node.OnReading = _ =>
        {
            frames.AddRange(peer.ReadWaiting());
            if (isLive && node.Readings.Count(reading => reading.IsMeasured) >= LiveReadings)
            {
                enough.Cancel();
            }
        };
        node.Run(enough.Token);
        return (node, [.. frames.Concat(peer.ReadWaiting()).Where(frame => frame.Type == 0)]);
    }
}
