using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;

namespace EdgeFreqDetect.Cli.Tests;

public sealed class InitTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Config => _folder.PathOf("node.toml");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(49.2, 50)]
    [InlineData(60.7, 60)]
    public void It_finds_the_nominal_frequency_and_ends_with_the_doctor(double hz, double nominalHz)
    {
        Outcome init = Init(Tone(hz), "--http", "localhost:8080", "--device-id", "mill-lane");

        Assert.Equal(0, init.ExitCode);
        Assert.Matches($@"channel 1 .* {hz:0.000} Hz[\s\S]*\n0 to fix", init.Output);
        NodeSettings written = ConfigFile.Load(Config);
        Assert.Equal(
            (nominalHz, "stdin", "mill-lane", 8080),
            (written.Detector.NominalHz, written.Adc.Source, written.DeviceId, written.Http.Address.Port)
        );
        Assert.Equal(_folder.PathOf("data \"é\""), written.DataDirectory);
        Assert.InRange(File.ReadAllLines(Config).Length, 5, 20);
    }

    [Theory]
    [InlineData(400, 0.5)]
    [InlineData(55, 0.5)]
    [InlineData(50, 0.001)]
    public void With_no_mains_or_only_hum_it_writes_nothing_until_it_is_told_the_frequency(double hz, double amplitude)
    {
        Outcome init = Init(Tone(hz, amplitude));

        Assert.Equal(1, init.ExitCode);
        Assert.Contains("no mains tone near 50 or 60 Hz; mend that, or give --nominal", init.Error);
        Assert.False(File.Exists(Config));

        Init(Tone(hz, amplitude), "--nominal", "400");

        Assert.Equal(400, ConfigFile.Load(Config).Detector.NominalHz);
    }

    [Fact]
    public void A_card_that_is_mute_as_it_starts_is_not_taken_for_one_with_no_mains()
    {
        const int HeaderBytes = 100;
        byte[] wav = Tone(50);
        Array.Clear(wav, HeaderBytes, wav.Length / 5);

        Outcome init = Init(wav);

        Assert.True(init.ExitCode == 0, init.Error + init.Output);
        Assert.Equal(50, ConfigFile.Load(Config).Detector.NominalHz);
    }

    [Fact]
    public void It_never_overwrites_a_file()
    {
        _folder.Write("node.toml", "mine");

        Outcome init = Init(Tone(50));

        Assert.Equal((1, "mine"), (init.ExitCode, File.ReadAllText(Config)));
        Assert.Contains("exists, and is left as it is", init.Error);
    }

    [Theory]
    [InlineData("", "init needs --source")]
    [InlineData("--source mcp3008 --nominal 50 --under-pin 10", "GPIO 10, which SPI bus 0 already uses")]
    [InlineData("--source mcp3008 --adc-input 1.5", "a whole number from 0 to 7")]
    [InlineData("--source mcp3008 --card x", "--card is for --source sound-card")]
    [InlineData("--source mcp3008 --chip-select 9", "mcp3008 on SPI 0.9: ")]
    public void What_cannot_work_is_named_and_leaves_no_file(string options, string cause)
    {
        Outcome init = Edgefreq.Run([
            "init",
            "--config",
            Config,
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);

        Assert.Contains(cause, init.Error);
        Assert.False(File.Exists(Config));
    }

    [Fact]
    public void The_power_monitor_s_configuration_takes_a_dip_through_a_simulated_MCP3008()
    {
        string shipped = Path.Combine(Prerequisite.RepositoryRoot, "hardware", "rpi-power-monitor.toml");

        Outcome run = Edgefreq.Run(
            "run",
            "--config",
            shipped,
            "--source",
            "simulator",
            "--chip",
            "mcp3008",
            "--fast",
            "--data-dir",
            _folder.Root,
            "--format",
            "jsonl"
        );

        Assert.Equal(["under", "clear"], run.Kinds);
    }

    private static byte[] Tone(double hz, double amplitude = 0.5) =>
        WavBytes.Of(
            new TestSignal(hz)
            {
                Seconds = 6,
                Channels = 1,
                RateHz = 8000,
                Amplitude = amplitude,
                SnrDb = 70,
            }
        );

    private Outcome Init(byte[] wav, params string[] options) =>
        Edgefreq.Piped(
            wav,
            ["init", "--source", "stdin", "--config", Config, "--data-dir", _folder.PathOf("data \"é\""), .. options]
        );
}
