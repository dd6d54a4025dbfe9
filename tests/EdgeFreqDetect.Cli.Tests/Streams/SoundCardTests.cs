using System.Diagnostics;
using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>
/// The real arecord, on a card that ALSA makes of a named pipe. That card can do only 44,100 samples a second, in stereo.
/// </summary>
[Slow, Collection(typeof(RunsAlone))]
public sealed class SoundCardTests : IDisposable
{
    private const int CardRateHz = 44_100;

    private readonly ScratchFolder _folder = new();
    private readonly (string, string) _alsa;
    private volatile bool _isPlugged;

    public SoundCardTests()
    {
        Tool.Find("arecord");
        Tool.Run("mkfifo", _folder.PathOf("samples"));
        _alsa = ("HOME", _folder.Root);
    }

    public void Dispose()
    {
        _isPlugged = false;
        _folder.Dispose();
    }

    [Fact]
    public void A_node_with_the_shipped_configuration_says_when_its_card_is_away_and_measures_when_it_returns()
    {
        string shipped = Path.Combine(Prerequisite.RepositoryRoot, "hardware", "sound-card.toml");
        using var node = new Child(
            [
                "run",
                "--config",
                shipped,
                "--card",
                "bench",
                "--data-dir",
                _folder.PathOf("data"),
                "--http",
                "127.0.0.1:0",
                "--events-only",
            ],
            environment: _alsa
        );
        node.WaitFor("the sound card has failed: the card 'bench' gives no samples (arecord:");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri(Regex.Match(node.Text, @"http://\S+").Value),
        };
        void WaitForMetric(string pattern) =>
            Eventually.True(() => Regex.IsMatch(client.GetStringAsync("/metrics").Result, pattern), pattern);

        for (int round = 0; round < 2; round++)
        {
            Plug();
            WaitForMetric(
                @"frequency_hertz 50\.0(19|20)[\s\S]*rms\{channel=""L1"",input=""0"",unit=""V at ADC""\} 0\.35[\s\S]*edgefreq_healthy 1"
            );

            Unplug();
            WaitForMetric(@"^(?![\s\S]*\nedgefreq_(frequency_hertz|rms)[ {])[\s\S]*edgefreq_healthy 0");
        }

        Assert.Equal(0, node.End("TERM"));
        Assert.DoesNotMatch("UNDER|OVER", node.Text);
    }

    [Fact]
    public void Init_finds_the_mains_on_a_card_and_names_one_that_is_not_there()
    {
        string[] arguments =
        [
            "init",
            "--source",
            "sound-card",
            "--card",
            "bench",
            "--config",
            _folder.PathOf("node.toml"),
        ];
        using var absent = new Child(arguments, environment: _alsa);
        Assert.Equal(1, absent.End());
        Assert.Contains("'arecord -L' lists the cards", absent.Text);

        Plug();
        using var init = new Child(arguments, environment: _alsa);

        Assert.True(init.End() == 0, init.Text);
        Assert.Contains("found 50.0 Hz on input 0", init.Text);
        Assert.Contains("card = \"bench\"", File.ReadAllText(_folder.PathOf("node.toml")));
    }

    // In one step, so that a recorder never reads half of it.
    private void Describe(string card) =>
        File.Move(_folder.Write("next", card), _folder.PathOf(".asoundrc"), overwrite: true);

    private void Plug()
    {
        _isPlugged = true;
        new Thread(Play) { IsBackground = true }.Start();
        Describe(
            $$"""
            pcm.bench {
              type plug
              slave { rate {{CardRateHz}} channels 2 format S16_LE pcm { type file slave.pcm null file "/dev/null" infile "{{_folder.PathOf(
                "samples"
            )}}" } }
            }
            """
        );
    }

    // The recorder that is running is left waiting, as some drivers leave it, and the next finds no card.
    private void Unplug()
    {
        Describe("");
        _isPlugged = false;
    }

    // The pipe is opened for reading too, so that it outlasts any one recorder. ALSA needs whole periods at each read.
    private void Play()
    {
        using var pipe = new FileStream(
            _folder.PathOf("samples"),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.ReadWrite,
            bufferSize: 0
        );
        const int Period = CardRateHz / 100;
        var clock = Stopwatch.StartNew();
        for (long frame = 0; _isPlugged; frame += Period)
        {
            float[] samples =
            [
                .. Enumerable
                    .Range(0, 2 * Period)
                    .Select(at => 0.5f * (float)double.SinPi(2 * 50.02 * (frame + (at / 2)) / CardRateHz)),
            ];
            pipe.Write(WavBytes.Encode(samples, bits: 16, isFloat: false));
            Thread.Sleep((int)Math.Max(0, (1000 * frame / CardRateHz) - clock.ElapsedMilliseconds));
        }

        Thread.Sleep(TimeSpan.FromSeconds(10));
    }
}
