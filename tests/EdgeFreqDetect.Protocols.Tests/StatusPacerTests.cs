using EdgeFreqDetect.Core;
using EdgeFreqDetect.Protocols.Mqtt;
using EdgeFreqDetect.Results;

namespace EdgeFreqDetect.Protocols.Tests;

public class StatusPacerTests
{
    private const int TicksPerSecond = 50;

    private static readonly NodeStatus Normal = new("simulator", "ok", "off", "ok", GridState.Normal, 0, 0);

    [Fact]
    public void A_deep_dip_sends_its_start_its_worsening_and_its_end_at_once()
    {
        static NodeStatus Falling(double seconds) =>
            Normal with
            {
                State = GridState.Under,
                Alarms = [new("under", StageKind.Under, IsStage: false, Pin: null) { WorstHz = 50 - (seconds / 2) }],
            };

        Assert.Equal([0, 5, 7, 8], SentAt(20, seconds => seconds is >= 5 and < 8 ? Falling(seconds - 5) : Normal));
    }

    [Fact]
    public void A_status_that_flaps_goes_once_a_second_and_its_last_state_is_not_left_out()
    {
        NodeStatus absent = Normal with { Adc = "absent" };

        double[] sent = SentAt(20, seconds => Normal with { Adc = seconds < 10 ? $"{seconds}" : absent.Adc });

        Assert.InRange(sent.Length, 12, 14);
        Assert.InRange(sent[^1], 10, 11);
    }

    [Fact]
    public void A_short_dip_and_its_trips_go_at_once_though_the_status_has_been_flapping()
    {
        double[] sent = SentAt(20, seconds => seconds switch
            {
                < 10 => Normal with { Adc = $"{seconds}" },
                < 10.2 or >= 10.8 => Normal,
                < 10.4 => WithAlarms("under"),
                < 10.6 => WithAlarms("under", "UF1"),
                _ => WithAlarms("under", "UF1", "UF2"),
            });

        Assert.Equal([10.2, 10.4, 10.6], sent.Where(seconds => seconds is >= 10.2 and < 10.8));

        // Their end waits until the three have been earned back.
        Assert.InRange(sent[^1], 10.8, 14.5);
    }

    [Fact]
    public void Alarms_that_take_turns_go_once_a_second_too()
    {
        double[] sent = SentAt(20, seconds => WithAlarms((int)(10 * seconds) % 2 == 0 ? "under" : "over"));

        Assert.InRange(sent.Length, 20, 26);
    }

    [Fact]
    public void A_quiet_node_repeats_itself_every_half_minute() =>
        Assert.Equal([0, 30, 60], SentAt(70, _ => Normal).Select(Math.Floor));

    private static NodeStatus WithAlarms(params string[] names) =>
        Normal with
        {
            Alarms = [.. names.Select(name => new ActiveAlarm(name, StageKind.Under, IsStage: false, Pin: null))],
        };

    private static double[] SentAt(int seconds, Func<double, NodeStatus> statusAt)
    {
        var time = new SteppedTime();
        var pacer = new StatusPacer(time);
        List<double> sent = [];
        for (double tick = 0; tick < seconds * TicksPerSecond; tick++, time.Advance(1.0 / TicksPerSecond))
        {
            NodeStatus status = statusAt(tick / TicksPerSecond);
            if (pacer.IsDue(status))
            {
                pacer.NoteSent(status);
                sent.Add(tick / TicksPerSecond);
            }
        }

        return [.. sent];
    }
}
