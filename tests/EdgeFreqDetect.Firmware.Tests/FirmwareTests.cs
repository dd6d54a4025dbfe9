using System;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Firmware.Tests;

public class FirmwareTests
{
    private const string Network = "version=1\ndevice_id=m1\nwifi_ssid=a\nmqtt_host=b\nunder_pin=15\n";

    private readonly FakeBoard _board = new();
    private FakeBoard.Pin _under;
    private FakeBoard.Pin _heartbeat;
    private FakeBoard.Pin _watchdog;
    private Mailbox _mailbox;
    private Sampler _sampler;
    private Publisher _publisher;

    public FirmwareTests() => Start("");

    [Theory]
    [InlineData("full", 4)]
    [InlineData("compact", 6)]
    public void A_dip_drives_the_pin_within_a_few_cycles_and_reaches_the_broker(string detector, int cycles)
    {
        Start($"detector = {detector}");
        _board.Wave = t => Math.Cos(2 * Math.PI * ((50 * t) - (0.15 * (Math.Clamp(t, 2, 3) - 2))));

        SampleUntil(4500);
        _publisher.Step();

        Assert.Equal([false, true, false], _under.Writes.Select(write => write.IsHigh));
        Assert.InRange(_under.Writes[1].Milliseconds, 2000, 2000 + (20 * cycles));
        Assert.Equal(
            [(1, "under"), (2, "clear")],
            _board.Sent("event").Select(sent => ((int)sent["seq"], (string)sent["kind"]))
        );
        Assert.Equal(50, (double)Assert.Single(_board.Sent("reading"))["frequency_hz"], 0.002);
        Assert.Equal(
            [(true, true), (true, false), (true, false), (false, false)],
            _board.Messages.Select(message => (message.IsAcknowledged, message.IsRetained))
        );
        Assert.InRange(_heartbeat.Writes.Count, 8, 10);
    }

    [Theory]
    [InlineData(50, false)]
    [InlineData(83, true)]
    [InlineData(437, true)]
    public void A_stall_that_may_have_overrun_the_dma_is_a_gap_and_no_event(int stallMilliseconds, bool losesSamples)
    {
        SampleUntil(1500);
        _board.Sleep(stallMilliseconds);
        SampleUntil(3500);
        _publisher.Step();

        Assert.Empty(_board.Sent("event"));
        Assert.Equal(losesSamples, (int)_board.Sent("status")[0]["lost_samples"] >= stallMilliseconds * 2.4);
        Assert.Equal(50, (double)_board.Sent("reading")[0]["frequency_hz"], 0.002);
    }

    [Fact]
    public void A_dead_adc_stops_the_heartbeat_and_shows_as_a_fault()
    {
        _board.Wave = t => t < 1 ? Math.Cos(2 * Math.PI * 50 * t) : 0;

        SampleUntil(4000);
        _publisher.Step();

        Assert.InRange(_heartbeat.Writes[^1].Milliseconds, 0, 1300);
        Assert.InRange(_watchdog.Writes[^1].Milliseconds, 3500, 4020);
        Assert.Equal("fault", (string)_board.Sent("status")[0]["status"]);
        Assert.Null(_board.Sent("reading")[0]["frequency_hz"]);
    }

    [Fact]
    public void An_outage_backs_off_and_then_delivers_the_newest_events_in_order()
    {
        _board.IsBrokerUp = false;
        for (int i = 0; i < 40; i++)
        {
            _mailbox.Post(new FrequencyEvent(), _board.UtcNow);
            Assert.Equal("no route", _publisher.Step());
        }

        _board.IsBrokerUp = true;
        Assert.Null(_publisher.Step());

        Assert.Equal([0, 1000, 3000, 7000, 15_000, 31_000, 63_000, 123_000], _board.ConnectAttempts[..8]);
        Assert.Equal(Enumerable.Range(9, 32), _board.Sent("event").Select(sent => (int)sent["seq"]));
    }

    [Fact]
    public void Event_numbers_keep_rising_after_a_restart()
    {
        Mailbox restarted = Mailbox.Open(_board);
        restarted.Post(new FrequencyEvent(), _board.UtcNow);

        Assert.Equal(1_000_001, (int)JsonNode.Parse(restarted.PeekEvent().ToJson())["seq"]);
    }

    // The wave is smaller than one step of 16 bits.
    [Theory]
    [InlineData("full", 0)]
    [InlineData("full", 1)]
    [InlineData("compact", 0)]
    [InlineData("compact", 1)]
    public void All_24_bits_of_the_chosen_input_are_used(string detector, int input)
    {
        (_board.PeakCode, _board.Input, _board.Wave) = (100, input, t => Math.Cos(2 * Math.PI * 50.02 * t));
        Start($"detector = {detector}\nfirst_input = {input}");

        SampleUntil(2500);
        _publisher.Step();

        Assert.Equal(50.02, (double)_board.Sent("reading")[0]["frequency_hz"], 0.01);
    }

    [Theory]
    [InlineData("", "no public NTP server answers; set ntp_server")]
    [InlineData("ntp_server = clock.local", "clock.local does not answer")]
    public void With_no_date_tls_is_not_begun_and_the_cause_is_named(string text, string cause)
    {
        _board.HasDate = false;
        Start($"mqtt_ca_file = ca.pem\n{text}");

        Assert.EndsWith(cause, _publisher.Step());
        Assert.Empty(_board.ConnectAttempts);
    }

    [Fact]
    public void With_no_date_and_no_tls_events_still_go_out()
    {
        (_board.HasDate, _board.Wave) = (false, t => Math.Cos(2 * Math.PI * 49.8 * t));

        SampleUntil(1500);

        Assert.Null(_publisher.Step());
        Assert.True(_under.Writes[^1].IsHigh);
        Assert.Equal(("under", null), ((string)_board.Sent("event")[0]["kind"], _board.Sent("event")[0]["utc"]));
    }

    [Fact]
    public void No_handshake_is_begun_with_a_silent_broker()
    {
        _board.IsBrokerSilent = true;
        Start("mqtt_ca_file = ca.pem");

        Assert.Contains("does not answer TLS", _publisher.Step());
        Assert.Empty(_board.ConnectAttempts);
    }

    [Fact]
    public void After_a_restart_from_within_a_handshake_detection_gets_an_hour()
    {
        Start("mqtt_ca_file = ca.pem");
        Dictionary<string, string> flashDuringHandshake = [];
        _board.WhileConnecting = () => flashDuringHandshake = new(_board.Files);
        Assert.Null(_publisher.Step());
        _board.Close();
        flashDuringHandshake.ToList().ForEach(file => _board.Write(file.Key, file.Value));

        Start("mqtt_ca_file = ca.pem");
        Assert.Contains("ended inside a TLS handshake", _publisher.Step());
        while (_publisher.Step() is not null) { }

        Assert.InRange(_board.ConnectAttempts[1], 3_600_000, 3_670_000);
        _board.Close();
        Start("mqtt_ca_file = ca.pem");
        Assert.Null(_publisher.Step());
    }

    [Fact]
    public void A_silent_dns_server_is_a_gap_and_costs_two_percent_of_the_time()
    {
        const int PauseMilliseconds = 21_000;
        SampleUntil(1500);
        _board.IsBrokerUp = false;
        _board.WhileConnecting = () =>
        {
            _board.Sleep(PauseMilliseconds);
            _board.OnSleep = () => SampleUntil(_board.Milliseconds + 500);
        };

        Assert.NotNull(_publisher.Step());

        Assert.Equal(PauseMilliseconds * 2.4, _mailbox.LostSamples, 500.0);
        Assert.Equal(0.02, (double)PauseMilliseconds / _board.Milliseconds, 0.001);
        Assert.Equal(GridState.Normal, _mailbox.State);
        Assert.Equal([false], _under.Writes.Select(write => write.IsHigh));
    }

    private void Start(string moreSettings)
    {
        var settings = new FirmwareSettings(Network + moreSettings);
        _board.Files.Remove("edgefreq.seq");
        (_under, _heartbeat, _watchdog, _mailbox) = (new(_board), new(_board), new(_board), Mailbox.Open(_board));
        _sampler = new Sampler(
            settings,
            settings.Detector,
            _board,
            _board,
            _mailbox,
            new Pins(settings, _under, over: null, _heartbeat, _watchdog)
        );
        _publisher = new Publisher(settings, _mailbox, _board, _board, _board);
    }

    private void SampleUntil(long milliseconds)
    {
        while (_board.Milliseconds < milliseconds)
        {
            _sampler.Step();
        }
    }
}
