namespace EdgeFreqDetect.Cli.Tests;

[Slow, Collection(typeof(RunsAlone))]
public class RealFleetTests
{
    // The offset lasts 18 s, and a node's means reach the hub's judgement within 2 s. So an island that is found at all
    // is found within 20 s, and the test need not read a clock.
    [Fact]
    public void Five_nodes_show_a_dip_of_the_system_a_local_one_and_an_island()
    {
        static double Since(double seconds, double from, double length) => Math.Clamp(seconds - from, 0, length);
        static double TurnsGained(char node, double t) =>
            (-0.2 * Since(t, 10, 2))
            + (node == 'b' ? -0.2 * Since(t, 18, 0.6) : 0)
            + (node == 'd' ? 0.04 * Since(t, 21, 18) : 0);
        using Mosquitto broker = new Mosquitto().Start();
        using var folder = new ScratchFolder();
        using ServedHub hub = ServedHub.On(broker, folder);
        Child[] nodes =
        [
            .. "abcde".Select(node => new Child([
                "run",
                "--source",
                "stdin",
                "--events-only",
                "--mqtt",
                broker.Url,
                "--device-id",
                $"{node}",
                "--data-dir",
                folder.PathOf($"{node}"),
            ])),
        ];
        try
        {
            foreach ((Child node, char name) in nodes.Zip("abcde"))
            {
                new LiveMains { TurnsGained = t => TurnsGained(name, t) }.Start(node.Input);
            }

            hub.WaitForOutline("system a,b,c,d,e closed", "local b closed", "island d open");
            Eventually.True(
                () => broker.On("incident", "hub").Any(json => (string)json["kind"] == "island"),
                "the island's message"
            );
        }
        finally
        {
            Array.ForEach(nodes, node => node.Dispose());
        }

        Assert.Equal(
            ["opened system", "closed system", "opened local", "closed local", "opened island"],
            broker
                .On("incident", "hub")
                .Select(json => $"{json["change"]} {json["kind"]}")
                .Where(line => !line.StartsWith('u'))
        );
        Assert.DoesNotContain("simulated", hub.TextOf("/incidents.json"));
        hub.WaitFor("/metrics", """node_online{device="e",simulated="false"} 0""");
        Tool.Run("sh", "-c", """promtool check metrics <"$0" """, folder.Write("metrics", hub.TextOf("/metrics")));
        Assert.Equal(0, hub.Process.End("TERM"));
    }
}
