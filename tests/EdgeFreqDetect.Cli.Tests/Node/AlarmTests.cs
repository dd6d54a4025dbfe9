using System.Text.Json.Nodes;
using CsCheck;

namespace EdgeFreqDetect.Cli.Tests;

public sealed class AlarmTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact, Slow]
    public void Alarms_outlast_the_signal_in_the_status_and_the_metrics()
    {
        using Mosquitto broker = new Mosquitto().Start();
        using var node = new ServedNode(
            NodeFiles.TwoStages,
            "--scenario",
            _folder.Write("s.toml", NodeFiles.DipThenOutage),
            "--mqtt",
            broker.Url,
            "--device-id",
            "bench"
        );

        Eventually.True(
            () => broker.On("event").Length == 3 && (string)broker.On("status")[^1]["state"] == "no_signal",
            "the outage"
        );

        JsonArray alarms = broker.On("status")[^1]["alarms"].AsArray();
        Assert.Equal([("under", 17), ("UF1", 5)], alarms.Select(alarm => ((string)alarm["alarm"], (int)alarm["pin"])));
        Assert.All(alarms, alarm => Assert.Equal(49.2, (double)alarm["worst_hz"], 0.01));
        Assert.Equal(
            broker.On("event")[..2].Select(raised => (string)raised["utc"]),
            alarms.Select(alarm => (string)alarm["start_utc"])
        );
        Assert.Superset(
            new HashSet<string>
            {
                "edgefreq_alarm_active{alarm=\"under\"} 1",
                "edgefreq_alarm_active{alarm=\"over\"} 0",
                "edgefreq_alarm_active{alarm=\"UF1\"} 1",
                "edgefreq_alarm_active{alarm=\"OF1\"} 0",
                "edgefreq_state{state=\"no_signal\"} 1",
            },
            Outcome.Split(node.TextOf("/metrics")).ToHashSet()
        );
    }

    // Down at 0.5 Hz/s to 0.4 Hz off, and back at 0.2 Hz/s: beyond 0.05 Hz from 1.1 to 4.55 s. The clear
    // then waits for the hysteresis and the drop-out time.
    [Theory]
    [InlineData(-1, "nadir_hz", "peak_hz")]
    [InlineData(1, "peak_hz", "nadir_hz")]
    public void A_clear_carries_the_duration_the_worst_and_the_steepest(int sign, string worst, string other)
    {
        string scenario = _folder.Write(
            "s.toml",
            $"nominal = '50 Hz'\nduration = '6 s'\n[[ramp]]\nat = '1 s'\nduration = '0.8 s'\nrate = '{sign * 0.5} Hz/s'\n"
                + $"[[ramp]]\nat = '2.8 s'\nduration = '2 s'\nrate = '{sign * -0.2} Hz/s'"
        );
        Edgefreq.Run("generate", scenario, "--output", _folder.PathOf("a.wav"));

        Assert.All(
            [
                Edgefreq.Replay(_folder.PathOf("a.wav")),
                Edgefreq.Run("run", "--scenario", scenario, "--fast", "--format", "jsonl"),
            ],
            outcome =>
            {
                JsonNode clear = outcome.Events[1];
                Assert.Equal((double)clear["t"] - (double)outcome.Events[0]["t"], (double)clear["duration_s"], 1e-5);
                Assert.InRange((double)clear["duration_s"], 3.45, 3.45 + 0.35);
                Assert.Equal(50 + (sign * 0.4), (double)clear[worst], 0.002);
                Assert.Null(clear[other]);
                Assert.Equal(sign * 0.5, (double)clear["steepest_rocof_hz_s"], 0.01);
            }
        );
    }
}
