using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>A real process, broker and disk, with several things wrong at once.</summary>
[Slow, Collection(typeof(RunsAlone))]
public class MixedFaultTests
{
    private const int Rounds = 6;
    private const double MaxSeconds = 10;

    // A node that has long been without its broker tries only this often.
    private const double LongestBackOffSeconds = 10;

    // EDGEFREQ_FAULT_SEED tries another mixture.
    [Fact]
    public void The_status_and_the_metrics_name_just_what_is_wrong_within_ten_seconds()
    {
        var random = new Random(
            int.TryParse(Environment.GetEnvironmentVariable("EDGEFREQ_FAULT_SEED"), out int seed) ? seed : 7
        );
        var mains = new LiveMains();
        using Mosquitto broker = new Mosquitto().Start();
        using var node = ServedNode.Fed(mains.Start, $"device_id = 'bench'\n[mqtt]\nurl = '{broker.Url}'");
        Fault[][] kinds =
        [
            [
                new(["signal"], IsExternal: true, () => mains.Amplitude = 0, () => mains.Amplitude = 0.5f),
                new(["adc", "signal"], IsExternal: false, () => mains.IsStalled = true, () => mains.IsStalled = false),
            ],
            [
                new(["mqtt"], IsExternal: true, broker.Stop, () => broker.Start()),
                new(
                    ["mqtt"],
                    IsExternal: true,
                    () => Tool.Signal(broker.ProcessId, "STOP"),
                    () => Tool.Signal(broker.ProcessId, "CONT")
                ),
            ],
            [Obstruction("journal", node.Folder.PathOf("data/events.jsonl"), isFile: true)],
            [Obstruction("captures", node.Folder.PathOf("data/captures"), isFile: false)],
            [Obstruction("history", node.Folder.PathOf("data/history"), isFile: false)],
        ];
        var active = new Fault[kinds.Length];
        Eventually.True(() => node.TextOf("/metrics").Contains("\nedgefreq_frequency_hertz "), "a reading");

        for (int round = 1; round <= Rounds; round++)
        {
            bool hadBroker = active[1] is null;
            foreach ((int kind, Fault[] faults) in kinds.Index())
            {
                Fault drawn = faults[random.Next(faults.Length)];
                Fault wanted = round < Rounds && random.Next(2) == 0 ? active[kind] ?? drawn : null;
                (
                    wanted is null ? active[kind]?.Mend
                    : active[kind] is null ? wanted.Cause
                    : null
                )?.Invoke();
                active[kind] = wanted;
            }

            AssertShown(
                node,
                [.. active.OfType<Fault>()],
                MaxSeconds + (!hadBroker && active[1] is null ? LongestBackOffSeconds : 0)
            );
        }

        Eventually.True(
            () => node.TextOf("/metrics").Contains("\nedgefreq_outbox_events 0\n"),
            "the events to be delivered"
        );
        Assert.DoesNotContain("simulated", node.View().ToJsonString());
    }

    // A directory where a file belongs, or the other way round. The node may make its own anew just as that is put there.
    private static Fault Obstruction(string part, string path, bool isFile)
    {
        void Obstruct()
        {
            if (Path.Exists(path))
            {
                Directory.Move(path, $"{path}.{Guid.NewGuid()}");
            }

            (isFile ? (Action)(() => Directory.CreateDirectory(path)) : () => File.WriteAllText(path, ""))();
        }

        return new(
            [part],
            IsExternal: false,
            () => Eventually.True(() => Record.Exception(Obstruct) is null, path),
            isFile ? () => Directory.Delete(path) : () => File.Delete(path)
        );
    }

    private static void AssertShown(ServedNode node, Fault[] faults, double limitSeconds)
    {
        string parts = string.Join(' ', faults.SelectMany(fault => fault.Parts).Order());
        bool isHealthy = faults.All(fault => fault.IsExternal);
        (string, string, bool) wanted = (parts, parts, isHealthy);
        var clock = Stopwatch.StartNew();

        // Only a look that began after the limit counts against the node, so a busy test runner cannot fail it.
        for (bool isLate = false; ; isLate = clock.Elapsed.TotalSeconds > limitSeconds)
        {
            (string, string, bool) shown = Look(node);
            if (shown == wanted)
            {
                TestContext.Current.TestOutputHelper.WriteLine($"{clock.Elapsed.TotalSeconds:0.0} s: [{parts}]");
                return;
            }

            Assert.False(isLate, $"{shown}, not {wanted}: {node.Process.Text}");
            Thread.Sleep(200);
        }
    }

    private static (string InStatus, string InMetrics, bool IsHealthy) Look(ServedNode node) =>
        (
            string.Join(
                ' ',
                node.View()["status"]["problems"].AsArray().Select(problem => (string)problem["part"]).Order()
            ),
            string.Join(
                ' ',
                Regex
                    .Matches(node.TextOf("/metrics"), """edgefreq_problem\{part="(\w+)"\} 1""")
                    .Select(found => found.Groups[1].Value)
                    .Order()
            ),
            node.Get("/healthz").StatusCode == HttpStatusCode.OK
        );

    private sealed record Fault(string[] Parts, bool IsExternal, Action Cause, Action Mend);
}
