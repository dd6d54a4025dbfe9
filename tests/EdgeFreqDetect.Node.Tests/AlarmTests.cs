using System.Device.Gpio;
using CsCheck;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Node.Tests;

public sealed class AlarmTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // The heartbeat is written on the sampling thread, so each of its edges is a moment to compare at. The other pins
    // are written before it, and the alarms just after, so a pin that moved at that very moment is left out.
    [Fact, Slow]
    public void The_active_alarms_always_agree_with_the_pins() =>
        Gen.Select(Gen.Int[-3, 3].Array[8], Gen.Int[0, 1])
            .ForAll(
                walk =>
                {
                    string configuration = NodeFiles.TwoStages.Replace(
                        "[gpio]",
                        $"[gpio]\nheartbeat_pin = 22\nmin_pulse = '{walk.Item2 * 2.3} s'"
                    );
                    var node = new SimulatedNode(configuration)
                    {
                        Scenario = new Scenario("walk", "", 12)
                        {
                            Channels = Scenario.ThreePhases,
                            Deviation =
                            [
                                .. walk.Item1.SelectMany(
                                    (level, at) =>
                                        (FrequencyPoint[])[new(1.4 * at, 0.3 * level), new((1.4 * at) + 1, 0.3 * level)]
                                ),
                            ],
                            Sags = [new(5.2, 7.1, 0)],
                        },
                    };
                    List<(string Pins, string Alarms)> looks = [];
                    node.OnPin = (pin, _) =>
                    {
                        if (
                            pin == SimulatedNode.HeartbeatPin
                            && node.Writes.Count(write => write.Seconds == node.Writes[^1].Seconds) == 1
                            && node.Writes[^1].Seconds < 11.9
                            && node.Context is not null
                        )
                        {
                            IEnumerable<int> high = node
                                .Writes.GroupBy(write => write.Pin)
                                .Where(writes => writes.Key != pin && writes.Last().Level == PinValue.High)
                                .Select(writes => writes.Key);
                            IEnumerable<int> active = node
                                .Context.Status()
                                .Alarms.Select(alarm => alarm.Pin)
                                .OfType<int>();
                            looks.Add((string.Join(' ', high.Order()), string.Join(' ', active.Order())));
                        }
                    };

                    node.Run();

                    Assert.Contains(looks, look => look.Pins != "");
                    Assert.All(looks, look => Assert.Equal(look.Pins, look.Alarms));
                },
                cases: 8
            );

    [Fact]
    public void An_alarm_that_outlasts_a_restart_keeps_its_start()
    {
        string configuration = $"data_dir = '{_folder.Root}'\n{NodeFiles.TwoStages}";
        var dip = new Scenario("dip", "", 1) { Channels = Scenario.ThreePhases, Deviation = [new(0, -0.7)] };
        SimulatedNode first = new SimulatedNode(configuration) { Scenario = dip }.Run();

        SimulatedNode second = new SimulatedNode(configuration) { Scenario = dip }.Run();

        Assert.Empty(second.Events);
        Assert.Equal(["under", "UF1"], second.Context.Status().Alarms.Select(alarm => alarm.Name));
        Assert.All(first.Events.Zip(second.Context.Status().Alarms), pair =>
            Assert.Equal(pair.First.Utc.Value, pair.Second.StartUtc.Value, TimeSpan.FromMicroseconds(2))
        );
    }

    [Theory]
    [InlineData(0, "clear stage_clear", 0)]
    [InlineData(-1, "", 1)]
    [InlineData(1, "clear over stage_clear", 0)]
    public void The_first_measurement_after_a_restart_settles_what_was_open(double offsetHz, string kinds, int rises)
    {
        string configuration =
            $"data_dir = '{_folder.Root}'\n{SimulatedNode.ThreePins}[[stage]]\nunder = '59.5 Hz'\npin = 5\n";
        SimulatedNode Run(double hz) =>
            new SimulatedNode(configuration)
            {
                Scenario = new Scenario("a", "b", 1) { Deviation = [new(0, hz)] },
            }.Run();
        Assert.Equal(["under", "stage_trip"], Run(-1).Events.Select(report => report.Kind));

        SimulatedNode restarted = Run(offsetHz);

        Assert.Equal(kinds, string.Join(' ', restarted.Events.Select(report => report.Kind)));
        Assert.Equal((rises, rises), (restarted.RisesOf(SimulatedNode.UnderPin).Length, restarted.RisesOf(5).Length));
    }
}
