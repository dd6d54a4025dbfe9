using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>What happens to a node that is left running among other things.</summary>
public sealed class OperationTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact, Slow]
    public void Idle_connections_cannot_shut_out_the_health_check_and_no_broker_means_no_outbox()
    {
        using var node = new ServedNode("", "--scenario", "rise");
        TcpClient[] idle =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(_ => new TcpClient($"{IPAddress.Loopback}", node.Client.BaseAddress.Port)),
        ];

        node.Process.WaitFor("the oldest are being closed");
        node.Process.WaitFor("OVER");

        Assert.Equal("ok\n", node.TextOf("/healthz"));
        Assert.Contains("\nedgefreq_outbox_events 0\n", node.TextOf("/metrics"));
        Assert.Contains("\nedgefreq_time_synchronised 1\n", node.TextOf("/metrics"));
        Array.ForEach(idle, client => client.Dispose());
    }

    [Fact, Slow]
    public void Two_nodes_with_one_id_name_the_cause_and_their_events_differ()
    {
        using Mosquitto broker = new Mosquitto().Start();
        broker.Subscribe();
        Child Start(string data) =>
            new([
                "run",
                "--scenario",
                "rise",
                "--duration",
                "600",
                "--device-id",
                "bench",
                "--mqtt",
                broker.Url,
                "--data-dir",
                _folder.PathOf(data),
            ]);
        using Child first = Start("a"),
            second = Start("b");

        first.WaitFor("another has the device ID 'bench'");

        Eventually.True(
            () =>
                broker.On("event").Where(sent => (int)sent["seq"] == 1).DistinctBy(sent => (string)sent["run"]).Count()
                == 2,
            "both first events"
        );
    }

    [Fact, Slow]
    public void A_run_ends_when_its_reader_has_gone()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux's pipes.");
        var start = new ProcessStartInfo("dotnet", [typeof(App).Assembly.Location, "run", "--duration", "100"])
        {
            RedirectStandardOutput = true,
        };
        using Process node = Process.Start(start);

        node.StandardOutput.ReadLine();
        node.StandardOutput.Close();

        Eventually.True(() => node.HasExited, "the node to stop");
        Assert.Equal(0, node.ExitCode);
    }
}
