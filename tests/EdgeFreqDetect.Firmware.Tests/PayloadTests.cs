using System;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Results;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Firmware.Tests;

public sealed class PayloadTests : IDisposable
{
    private static readonly DateTime Utc = new(2026, 1, 2, 3, 4, 5, 67, DateTimeKind.Utc);

    private readonly JsonEncoder _pi = new();

    public void Dispose() => _pi.Dispose();

    [Fact]
    public void Readings_are_the_pi_s() => Assert.All(Enum.GetValues<GridState>(), state =>
        {
            var reading = new Reading
            {
                TimeSeconds = 86_400.25,
                CenterSeconds = 0.0005,
                State = state,
                FrequencyHz = 49.9999996,
                SigmaHz = 0.00026,
                RocofHzPerSecond = state == GridState.Blocked ? double.NaN : -0.0125,
            };

            AssertSame(_pi.Encode(reading, Utc), Json.Reading(reading, Utc));
        });

    [Fact]
    public void Reasons_are_the_pi_s() => Assert.All(Enum.GetValues<BlockReason>(), reason =>
        {
            var reading = new Reading
            {
                State = GridState.Blocked,
                Reason = reason,
                FrequencyHz = double.NaN,
            };

            AssertSame(_pi.Encode(reading, Utc), Json.Reading(reading, Utc));
        });

    [Fact]
    public void Vetoes_are_the_pi_s() => Assert.All(Enum.GetValues<Veto>(), veto =>
        {
            var reading = new Reading { State = GridState.Normal, HeldBy = veto };

            AssertSame(_pi.Encode(reading, Utc), Json.Reading(reading, Utc));
        });

    [Theory]
    [InlineData(9.97e-8, "1.0e-7")]
    [InlineData(9.94e-8, "9.9e-8")]
    [InlineData(1.04e-7, "1.0e-7")]
    public void A_p_value_has_one_digit_before_its_point(double pValue, string expected)
    {
        var decided = new FrequencyEvent
        {
            Kind = EventKind.Under,
            WindowCycles = 4,
            PValue = pValue,
        };

        Assert.Contains($"\"p_value\":{expected},", Json.Event(1, decided, Utc));
    }

    [Fact]
    public void Events_are_the_pi_s() => Assert.All(Enum.GetValues<EventKind>(), kind =>
        {
            var decided = new FrequencyEvent
            {
                TimeSeconds = 3.154,
                Kind = kind,
                FrequencyHz = 49.93,
                WindowCycles = kind is EventKind.Under or EventKind.Jump ? 1.5 : 0,
                PValue = 3.14e-19,
                OnsetSeconds = 3.1,
                SizeHz = -0.04,
            };

            AssertSame(_pi.Encode(EventReport.Of(decided, 7, Utc)), Json.Event(7, decided, Utc));
        });

    [Fact]
    public void The_status_is_the_pi_s()
    {
        AssertSame(_pi.Encode(status: null, utc: null), Json.Offline);
        AssertSame(
            _pi.Encode(new NodeStatus("i2s", "ok", "ok", "off", GridState.Normal, 5, 2), utc: null),
            Json.Status(true, true, GridState.Normal, 5, 2, "", DateTime.UnixEpoch)
        );
    }

    [Theory]
    [InlineData(EventKind.Under, StageKind.Under, 49.7)]
    [InlineData(EventKind.Over, StageKind.Over, 50.3)]
    public void An_alarm_and_its_clear_are_the_pi_s(EventKind kind, StageKind side, double worstHz)
    {
        var mailbox = new Mailbox(0);
        var clear = new FrequencyEvent
        {
            Kind = EventKind.Clear,
            TimeSeconds = 5,
            FrequencyHz = 50,
        };
        var alarm = new ActiveAlarm(Names.Of(kind), side, IsStage: false, Pin: 4)
        {
            StartSeconds = 3,
            StartUtc = Utc,
            WorstHz = worstHz,
            SteepestRocofHzPerSecond = -0.5,
        };
        mailbox.Post(
            new FrequencyEvent
            {
                Kind = kind,
                TimeSeconds = 3,
                FrequencyHz = (50 + worstHz) / 2,
            },
            Utc
        );
        mailbox.MarkDelivered(mailbox.PeekEvent());
        mailbox.Excursion.Follow(worstHz, double.NaN);
        mailbox.Excursion.Follow(50, -0.5);
        mailbox.Excursion.Follow(50, 0.4);

        AssertSame(
            _pi.Encode(new NodeStatus("i2s", "ok", "ok", "off", GridState.NoSignal, 0, 0) { Alarms = [alarm] }, Utc),
            Json.Status(true, true, GridState.NoSignal, 0, 0, Json.Alarm(mailbox.Excursion, 4), Utc)
        );
        mailbox.Post(clear, Utc);
        AssertSame(_pi.Encode(EventReport.Of(clear, 2, Utc) with { Ended = alarm }), mailbox.PeekEvent().ToJson());
    }

    [Fact]
    public void Rocof_is_the_change_over_a_fifth_of_a_second()
    {
        var span = new RocofSpan(50);

        double[] rocofs =
        [
            .. Enumerable.Range(0, 12).Select(cycle => span.Add(9 + (cycle / 50.0), 49.9 - (cycle * 0.01))),
        ];

        Assert.All(rocofs[..10], rocof => Assert.True(double.IsNaN(rocof)));
        Assert.Equal(-0.5, rocofs[11], 1e-9);
        Assert.True(double.IsNaN(span.Add(20, 50)));
    }

    private static void AssertSame(ReadOnlySpan<byte> pi, string firmware)
    {
        // The firmware does not look for these, so it must not say that it has none.
        JsonObject expected = JsonNode.Parse(pi).AsObject();
        expected.Remove("problems");
        expected.Remove("damage");
        Assert.True(JsonNode.DeepEquals(expected, JsonNode.Parse(firmware)), $"{expected} {firmware}");
    }
}
