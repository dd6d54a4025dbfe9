using System.Globalization;
using System.Net.Sockets;
using System.Numerics;
using System.Text.RegularExpressions;
using EdgeFreqDetect.Protocols.Pmu;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Protocols.Tests;

public sealed class PmuServerTests
{
    // A signal of 1 is 0.6 V at the simulated ADS131M08.
    private const string Channels = """
        [[channel]]
        name = "Va"
        scale = "1000 V"
        [[channel]]
        name = "Vb"
        scale = "1000 V"
        [[channel]]
        name = "Vc Überlandleitung Nord"
        scale = "1000 V"
        phase_correction = "3 deg"

        """;

    [Theory, Slow]
    [InlineData("")]
    [InlineData("[adc]\nreference = \"2.4 V\"\n[simulator]\nchip = \"mcp3208\"")]
    [InlineData("[adc]\nclock = \"8.192 MHz\"")]
    [InlineData("[adc]\nclock_correction = \"auto\"")]
    [InlineData("[adc]\nclock_correction = \"80 ppm\"\n[simulator]\nclock_error = \"80 ppm\"\nlost_frames = \"0.3 %\"")]
    public void Tshark_reads_the_frequency_phasors_and_times_of_the_scenario(string adc)
    {
        const double OffsetHz = -0.4;
        using var folder = new ScratchFolder();
        using var serving = new ServingNode(
            ServingNode.Steady(OffsetHz) with
            {
                Channels = [new("Va", 1, 0), new("Vb", 1, -120), new("Vc", 1, 117)],
            },
            Channels + adc
        );
        serving.WaitUntil(1.5);

        string capture = RecordExchange(serving, folder);

        string[][] frames = Tool.Tshark(capture, "synphasor", "synphasor.checksum.status", "synphasor.frtype");
        Assert.Equal(5 + 4 + 25, frames.Length);
        Assert.All(frames, frame => Assert.Equal("1", frame[0]));
        string decoded = Tool.Run("tshark", "-r", capture, "-Y", "synphasor.frtype == 0", "-V");
        Assert.Matches("\"Vc \\?berlandleitu\", +424.[0-9]+V", decoded);
        string[][] reports = Tool.Tshark(
            capture,
            "synphasor.frtype == 0",
            "synphasor.actual_frequency_value",
            "synphasor.fracsec_raw",
            "tcp.payload"
        );
        Assert.Equal(Enumerable.Range(0, 25).Select(n => 40_000.0 * n), reports.Select(row => Number(row[1])).Order());
        foreach (string[] report in reports)
        {
            var frame = new PmuFrame(Convert.FromHexString(report[2]));
            Assert.Equal(50 + OffsetHz, Number(report[0]), 0.002);

            // The scenario's cosine peaks as it starts. The reference peaks at each report.
            double seconds = frame.Seconds() - (serving.Node.StartUtc - DateTimeOffset.UnixEpoch).TotalSeconds;
            foreach ((int at, int degrees) in ((int[])[0, -120, 120, 0]).Index())
            {
                double radians = (2 * Math.PI * (50 + OffsetHz) * seconds) + double.DegreesToRadians(degrees);
                Complex truth = Complex.FromPolarCoordinates(600 / Math.Sqrt(2), radians);
                Complex sent = Complex.FromPolarCoordinates(frame.Real(16 + (8 * at)), frame.Real(20 + (8 * at)));
                Assert.InRange((sent - truth).Magnitude / truth.Magnitude, 0, 0.003);
            }

            // From a test, with an error under 10 µs, and triggered by frequency, since it is under.
            Assert.Equal((0x88C4, 1), (frame.Stat, frame.Word(^4)));
        }
    }

    [Theory, Slow]
    [InlineData("float")]
    [InlineData("integer")]
    public void A_blocked_reading_is_sent_and_flagged(string format)
    {
        using var serving = new ServingNode(
            ServingNode.Steady(0.02) with
            {
                PhaseJumps = [.. Enumerable.Range(1, 100).Select(second => new PhaseJump(second, 20))],
            },
            Channels + "[simulator]\nsend_unflagged = true",
            pmuKeys: $"rate = 50\nfrequency = \"{format}\""
        );
        serving.WaitUntil(1.5);
        using NetworkStream client = ServingNode.Connect(serving.Pmu);
        client.Write(PmuFrame.Command(PmuRequest.Start));
        client.Socket.Shutdown(SocketShutdown.Send);

        PmuFrame[] frames = PmuFrame.Read(client, 60);

        AssertUnbroken(frames, 50);
        Assert.Equal([0, 1], frames.Select(frame => frame.Stat >> 14).Distinct().Order());
        double IntegerHz(PmuFrame frame) =>
            frame.Word(48) == 0x8000 ? double.NaN : 50 + ((short)frame.Word(48) / 1000.0);
        double[] hertz = [.. frames.Select(frame => format == "float" ? frame.Real(48) : IntegerHz(frame))];
        Assert.Equal(frames.Select(frame => frame.Stat >> 14 == 1), hertz.Select(double.IsNaN));

        // A window that only touches a jump is not blocked, so the reports beside a blocked one are left out.
        IEnumerable<int> clear = Enumerable
            .Range(1, hertz.Length - 2)
            .Where(at => !hertz[(at - 1)..(at + 2)].Any(double.IsNaN));
        Assert.All(clear, at => Assert.Equal(50.02, hertz[at], 0.002));
    }

    [Fact, Slow]
    public void Fifty_clients_lose_nothing_to_a_deaf_or_a_garbled_one()
    {
        using var serving = new ServingNode(ServingNode.Steady(0), pmuKeys: "rate = 50");
        NetworkStream[] clients = [.. Enumerable.Range(0, 50).Select(_ => ServingNode.Connect(serving.Pmu))];
        byte[] start = PmuFrame.Command(PmuRequest.Start);
        foreach ((int at, NetworkStream client) in clients.Index())
        {
            // A command cut short, a stop and a start, in two pieces that part at a different place for each client.
            byte[] said = [.. start[..9], .. PmuFrame.Command(PmuRequest.Stop), .. start];
            client.Write(said.AsSpan(0, at % said.Length));
            Thread.Sleep(2);
            client.Write(said.AsSpan(at % said.Length));
        }

        using NetworkStream deaf = ServingNode.Connect(serving.Pmu);
        using NetworkStream garbled = ServingNode.Connect(serving.Pmu);
        deaf.Write([
            .. start,
            .. Enumerable.Repeat(PmuFrame.Command(PmuRequest.Configuration2), 1300).SelectMany(bytes => bytes),
        ]);
        garbled.Write(new byte[5000]);
        ServingNode.AssertDropped(garbled);
        List<PmuFrame>[] received = [.. clients.Select(_ => new List<PmuFrame>())];
        while (received[0].Count < 100 || (!deaf.Socket.Poll(0, SelectMode.SelectError) && received[0].Count < 1000))
        {
            Array.ForEach([.. clients.Index()], client => received[client.Index].Add(PmuFrame.Read(client.Item)));
        }

        ServingNode.AssertDropped(deaf);
        Assert.All(received, frames => AssertUnbroken([.. frames], 50));
        Assert.Equal(0, serving.Node.Context.Sampler.LostSamples);
        Array.ForEach(clients, client => client.Dispose());
    }

    [Fact]
    public void Only_the_allowed_and_only_64_are_answered()
    {
        using var serving = new ServingNode(
            ServingNode.Steady(0),
            pmuKeys: "allow = [\"127.0.0.0/8\"]",
            modbusKeys: "allow = [\"192.0.2.7\", \"::1\"]"
        );
        List<NetworkStream> clients = [];
        while (clients.Count < 64)
        {
            clients.Add(ServingNode.Connect(serving.Pmu));
            clients[^1].Write(PmuFrame.Command(PmuRequest.Header));
            Assert.Equal(1, PmuFrame.Read(clients[^1]).Type);
        }

        clients.AddRange([ServingNode.Connect(serving.Pmu), ServingNode.Connect(serving.Modbus)]);

        Assert.All(clients[64..], ServingNode.AssertDropped);
        clients.ForEach(client => client.Dispose());
    }

    [Fact]
    public void A_command_that_is_not_served_is_logged_once()
    {
        using var serving = new ServingNode(ServingNode.Steady(0));
        using NetworkStream client = ServingNode.Connect(serving.Pmu);
        var extended = new FrameWriter();
        extended.Word(8);
        extended.Text("a maker's own data");
        byte[] unserved =
        [
            .. PmuFrame.Command((PmuRequest)7),
            .. extended.ToFrame(FrameType.Command, 1, DateTimeOffset.UtcNow, 0),
        ];

        client.Write([.. unserved, .. unserved, .. PmuFrame.Command(PmuRequest.Header)]);

        Assert.Equal(0x11, PmuFrame.Read(client).Bytes[1]);
        serving.Stop();
        Assert.Equal(
            ["7", "8"],
            Regex.Matches(serving.Node.Log, @"command (\d+), which").Select(match => match.Groups[1].Value)
        );
    }

    [Fact]
    public void The_change_count_rises_with_each_change_and_only_then()
    {
        using var folder = new ScratchFolder();
        SimulatedNode node = null;
        int CountAt(int rate)
        {
            using var peer = new UdpPeer();
            node = new SimulatedNode($"data_dir = '{folder.Root}'\n[pmu]\nrate = {rate}\nsend_to = ['{peer.Address}']")
            {
                Scenario = ServingNode.Steady(0) with { DurationSeconds = 0.6 },
                Protocols = _ => [PmuOutput.Create],
            }.Run();
            return peer.Read().Word(^6);
        }

        int[] counts = [CountAt(30), CountAt(30), CountAt(10), CountAt(30)];

        Assert.Equal([0, 0, 1, 2], counts.Select(count => count - counts[0]));
        folder.Write("pmu.json", "{\"count\": -1}");
        Assert.Equal(counts[0], CountAt(30));
        Assert.Contains("pmu.json is damaged", node.Log);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    internal static void AssertUnbroken(PmuFrame[] frames, int rate) =>
        Assert.All(frames.Zip(frames.Skip(1)), pair =>
            Assert.Equal(1.0 / rate, pair.Second.Seconds() - pair.First.Seconds(), 2e-6)
        );

    // The bytes of both sides, wrapped as a capture, which needs no privileges.
    private static string RecordExchange(ServingNode serving, ScratchFolder folder)
    {
        using NetworkStream client = ServingNode.Connect(serving.Pmu);
        List<string> dump = [];
        void Note(string direction, byte[] bytes) =>
            dump.Add($"{direction} 0000 {BitConverter.ToString(bytes).Replace('-', ' ')}");
        foreach (
            PmuRequest request in (PmuRequest[])
                [
                    PmuRequest.Header,
                    PmuRequest.Configuration1,
                    PmuRequest.Configuration3,
                    PmuRequest.Configuration2,
                    PmuRequest.Start,
                ]
        )
        {
            byte[] command = PmuFrame.Command(request);
            client.Write(command);
            Note("I", command);
            Array.ForEach(PmuFrame.Read(client, request == PmuRequest.Start ? 25 : 1), frame => Note("O", frame.Bytes));
        }

        string capture = folder.PathOf("exchange.pcapng");
        Tool.Run(
            "text2pcap",
            "-D",
            "-T",
            "50000,4712",
            folder.Write("exchange.txt", string.Join('\n', dump) + "\n"),
            capture
        );
        return capture;
    }
}
