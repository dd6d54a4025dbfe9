using System.Text;
using CsCheck;
using EdgeFreqDetect.Hub.Nodes;
using EdgeFreqDetect.Protocols.Mqtt;

namespace EdgeFreqDetect.Hub.Tests;

public sealed class IntakeTests : IDisposable
{
    private const string Status =
        """{"type":"status","status":"online","source":"i2s","adc":"ok","state":"normal","alarms":[]}""";
    private const string Reading =
        """{"type":"reading","t":5,"t_center":4.96,"state":"normal","frequency_hz":50.01,"sigma_hz":0.001,"rocof_hz_s":0}""";
    private const string Event = """{"type":"event","seq":1,"t":5,"kind":"under","frequency_hz":49.9,"t_onset":4.9}""";

    private readonly TestHub _hub = new();
    private int _acknowledged;

    private double Now => TestHub.Start + _hub.Seconds;

    public void Dispose() => _hub.Dispose();

    [Theory]
    [InlineData("a/event", "")]
    [InlineData("a/event", "null")]
    [InlineData("a/event", "[]")]
    [InlineData("a/event", """{"type":"probe"}""")]
    [InlineData("a/event", """{"seq":1,"t":1e999,"kind":"under"}""")]
    [InlineData("a/event", """{"seq":1,"t":1,"kind":"under","frequency_hz":-50}""")]
    [InlineData("a/event", """{"seq":1,"t":1,"kind":"under","utc":"soon"}""")]
    [InlineData("a/means", """{"frequency_hz":[50],"sigma_hz":[0],"utc":"2027-01-15T08:00:00Z"}""")]
    [InlineData("a/reading", """{"t":1,"state":"<b>"}""")]
    [InlineData("a/status", """{"status":"online","area":"one\ntwo"}""")]
    [InlineData("a/status", """{"status":"online","name":"\ud800"}""")]
    [InlineData("a/status", """{"status":"online","latitude":91}""")]
    [InlineData("<b>/status", Status)]
    [InlineData("a\"} 1/status", Status)]
    [InlineData("';DROP TABLE events;--/event", Event)]
    [InlineData("/event", Event)]
    [InlineData("a/event", null)]
    public void What_no_node_would_send_is_counted_acknowledged_and_forgotten(string topic, string payload)
    {
        Send(topic, payload);

        Assert.Equal((1, 1), (_hub.Intake.Refused, _acknowledged));
        Assert.Empty(_hub.RunUntil(30).Outline);
        Assert.Empty(_hub.Watch.Fleet.Nodes);
    }

    [Fact]
    public void A_message_with_any_one_value_spoilt_harms_no_other_node()
    {
        const string Utc = "\"utc\":\"2027-01-15T08:00:20Z\"";
        string tenths = string.Join(',', Enumerable.Repeat(50, 10));
        (string Leaf, string Json)[] sound =
        [
            ("reading", $"{Reading[..^1]},{Utc}}}"),
            ("event", $"{Event[..^1]},{Utc}}}"),
            (
                "event",
                $$"""{"seq":2,"t":9,"kind":"clear","duration_s":4,"nadir_hz":49.8,"steepest_rocof_hz_s":1,{{Utc}}}"""
            ),
            ("means", $$"""{"frequency_hz":[{{tenths}}],"sigma_hz":[{{tenths}}],{{Utc}}}"""),
            (
                "status",
                $$"""{"status":"online","area":"x","nominal_hz":50,"deadband_hz":0.05,"time_error_s":0.1,"clock_uncertainty_ppm":1,"problems":[{"part":"a"}],"alarms":[{"alarm":"over","kind":"excursion","start_{{Utc[1..]}},"worst_hz":51}]}"""
            ),
        ];
        string[] values =
        [
            "null",
            "0",
            "-1",
            "1e-320",
            "999",
            "9e8",
            "-9e8",
            "1e300",
            "\"\"",
            "[null]",
            "{}",
            "\"0001-01-01T00:00:00Z\"",
            "\"9999-12-31T23:59:59Z\"",
        ];
        _hub.With("abc", (_, _) => 0, node => node.Area = "sound").RunUntil(20);

        Gen.Select(Gen.OneOfConst(sound), Gen.Int[0, 99], Gen.OneOfConst(values), Gen.Char["xyz"])
            .ForAll(
                spoilt =>
                {
                    ((string leaf, string json), int place, string value, char node) = spoilt;
                    var found = System.Text.RegularExpressions.Regex.Matches(
                        json,
                        "(?<=\":|[\\[,])(\"[^\"]*\"(?!:)|[\\d.]+)"
                    );
                    var old = found[place % found.Count];
                    Send($"{node}/{leaf}", json[..old.Index] + value + json[(old.Index + old.Length)..]);
                    _hub.RunUntil(_hub.Seconds + 1);
                },
                cases: 1000
            );

        Assert.InRange(_hub.Intake.Refused, 100, 900);
        Assert.DoesNotContain(_hub.Incidents, incident => (string)incident["area"] == "sound");
    }

    [Fact]
    public void The_firmware_s_messages_make_a_node_and_an_incident()
    {
        _hub.RunUntil(5);

        Send("board/status", Status);
        Send("board/reading", Reading.Replace("normal", "under"));
        Send("board/event", Event);
        Send("board/event", Event);

        Assert.Equal(["local under board open"], _hub.RunUntil(9).Outline);
        Assert.Equal(new Area("default", 50, IsSimulated: false), _hub.Watch.Fleet.Find("board").Area);
    }

    [Fact]
    public void A_retained_status_is_no_sign_of_life_and_deleting_it_retires_the_node()
    {
        _hub.Deliver(new Delivery("edgefreq/a/status", Encoding.UTF8.GetBytes(Status), IsRetained: true));
        Assert.False(_hub.Watch.Fleet.Find("a").IsOnline(Now));

        Send("a/reading", Reading);
        Assert.True(_hub.Watch.Fleet.Find("a").IsOnline(Now));

        Send("a/status", """{"type":"status","status":"offline"}""");
        Assert.False(_hub.Watch.Fleet.Find("a").IsOnline(Now));
        Assert.Single(_hub.RunUntil(2).Store.Nodes());

        Send("a/status", "");
        Assert.Empty(_hub.RunUntil(4).Store.Nodes());
    }

    [Fact]
    public void Nodes_beyond_the_limit_are_turned_away_until_silent_ones_make_room()
    {
        _hub.With("abc", (_, t) => -0.2 * t.During(20, 22)).RunUntil(5);

        for (int node = 0; node < 2 * Fleet.MaxNodes; node++)
        {
            Send($"n{node}/status", Status);
        }

        Assert.Equal((Fleet.MaxNodes, Now), (_hub.Watch.Fleet.Nodes.Count, _hub.Watch.Fleet.RefusedAt));
        Assert.Equal(["system under abc closed"], _hub.RunUntil(610).Outline);
        Assert.Equal(3, _hub.Watch.Fleet.Nodes.Count);
    }

    [Fact]
    public void A_flood_is_dropped_at_a_bound_and_a_dropped_event_is_asked_for_again()
    {
        for (int count = 0; count < 2000; count++)
        {
            _hub.Intake.Offer(new Delivery("edgefreq/a/means", new byte[Delivery.MaxPayloadBytes]));
        }

        Assert.InRange(_hub.Intake.Dropped, 1000, 1100);
        Assert.False(_hub.Intake.NeedsRedelivery);

        Send("a/event", Event.PadRight(Delivery.MaxPayloadBytes));

        Assert.Equal((true, 0), (_hub.Intake.NeedsRedelivery, _acknowledged));
    }

    [Fact]
    public void An_event_is_acknowledged_only_when_the_store_has_it()
    {
        using var folder = new ScratchFolder();
        using var hub = new TestHub(path: folder.PathOf("hub.db"));
        StoreTests.Sql(
            folder.PathOf("hub.db"),
            "CREATE TRIGGER fails BEFORE INSERT ON events BEGIN SELECT RAISE(FAIL, 'disk is full'); END"
        );

        IOException failure = Assert.Throws<IOException>(() => hub.Deliver(Kept("a/event", Event)));

        Assert.Contains("disk is full", failure.Message);
        Assert.Equal(0, _acknowledged);
        StoreTests.Sql(folder.PathOf("hub.db"), "DROP TRIGGER fails");
        hub.Intake.StoreEvents();
        Assert.Equal(1, _acknowledged);
        hub.Restart();
        Assert.Equal(["local under a open"], hub.RunUntil(10).Outline);
    }

    private void Send(string topic, string payload) => _hub.Deliver(Kept(topic, payload));

    private Delivery Kept(string topic, string payload) =>
        new($"edgefreq/{topic}", payload is null ? null : Encoding.UTF8.GetBytes(payload))
        {
            Acknowledge = () => Task.FromResult(_acknowledged++),
        };
}
