using System.Net;

namespace EdgeFreqDetect.Cli.Tests;

public sealed class StandardInputTests : IDisposable
{
    private const int HeaderBytes = 44;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // As arecord writes it: a length that is no length, and an eighth of a second at a time.
    [Fact, Slow]
    public async Task A_paced_stream_with_dropouts_raises_only_its_dip_and_a_stall_and_the_end_are_faults()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        using Mosquitto broker = new Mosquitto().Start();
        using var node = new Child([
            "run",
            "--source",
            "stdin",
            "--nominal",
            "50",
            "--data-dir",
            _folder.Root,
            "--mqtt",
            broker.Url,
            "--device-id",
            "bench",
            "--http",
            "127.0.0.1:0",
        ]);
        byte[] wav = WithDropouts(48_000, seconds: 7, dipAt: 4.5, isSilence: false);

        // The samples follow the header at once. A wait for the node here would be a stall, and would count as time.
        await node.Input.WriteAsync(wav.AsMemory(0, HeaderBytes), cancel);
        using var pace = new PeriodicTimer(TimeSpan.FromSeconds(0.125));
        foreach (byte[] period in wav[HeaderBytes..].Chunk(12_000))
        {
            await node.Input.WriteAsync(period, cancel);
            await node.Input.FlushAsync(cancel);
            await pace.WaitForNextTickAsync(cancel);
        }

        node.WaitFor("serving the page");
        node.WaitFor("has stalled");
        Eventually.True(() => (string)broker.On("status")[^1]["status"] == "fault", "the fault");
        Assert.Equal(
            ["under", "clear"],
            broker.On("event").Select(raised => (string)raised["kind"]).Where(kind => kind != "signal_lost")
        );
        Assert.InRange((double)broker.On("event")[0]["t"], 4.49, 4.6);

        await node.Input.WriteAsync(wav.AsMemory(HeaderBytes, 96_000), cancel);
        await node.Input.FlushAsync(cancel);
        node.WaitFor("works again");
        node.Input.Close();
        node.WaitFor("has ended");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string page = System.Text.RegularExpressions.Regex.Match(node.Text, @"http://\S+").Value;
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await client.GetAsync($"{page}healthz", cancel)).StatusCode);
        Assert.Equal(1, node.End());
    }

    [Theory, Slow]
    [InlineData(8000, false)]
    [InlineData(8000, true)]
    [InlineData(44_100, false)]
    [InlineData(48_000, true)]
    public void A_minute_of_dropouts_raises_nothing(int rateHz, bool isSilence)
    {
        Outcome run = Run(
            WithDropouts(rateHz, seconds: 62, dipAt: 60.5, isSilence),
            "--duration",
            "61.9",
            "--format",
            "jsonl"
        );

        Assert.Equal(["under", "clear"], run.Kinds);
        Assert.InRange((double)run.Events[0]["t"], 60.4, 60.6);

        // A reading whose window just touches a dropout is off, and must say so in its sigma.
        Assert.All(run.Measured.Where(reading => (double)reading["t"] < 60.4), reading =>
            Assert.Equal(50, (double)reading["frequency_hz"], 0.001 + (6 * (double)reading["sigma_hz"]))
        );
    }

    [Fact]
    public void What_is_no_WAV_stream_is_refused()
    {
        Run([]).AssertRefused(1, "standard input", "empty");
        Run(new byte[100]).AssertRefused(1, "standard input", "not a WAV");
        Run(WithDropouts(8000, 1, 9, false), "--config", _folder.Write("a.toml", "[[channel]]\ninput = 1"))
            .AssertRefused(1, "no input 1");
    }

    // Each second, a millisecond is left out or silent. The dip is 0.2 Hz for 0.3 s.
    private static byte[] WithDropouts(int rateHz, int seconds, double dipAt, bool isSilence)
    {
        float[] samples = new TestSignal(50)
        {
            Seconds = seconds,
            RateHz = rateHz,
            SnrDb = 60,
            Amplitude = 0.5,
        }
            .Pulse(50, 49.8, dipAt, dipAt + 0.3)
            .Render();
        bool IsDropped(int n) => n >= rateHz && (n + (n / rateHz * 37)) % rateHz < rateHz / 1000;
        float[] kept = isSilence
            ? [.. samples.Select((sample, n) => IsDropped(n) ? 0 : sample)]
            : [.. samples.Where((_, n) => !IsDropped(n))];
        return WavBytes.Riff(
            WavBytes.Format(1, rateHz, 16),
            WavBytes.Chunk("data", WavBytes.Encode(kept, 16, isFloat: false), 0x8000_0000)
        );
    }

    private Outcome Run(byte[] input, params string[] options) =>
        Edgefreq.Piped(
            input,
            ["run", "--source", "stdin", "--nominal", "50", "--data-dir", _folder.PathOf("data"), .. options]
        );
}
