using System.Net.Sockets;
using System.Text;

namespace EdgeFreqDetect.Cli.Tests;

[Slow]
public sealed class ProcessTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Events_from_while_the_broker_was_down_arrive_in_order_after_a_kill_and_a_restart()
    {
        using var broker = new Mosquitto();
        for (int run = 0; run < 2; run++)
        {
            using var offline = new Child(Arguments(broker.Url, "--duration", "600"));
            offline.WaitFor("\"clear\"");
            Assert.NotEqual(0, offline.End("KILL"));
        }

        broker.Start();
        using var online = new Child(Arguments(broker.Url, "--fast"));

        Assert.Equal(0, online.End());
        broker.WaitUntilOffline();
        Assert.Equal([1, 2, 3, 4, 5, 6], broker.On("event").Select(e => (int)e["seq"]));
        Assert.Equal(
            ["over", "clear", "over", "clear", "over", "clear"],
            broker.On("event").Select(e => (string)e["kind"])
        );

        // What has been delivered is not sent again.
        broker.Subscribe();
        Assert.Equal(0, Edgefreq.Run(Arguments(broker.Url, "--fast")).ExitCode);
        Eventually.True(() => broker.On("event").Length >= 2, "two events");
        Assert.Equal([7, 8], broker.On("event").Select(e => (int)e["seq"]));
    }

    [Fact]
    public void A_killed_node_leaves_its_last_will_and_the_password_from_the_environment_is_never_shown()
    {
        using Mosquitto broker = new Mosquitto().Start();
        string config = _folder.Write("node.toml", $"[mqtt]\nca_file = '{broker.CaFile}'");
        using var node = new Child(
            Arguments($"mqtts://localhost:{broker.TlsPort}", "--duration", "600", "--config", config),
            environment: [("EDGEFREQ_MQTT_USERNAME", "node"), ("EDGEFREQ_MQTT_PASSWORD", Mosquitto.Password)]
        );
        Eventually.True(() => broker.On("event").Length > 0, "an event");

        node.End("KILL");

        broker.WaitUntilOffline();
        Assert.DoesNotContain(Mosquitto.Password, node.Text);
    }

    [Fact]
    public void SIGTERM_exits_cleanly_and_systemd_hears_of_it_all()
    {
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(_folder.PathOf("notify")));
        using var node = new Child(
            ["run", "--scenario", "rise", "--duration", "600", "--format", "jsonl"],
            environment: ("NOTIFY_SOCKET", _folder.PathOf("notify"))
        );
        node.WaitFor("\"over\"");

        Assert.Equal(0, node.End("TERM"));

        Assert.Contains("\"summary\"", Outcome.Split(node.Text)[^1]);
        List<string> heard = [];
        var message = new byte[100];
        while (systemd.Available > 0)
        {
            heard.Add(Encoding.ASCII.GetString(message, 0, systemd.Receive(message)));
        }

        Assert.Equal(["READY=1", "WATCHDOG=1", "STOPPING=1"], heard.Distinct());
    }

    [Fact]
    public void SIGTERM_exits_even_when_nobody_reads_the_output()
    {
        using var node = new Child(
            ["run", "--fast", "--duration", "100000", "--format", "jsonl", "--data-dir", _folder.Root],
            readsOutput: false
        );
        Eventually.True(() => File.Exists(_folder.PathOf("events.jsonl")), "the first event");
        Thread.Sleep(1000);

        Assert.Equal(0, node.End("TERM"));
    }

    private string[] Arguments(string url, params string[] more) =>
        [
            "run",
            "--scenario",
            "rise",
            "--format",
            "jsonl",
            "--events-only",
            "--mqtt",
            url,
            "--device-id",
            "bench",
            "--data-dir",
            _folder.PathOf("data"),
            .. more,
        ];
}
