using System.Globalization;
using EdgeFreqDetect.Signals;
using static EdgeFreqDetect.Tests.Support.WireFrame;

namespace EdgeFreqDetect.Cli.Tests;

public sealed class CaptureFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private static string Real => Prerequisite.SharedFile("captures/sampled-values-50hz.pcapng");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_real_merging_unit_reads_its_frequency_with_no_event()
    {
        Outcome replay = Edgefreq.Replay(Real);

        replay.AssertSteady(49.9997, minReadings: 317, toleranceHz: 0.001);
        Assert.Empty(replay.Events);
        Assert.Equal(["Va", "Vb", "Vc"], replay.ChannelNames);
        Assert.StartsWith("2023-11-06T09:52:30.", (string)replay.Readings[0]["utc"]);
    }

    [Fact, Slow]
    public void Its_samples_are_tshark_s() => AssertSamplesAreTsharks(Real, 25_609);

    [Theory, Slow]
    [InlineData(50, 4000, 1, false)]
    [InlineData(60, 4800, 1, false)]
    [InlineData(50, 12_800, 8, false)]
    [InlineData(60, 15_360, 8, false)]
    [InlineData(50, 4800, 2, true)]
    [InlineData(60, 14_400, 6, false)]
    public void Tshark_decodes_what_generate_writes(int nominalHz, int rateHz, int perFrame, bool isAsked)
    {
        string scenario = _folder.Write(
            "s.toml",
            $"nominal = '{nominalHz} Hz'\nduration = '1.25 s'\noffset = '-30 mHz'\nvoltage = '63500 V'"
        );
        string path = _folder.PathOf("a.pcap");
        Edgefreq.Run([
            "generate",
            scenario,
            "--output",
            path,
            "--rate",
            $"{rateHz}",
            "--stream",
            "Bay3",
            .. isAsked ? ["--samples-per-frame", $"{perFrame}"] : (string[])[],
        ]);

        string[][] frames = Tool.Tshark(
            path,
            "sv && !_ws.malformed && !_ws.expert",
            "sv.noASDU",
            "sv.svID",
            "sv.smpCnt",
            "sv.meas_value"
        );

        Assert.All(frames, frame => Assert.Equal(($"{perFrame}", "Bay3"), (frame[0], frame[1][..4])));
        Assert.Equal(
            Enumerable.Range(0, rateHz * 5 / 4).Select(n => $"{n % rateHz}"),
            frames.SelectMany(frame => frame[2].Split(','))
        );
        double[] volts =
        [
            .. frames
                .SelectMany(frame => frame[3].Split(','))
                .Where((_, at) => at % 8 == 4)
                .Select(count => Number(count) / 100),
        ];
        Assert.Equal(
            volts.Select((_, n) => Math.Sqrt(2) * 63_500 * Math.Cos(2 * Math.PI * (nominalHz - 0.03) * n / rateHz)),
            volts,
            (a, b) => Math.Abs(a - b) < 0.02
        );
        Edgefreq.Replay(path).AssertSteady(nominalHz - 0.03, toleranceHz: 1e-4);
    }

    [Fact]
    public void Several_streams_are_listed_and_refused_until_one_is_named()
    {
        string path = _folder.Write(
            "a.pcap",
            Pcap(
                Stream(1)
                    .SelectMany(frame =>
                        (WireFrame[])
                            [
                                frame,
                                frame with
                                {
                                    Name = "MU02",
                                    Hz = 49.98,
                                },
                                frame with
                                {
                                    Name = "MU02",
                                    Sender = 2,
                                    Hz = 50.04,
                                },
                            ]
                    )
            )
        );

        Edgefreq
            .Replay(path)
            .AssertRefused(1, "3 streams", "MU01, MU02@02:00:00:00:00:01, MU02@02:00:00:00:00:02", "--stream");
        Edgefreq.Replay(path, "--stream", "MU02").AssertRefused(1, "2 streams");
        Edgefreq.Replay(path, "--stream", "MU03").AssertRefused(1, "no stream 'MU03'", "MU01");
        Edgefreq.Replay(path, "--stream", "MU01").AssertSteady(TrueHz);
        Edgefreq.Replay(path, "--stream", "MU02@02:00:00:00:00:02").AssertSteady(50.04);
        Assert.Matches(
            @"4000 +8 +4000 +MU01[\s\S]*MU02[\s\S]*:02 .*MU02",
            Edgefreq.Run("replay", path, "--list-channels").Output
        );
    }

    [Fact, Slow]
    public void Other_forms_of_capture_are_read()
    {
        string plain = _folder.Write("a.pcap", Pcap(Stream(1.5)));
        Tool.Run("editcap", "-F", "pcapng", plain, _folder.PathOf("ng"));
        Tool.Run("editcap", "-F", "nsecpcap", plain, _folder.PathOf("ns"));
        Tool.Run("editcap", "-F", "pcapng", _folder.PathOf("ns"), _folder.PathOf("ns-ng"));
        _folder.Write(
            "cooked",
            Pcap(Stream(1.5), 113, frame => [0, 2, 0, 1, 0, 6, .. frame[6..12], 0, 0, .. frame[12..]])
        );
        _folder.Write(
            "cooked2",
            Pcap(Stream(1.5), 276, frame =>
                [.. frame[12..14], 0, 0, 0, 0, 0, 2, 0, 1, 2, 6, .. frame[6..12], 0, 0, .. frame[14..]]
            )
        );

        Assert.All(["ng", "ns", "ns-ng", "cooked", "cooked2"], name =>
            Assert.Equal(Edgefreq.Replay(plain).Output, Edgefreq.Replay(_folder.PathOf(name)).Output)
        );
        Edgefreq.Piped(Pcap(Stream(3)), "replay", "-", "--format", "jsonl").AssertSteady(TrueHz, minReadings: 147);
        Edgefreq.Replay(_folder.Write("radio", Pcap(Stream(0.1), 127))).AssertRefused(1, "link type 127");
        Edgefreq
            .Replay(Prerequisite.SharedFile("captures/synchrophasor-tcp.pcap"))
            .AssertRefused(1, "no Sampled Values");
    }

    [Fact]
    public void A_stream_of_twelve_channels_is_read_in_counts() =>
        Edgefreq
            .Replay(
                _folder.Write("a", Pcap(Stream(1).Select(frame => frame with { Qualities = new uint[12] }))),
                "--channels",
                "9,10,11"
            )
            .AssertSteady(TrueHz);

    [Fact]
    public void A_truncated_capture_yields_what_it_holds()
    {
        Outcome replay = Edgefreq.Replay(_folder.Write("a", File.ReadAllBytes(Real)[..1_000_001]));

        replay.AssertSteady(49.9997, minReadings: 78);
        Assert.Contains("truncated", replay.Error);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    // A float holds 24 of a count's 32 bits.
    private static void AssertSamplesAreTsharks(string path, int count)
    {
        float[] expected =
        [
            .. Tool.Tshark(path, "sv", "sv.meas_value")
                .SelectMany(frame => frame[0].Split(','))
                .Select((value, at) => (float)(Number(value) * (at % 8 < 4 ? 0.001 : 0.01))),
        ];
        using var recording = Recording.Open(path);
        ISampleReader reader = recording.Choose([.. Enumerable.Range(0, 8)]).ReadSamples();
        float[] samples = new float[8 * (count + 1)];

        Assert.Equal(count, reader.Read(samples));
        Assert.Equal(expected, samples[..^8]);
    }
}
