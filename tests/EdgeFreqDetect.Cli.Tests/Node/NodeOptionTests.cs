namespace EdgeFreqDetect.Cli.Tests;

public sealed class NodeOptionTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("[mqtt]\npassword = 'hunter2'", "mqtt.password is not kept")]
    [InlineData("[gpio]\nunder_pin = 25", "adc.data_ready_pin")]
    [InlineData("[[stage]]\nunder = '61 Hz'", "stage[1].under")]
    [InlineData("[mqtt]\nurl = 'mqtt://127.0.0.1'\nusername = 'a'\npassword_file = 'gone'", "gone: file not found")]
    public void A_wrong_file_is_refused_before_any_device_is_opened(string text, string message)
    {
        // Opening the ADC would fail here with another message.
        Outcome run = Edgefreq.Run(
            "run",
            "--source",
            "ads131m08",
            "--config",
            _folder.Write("node.toml", text),
            "--data-dir",
            _folder.PathOf("data")
        );

        run.AssertRefused(1, message);
        Assert.DoesNotContain("hunter2", run.Error);
        Assert.False(Directory.Exists(_folder.PathOf("data")));
    }

    [Theory]
    [InlineData("--mqtt http://127.0.0.1", "--mqtt")]
    [InlineData("--device-id a+b", "--device-id")]
    [InlineData("--source mcp3208 --scenario demo", "--chip mcp3208")]
    [InlineData("--scenario demo --input a.wav", "--input")]
    public void An_impossible_node_option_exits_2(string options, string message) =>
        Edgefreq.Run(["run", .. options.Split(' ')]).AssertRefused(2, message);

    [Fact]
    public void The_command_line_overrides_the_file()
    {
        Outcome run = Edgefreq.Run(
            "run",
            "--config",
            Path.Combine(Prerequisite.RepositoryRoot, "hardware", "edgefreq.toml"),
            "--source",
            "simulator",
            "--data-dir",
            _folder.Root,
            "--deadband",
            "0.3",
            "--fast",
            "--format",
            "jsonl"
        );

        Assert.Equal(
            (50, 0.3, 1),
            ((double)run.Lines[^1]["nominal_hz"], (double)run.Lines[^1]["deadband_hz"], (int)run.Lines[^1]["channels"])
        );
        Assert.Empty(run.Events);
    }
}
