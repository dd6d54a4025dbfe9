using System.Net;
using System.Text.RegularExpressions;
using EdgeFreqDetect.Protocols.Pmu;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Protocols.Tests;

public sealed class PmuUdpTests
{
    private const string Udp = "udp_listen = \"127.0.0.1:0\"\n";

    [Fact, Slow]
    public void Tshark_decodes_a_commanded_stream_by_its_CFG_3()
    {
        using var folder = new ScratchFolder();
        const string Channels = """
            [[channel]]
            name = "Überlandleitung Nord, Phase A"
            scale = "1000 V"
            [[channel]]
            scale = "1000 V"
            [[channel]]
            scale = "1000 V"
            """;
        using var serving = new ServingNode(ServingNode.Steady(-0.4), Channels, Udp);
        using var client = new UdpPeer();
        serving.WaitUntil(1.5);

        client.Send(PmuFrame.Command(PmuRequest.Configuration3), serving.PmuUdp);
        client.Send(PmuFrame.Command(PmuRequest.Start), serving.PmuUdp);
        PmuFrame[] frames = client.Read(11);

        string decoded = Decode(frames, folder);
        Assert.Equal([0x52, .. Enumerable.Repeat(0x01, 10)], frames.Select(frame => (int)frame.Bytes[1]));
        Assert.Contains("Überlandleitung Nord, Phase A", System.Text.Encoding.UTF8.GetString(frames[0].Bytes));
        Assert.Matches(@"Phase A[\s\S]*Phase B[\s\S]*Phase C[\s\S]*Positive sequence", decoded);
        Assert.Matches(
            @"Service class: Protection[\s\S]*window length: 40000[\s\S]*delay: 20000[\s\S]*50Hz[\s\S]*: 25 frame",
            decoded
        );
        Assert.Equal(10, Regex.Count(decoded, @"""V\+"", +424\.\d+V"));
        Assert.Equal(10, Regex.Count(decoded, @"Actual frequency value: 49\.(6|599)"));
    }

    [Fact, Slow]
    public void A_spontaneous_stream_describes_itself_at_first_and_every_minute()
    {
        using var folder = new ScratchFolder();
        using UdpPeer first = new(),
            second = new();
        var time = new SkippingTime();
        using var serving = new ServingNode(
            ServingNode.Steady(0),
            pmuKeys: $"send_to = ['{first.Address}', '{second.Address}']",
            time: time
        );

        PmuFrame[] frames = first.Read(30);
        time.Skip(60);

        Assert.Equal([0x31, .. Enumerable.Repeat(0x01, 29)], frames.Select(frame => (int)frame.Bytes[1]));
        Assert.Matches(@"Actual frequency value: (50|49\.999)", Decode(frames, folder));
        Assert.Equal(frames[1].Bytes, second.Read(2)[1].Bytes);
        Assert.Single(first.Read(75), frame => frame.Type == 3);
    }

    [Fact]
    public void A_commanded_stream_lasts_while_its_client_speaks()
    {
        var time = new SkippingTime();
        using var serving = new ServingNode(ServingNode.Steady(0), pmuKeys: Udp, time: time);
        using UdpPeer speaking = new(),
            silent = new(),
            stopping = new();
        Array.ForEach([silent, stopping, speaking], client =>
            client.Send(PmuFrame.Command(PmuRequest.Start), serving.PmuUdp)
        );

        // The first frame may be on its way as the clients join. By the third, the second has gone to them all.
        speaking.Read(3);

        time.Skip(100);
        stopping.Send(PmuFrame.Command(PmuRequest.Stop), serving.PmuUdp);
        speaking.Send(PmuFrame.Command(PmuRequest.Header), serving.PmuUdp);
        Eventually.True(() => speaking.Read().Type == 1, "the header");
        time.Skip(21);
        speaking.ReadWaiting();
        speaking.Read(3);

        Assert.All((UdpPeer[])[silent, stopping], client => Assert.NotEmpty(client.ReadWaiting()));
        speaking.ReadWaiting();
        speaking.Read(5);
        Assert.All((UdpPeer[])[silent, stopping], client => Assert.Empty(client.ReadWaiting()));
    }

    [Fact, Slow]
    public void Strange_datagrams_get_no_answer_and_cost_no_sample()
    {
        Prerequisite.Require(OperatingSystem.IsLinux(), "a second loopback address");
        using var serving = new ServingNode(ServingNode.Steady(0), pmuKeys: Udp + "allow = ['127.0.0.1']");
        using UdpPeer client = new(),
            garbled = new(),
            stranger = new("127.0.0.2");
        client.Send(PmuFrame.Command(PmuRequest.Start), serving.PmuUdp);
        List<PmuFrame> frames = [client.Read()];

        var random = new Random(1);
        while (frames.Count < 50)
        {
            byte[] damaged = PmuFrame.Command(PmuRequest.Start);
            damaged[random.Next(damaged.Length)] ^= (byte)random.Next(1, 256);
            byte[] noise = new byte[random.Next(2) * random.Next(9000)];
            random.NextBytes(noise);
            byte[][] strange =
            [
                damaged,
                noise,
                damaged[..random.Next(18)],
                frames[0].Bytes,
                PmuFrame.Command(PmuRequest.Start, id: 2),
            ];
            Array.ForEach(strange, datagram => garbled.Send(datagram, serving.PmuUdp));
            stranger.Send(PmuFrame.Command((PmuRequest)random.Next(1, 7)), serving.PmuUdp);
            frames.Add(client.Read());
        }

        serving.Stop();
        PmuServerTests.AssertUnbroken([.. frames], 25);
        Assert.Empty(garbled.ReadWaiting().Concat(stranger.ReadWaiting()));
        Assert.Equal(0, serving.Node.Context.Sampler.LostSamples);
        Assert.InRange(Regex.Count(serving.Node.Log, "client"), 1, 2);
    }

    // These are only settings. No socket is opened.
    [Theory]
    [InlineData("0.0.0.0:4713", null, null, "need their clients")]
    [InlineData("0.0.0.0:4713", null, "192.0.2.0/24", null)]
    [InlineData("127.0.0.1:4713", "192.0.2.7:4713", null, null)]
    [InlineData(null, "192.0.2.7:4713", "192.0.2.8", "does not list")]
    public void No_stream_may_go_where_nobody_has_allowed_it(string listen, string sendTo, string allow, string refusal)
    {
        var settings = new PmuSettings
        {
            UdpAddress = listen is null ? null : IPEndPoint.Parse(listen),
            SendTo = sendTo is null ? [] : [IPEndPoint.Parse(sendTo)],
            Server = new() { Allowed = ServerSettings.ParseAllowed(allow is null ? [] : [allow]) },
        };

        Exception failure = Record.Exception(settings.CheckReceivers);

        Assert.Equal(refusal is null, failure is null);
        Assert.Contains(refusal ?? "", failure?.Message ?? "");
    }

    private static string Decode(PmuFrame[] frames, ScratchFolder folder)
    {
        string dump = string.Concat(
            frames.Select(frame => $"0000 {BitConverter.ToString(frame.Bytes).Replace('-', ' ')}\n")
        );
        string capture = folder.PathOf("udp.pcapng");
        Tool.Run("text2pcap", "-u", "4713,50000", folder.Write("udp.txt", dump), capture);
        Assert.Equal(
            frames.Length,
            Tool.Tshark(capture, "synphasor.checksum.status == 1 && !_ws.malformed", "frame.number").Length
        );
        return Tool.Run("tshark", "-r", capture, "-V");
    }

    /// <summary>Real time, but for leaps ahead.</summary>
    private sealed class SkippingTime : TimeProvider
    {
        private long _skipped;

        public void Skip(int seconds) => Interlocked.Add(ref _skipped, seconds * TimestampFrequency);

        public override long GetTimestamp() => base.GetTimestamp() + Interlocked.Read(ref _skipped);
    }
}
