using System.Text.Json.Nodes;

namespace EdgeFreqDetect.Cli.Tests;

public sealed class ReportTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // The dip stays inside the band, so that no event's mark can stand in for it.
    [Fact, Slow]
    public void A_day_is_under_3_MB_and_keeps_a_dip_of_100_ms()
    {
        const double DipSeconds = 50_000;
        TestSignal day = new TestSignal(50)
        {
            Seconds = 86_400,
            RateHz = 400,
            SnrDb = 60,
            Amplitude = 0.5,
        }.Pulse(50, 49.9, DipSeconds, DipSeconds + 0.1);
        using (FileStream wav = File.Create(_folder.PathOf("day.wav")))
        {
            float[] samples = day.Render();
            Signals.RecordWriters.WriteWav(
                new Signals.Rendering(() => new Signals.ArrayReader(samples, 1, 400))
                {
                    Channels = [new("V")],
                    UnitsPerSample = [1],
                    NominalHz = 50,
                },
                wav
            );
        }

        Assert.Empty(
            Edgefreq
                .Replay(
                    _folder.PathOf("day.wav"),
                    "--deadband",
                    "0.2",
                    "--events-only",
                    "--report",
                    _folder.PathOf("day.html")
                )
                .Events
        );

        string page = File.ReadAllText(_folder.PathOf("day.html"));
        JsonNode timeline = JsonNode.Parse(page.Split("id=\"data\">")[1].Split("</script>")[0])["timeline"];
        (JsonNode seconds, JsonNode lowestHz) = timeline["t"]
            .AsArray()
            .Zip(timeline["min"].AsArray())
            .MinBy(bucket => (double)bucket.Second);
        TestContext.Current.TestOutputHelper.WriteLine($"{page.Length / 1e6:0.0} MB");
        Assert.InRange(page.Length, 0, 3_000_000);
        Assert.Equal(DipSeconds, (double)seconds, 3.0);
        Assert.Equal(49.9, (double)lowestHz, 0.01);
    }

    // At 50 Hz, 650 s is as many readings as a report keeps one by one. Each dip opens two windows of waveform.
    [Theory, Slow]
    [InlineData(600)]
    [InlineData(650)]
    public void Ten_minutes_of_three_phases_are_under_3_MB_and_the_waveform_is_in_time(int seconds)
    {
        string dips = string.Concat(
            Enumerable
                .Range(1, 20)
                .Select(dip =>
                    $"[[step]]\nat = '{25 * dip} s'\nby = '-0.1 Hz'\n[[step]]\nat = '{(25 * dip) + 10} s'\nby = '0.1 Hz'\n"
                )
        );
        string scenario = _folder.Write(
            "s.toml",
            $"nominal = '50 Hz'\nduration = '{seconds} s'\nsnr = '50 dB'\n{dips}"
        );
        Edgefreq.Run("generate", scenario, "--output", _folder.PathOf("a.wav"), "--rate", "1100");

        Edgefreq.Replay(_folder.PathOf("a.wav"), "--events-only", "--report", _folder.PathOf("a.html"));

        string page = File.ReadAllText(_folder.PathOf("a.html"));
        TestContext.Current.TestOutputHelper.WriteLine($"{page.Length / 1e6:0.00} MB");
        Assert.InRange(page.Length, 0, 3_000_000);

        // Before the first dip, phase A is cos(2π·50·t).
        JsonNode waveform = JsonNode.Parse(page.Split("id=\"data\">")[1].Split("</script>")[0])["waveform"];
        byte[] codes = Convert.FromBase64String((string)waveform["pieces"][0]["codes"]);
        Assert.InRange((double)waveform["pieces"][0]["t"], 24.5, 24.7);
        Assert.All(Enumerable.Range(0, 48), point =>
        {
            double t = (double)waveform["pieces"][0]["t"] + (point * (double)waveform["point_s"]);
            Assert.Equal(Math.Cos(2 * Math.PI * 50 * t), BitConverter.ToInt16(codes, 6 * point) / 32_767.0, 0.03);
        });
    }

    [Fact, Slow]
    public void Five_hundred_chattering_status_channels_add_under_300_KB_and_hide_no_late_trip()
    {
        long SizeWith(int statuses)
        {
            var record = new ComtradeFile
            {
                Type = "BINARY",
                Statuses = statuses,
                Segments = [(1200, 12_000)],
                IsOn = (status, t) => status == 499 ? t > 9 : (int)(t * (50 + status)) % 2 == 1,
            };
            Edgefreq.Replay(record.Write(_folder), "--events-only", "--report", _folder.PathOf("a.html"));
            return new FileInfo(_folder.PathOf("a.html")).Length;
        }

        long added = -SizeWith(0) + SizeWith(500);

        TestContext.Current.TestOutputHelper.WriteLine($"{added / 1e3:0} KB");
        Assert.InRange(added, 10_000, 300_000);
        Assert.Matches(
            """Trip 500","starts_on":false,"change_count":1,"changes":\[9""",
            File.ReadAllText(_folder.PathOf("a.html"))
        );
    }

    [Fact]
    public void A_report_cannot_overwrite_a_recording_or_go_nowhere()
    {
        Edgefreq.Run("generate", "quiet", "--output", _folder.PathOf("a.wav"));

        Edgefreq.Replay(_folder.PathOf("a.wav"), "--report", _folder.PathOf("a.wav")).AssertRefused(2, "--report");
        Edgefreq
            .Replay(_folder.PathOf("a.wav"), "--report", _folder.PathOf("no/a.html"))
            .AssertRefused(1, "does not exist");
    }
}
