using System;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Firmware.Tests;

public class FirmwareTests
{
    private static readonly FirmwareSettings Settings = new("version=1\ndevice_id=m1\nwifi_ssid=a\nmqtt_host=b\nunder_pin=15");

    private readonly FakeBoard _board = new();
    private readonly FakeBoard.Pin _under;
    private readonly FakeBoard.Pin _heartbeat;
    private readonly Mailbox _mailbox;
    private readonly Sampler _sampler;
    private readonly Publisher _publisher;

    public FirmwareTests()
    {
        (_under, _heartbeat, _mailbox) = (new(_board), new(_board), Mailbox.Open(_board));
        _sampler = new Sampler(Settings, _board, _board, _mailbox, _under, over: null, _heartbeat);
        _publisher = new Publisher(Settings, _mailbox, _board, _board);
    }

    [Fact]
    public void A_dip_drives_the_pin_within_four_cycles_and_reaches_the_broker()
    {
        _board.Wave = t => Math.Cos(2 * Math.PI * ((50 * t) - (0.15 * (Math.Clamp(t, 2, 3) - 2))));

        SampleUntil(4500);
        _publisher.Step();

        Assert.Equal([false, true, false], _under.Writes.Select(write => write.IsHigh));
        Assert.InRange(_under.Writes[1].Milliseconds, 2000, 2080);
        Assert.Equal([(1, "under"), (2, "clear")], _board.Sent("event").Select(sent => ((int)sent["seq"], (string)sent["kind"])));
        Assert.Equal(50, (double)Assert.Single(_board.Sent("reading"))["frequency_hz"], 0.002);
        Assert.Equal([(true, true), (true, false), (true, false), (false, false)], _board.Messages.Select(message => (message.IsAcknowledged, message.IsRetained)));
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

    // Twelve cycles at 50 Hz last 240 ms.
    [Fact]
    public void A_load_over_60_percent_is_refused()
    {
        Assert.Equal(50, LoadCheck.Run(Settings, new FakeBoard { MillisecondsPerLook = 120 }));
        Assert.Contains("75%", Assert.Throws<NotSupportedException>(() => LoadCheck.Run(Settings, new FakeBoard { MillisecondsPerLook = 180 })).Message);
    }

    private void SampleUntil(long milliseconds)
    {
        while (_board.Milliseconds < milliseconds)
        {
            _sampler.Step();
        }
    }
}
