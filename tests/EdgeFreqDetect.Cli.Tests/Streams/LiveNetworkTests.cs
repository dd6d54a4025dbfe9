using System.Text.RegularExpressions;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>Real frames on a real packet socket.</summary>
[Slow]
public class LiveNetworkTests
{
    private static readonly string[] OnTheLink = ["--source", "sampled-values", "--interface", "sv1"];

    [Fact]
    public void A_dip_beside_other_traffic_reaches_the_broker()
    {
        Array.ForEach(["mergecap", "mosquitto"], name => Tool.Find(name));
        if (!NetworkNamespace.Enter(typeof(LiveNetworkTests)))
        {
            return;
        }

        using var folder = new ScratchFolder();
        string traffic = MixedTraffic(folder);
        using Mosquitto broker = new Mosquitto().Start();
        string[] outputs = ["--data-dir", folder.PathOf("data"), "--mqtt", broker.Url, "--device-id", "bench"];
        using var node = new Child(["run", .. OnTheLink, "--stream", "Bay3", "--nominal", "50", .. outputs]);
        Eventually.True(
            () => broker.On("status").Any(status => (string)status["adc"] == "absent"),
            "the fault of a silent network"
        );

        using var player = new TrafficPlayer(traffic);
        node.WaitFor("works again");
        Eventually.True(
            () => broker.On("event").Any(raised => (string)raised["kind"] == "clear"),
            $"the dip: {node.Text}"
        );
        player.WaitForEnd();

        var under = Assert.Single(broker.On("event"), raised => (string)raised["kind"] is "under" or "over");
        Assert.InRange((double)under["frequency_hz"], 49.79, 49.95);
        Assert.Equal(
            49.8,
            (double)broker.On("event").First(raised => (string)raised["kind"] == "clear")["nadir_hz"],
            0.01
        );
        Assert.Contains(broker.On("status"), status =>
            (string)status["status"] == "online" && (int)status["sampled_values"]["malformed"] == 0
        );
    }

    [Fact]
    public void The_streams_of_a_busy_link_are_told_apart_and_read_with_no_garbage()
    {
        Tool.Find("mergecap");
        if (!NetworkNamespace.Enter(typeof(LiveNetworkTests)))
        {
            return;
        }

        // A socket sets itself up at its first read, in some 200 bytes. Listing the interfaces takes 58,000.
        Assert.InRange(BytesAllocatedInALull(), 0, 1000);
        using var folder = new ScratchFolder();
        string[] source = [.. OnTheLink, "--data-dir", folder.PathOf("data")];
        string other = folder.Write("node.toml", "[detector]\nnominal = '50 Hz'\n[sampled_values]\nstream = 'Other'");

        // The traffic must outlast the commands, however long a busy machine takes to start them.
        using var player = new TrafficPlayer(MixedTraffic(folder), times: 40);
        long allocated = BytesAllocatedInTwoSeconds();
        Outcome unnamed = Edgefreq.Run(["run", .. source, "--duration", "5"]);
        Outcome doctor = Edgefreq.Run(["doctor", .. source, "--config", other]);

        Assert.Equal(0, allocated);
        Assert.Matches("[23] streams .*Bay3.*--stream", unnamed.Error);
        Assert.True(
            Regex.IsMatch(
                doctor.Output,
                @"heard +Bay3@[\s\S]*Other@.* is the one[\s\S]*ok +Va +63\.\d V RMS, 50\.(5|49)"
            ),
            doctor.Output
        );
    }

    [Fact]
    public void An_input_is_held_to_the_source_of_the_option()
    {
        using var folder = new ScratchFolder();
        string[] run =
        [
            "run",
            "--data-dir",
            folder.Root,
            "--config",
            folder.Write("node.toml", "[[channel]]\ninput = 8"),
        ];

        Edgefreq.Run([.. run, "--source", "sampled-values"]).AssertRefused(1, "--interface");
        Edgefreq.Run(run).AssertRefused(1, "input");
    }

    [Fact]
    public void A_missing_interface_is_named()
    {
        using var folder = new ScratchFolder();
        Outcome Run(params string[] options) => Edgefreq.Run(["run", "--data-dir", folder.Root, .. options]);

        Run("--source", "sampled-values").AssertRefused(1, "--interface");
        Run("--source", "sampled-values", "--interface", "nowhere0")
            .AssertRefused(1, OperatingSystem.IsLinux() ? "no interface 'nowhere0'" : "Linux");
        Run("--interface", "nowhere0").AssertRefused(2, "--source sampled-values");
    }

    // The dip, a stream that is 0.5 Hz high and must be ignored, and a real stream with a real switch's chatter.
    private static string MixedTraffic(ScratchFolder folder)
    {
        const string Common = "nominal = '50 Hz'\nduration = '8 s'\nsnr = '60 dB'\n";
        string dip = folder.Write(
            "dip.toml",
            Common + "step = [{ at = '5 s', by = '-0.2 Hz' }, { at = '6.5 s', by = '0.2 Hz' }]"
        );
        Edgefreq.Run("generate", dip, "--output", folder.PathOf("dip.pcap"), "--stream", "Bay3");
        Edgefreq.Run(
            "generate",
            folder.Write("other.toml", Common + "offset = '0.5 Hz'"),
            "--output",
            folder.PathOf("other.pcap"),
            "--stream",
            "Other",
            "--rate",
            "4800",
            "--samples-per-frame",
            "2"
        );

        // From November 2023 back to where the generator starts.
        Tool.Run(
            "editcap",
            "-t",
            "-752579550",
            Prerequisite.SharedFile("captures/sampled-values-50hz.pcapng"),
            folder.PathOf("real.pcapng")
        );
        Tool.Run(
            "mergecap",
            "-F",
            "pcap",
            "-w",
            folder.PathOf("all.pcap"),
            folder.PathOf("dip.pcap"),
            folder.PathOf("other.pcap"),
            folder.PathOf("real.pcapng")
        );
        return folder.PathOf("all.pcap");
    }

    // A busy sender or switch can hold frames back for longer than a read waits.
    private static long BytesAllocatedInALull()
    {
        static long BytesForOneRead()
        {
            using var socket = new PacketSocket("sv1", TimeProvider.System);
            return Allocated.By(() => socket.TryRead(out _));
        }

        // The first read also loads the code.
        BytesForOneRead();
        return BytesForOneRead();
    }

    private static long BytesAllocatedInTwoSeconds()
    {
        using var source = SampledValueSource.Open(
            new NodeSettings
            {
                Detector = new() { NominalHz = 50 },
                SampledValues = new()
                {
                    Interface = "sv1",
                    Choice = new() { Stream = "Bay3" },
                },
            }
        );
        float[] frame = new float[3];
        long ReadUntilWhole(int frames)
        {
            for (int whole = 0; whole < frames; whole += float.IsFinite(frame[0]) ? 1 : 0)
            {
                source.Read(frame);
                source.UtcAt(0);
            }

            return GC.GetAllocatedBytesForCurrentThread();
        }

        long before = ReadUntilWhole(8000);
        return ReadUntilWhole(8000) - before;
    }
}
