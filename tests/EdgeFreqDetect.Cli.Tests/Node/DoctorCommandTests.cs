namespace EdgeFreqDetect.Cli.Tests;

public sealed class DoctorCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact, Slow]
    public void It_tries_the_broker_without_publishing()
    {
        using var broker = new Mosquitto();
        Assert.Matches("FAIL +broker .*refused", Examine($"[mqtt]\nurl = '{broker.Url}'").Output);

        broker.Start();

        Assert.Matches("ok +broker", Examine($"device_id = 'bench'\n[mqtt]\nurl = '{broker.Url}'").Output);
        Assert.Empty(broker.On("status"));
    }

    [Fact]
    public void It_exits_1_when_there_is_something_to_fix() =>
        Assert.Equal((0, 1), (Examine("[[channel]]").ExitCode, Examine("[[channel]]\ninput = 7").ExitCode));

    private Outcome Examine(string configuration) =>
        Edgefreq.Run(
            "doctor",
            "--config",
            _folder.Write("node.toml", configuration),
            "--data-dir",
            _folder.PathOf("data")
        );
}
