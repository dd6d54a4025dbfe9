using System;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Firmware;

/// <summary>The network thread's work. It alone connects, and a failure only makes it wait and try again.</summary>
internal sealed class Publisher(
    FirmwareSettings settings,
    Mailbox mailbox,
    IBrokerLink link,
    IBoardClock clock,
    ITextStore store
)
{
    private const int IdleMilliseconds = 50;

    // The runtime lets a thread that has slept run on for up to 80 ms, ahead of sampling and whatever its priority. So
    // this one sleeps for a cycle after each piece of work.
    private const int BreathMilliseconds = 20;
    private const int FirstBackOffMilliseconds = 1000;
    private const int LongestBackOffMilliseconds = 60_000;

    // A DNS look-up or a TLS handshake holds up the whole interpreter. After one that failed,
    // sampling gets this many times as long to itself, and so loses 2% of its time at most.
    private const int RestPerPause = 50;
    private const int StatusMilliseconds = 30_000;

    private readonly Connector _connector = new(settings, link, clock, store);
    private readonly string _topic = "edgefreq/" + settings.DeviceId + "/";
    private readonly string _slowBoard = Json.SlowBoard(settings);
    private readonly bool _hasPins =
        settings.UnderPin != FirmwareSettings.NoPin
        || settings.OverPin != FirmwareSettings.NoPin
        || settings.HeartbeatPin != FirmwareSettings.NoPin;
    private int _backOffMilliseconds = FirstBackOffMilliseconds;
    private long _connectedAt;
    private long _statusDueAt;
    private bool _shownAdcOk;
    private GridState _shownState;
    private PendingEvent? _shownAlarm;

    /// <summary>One round. Returns the cause if it failed, else null.</summary>
    public string? Step()
    {
        long lostBefore = mailbox.LostSamples;
        try
        {
            if (!link.IsConnected)
            {
                _connector.Connect(_topic + "status", Json.Offline);
                _connectedAt = _statusDueAt = clock.Milliseconds;
                clock.Sleep(BreathMilliseconds);
            }

            Send();
            _backOffMilliseconds =
                clock.Milliseconds - _connectedAt > StatusMilliseconds
                    ? FirstBackOffMilliseconds
                    : _backOffMilliseconds;
            clock.Sleep(IdleMilliseconds);
            return null;
        }
        catch (Exception failure)
        {
            link.Close();
            clock.Sleep(_backOffMilliseconds);
            RestAfterPause(mailbox.LostSamples - lostBefore);
            _backOffMilliseconds =
                2 * _backOffMilliseconds < LongestBackOffMilliseconds
                    ? 2 * _backOffMilliseconds
                    : LongestBackOffMilliseconds;
            return failure.Message;
        }
    }

    // By now sampling has run again, and has counted what it missed.
    private void RestAfterPause(long lostSamples)
    {
        double restMilliseconds = RestPerPause * 1000.0 * lostSamples / settings.Detector.SampleRateHz;
        if (restMilliseconds > 0)
        {
            clock.Sleep(restMilliseconds < int.MaxValue ? (int)restMilliseconds : int.MaxValue);
        }
    }

    private int PinOf(PendingEvent open) => open.Decided.Kind == EventKind.Under ? settings.UnderPin : settings.OverPin;

    private void Publish(string leaf, string payload, bool isAcknowledged, bool isRetained)
    {
        link.Publish(_topic + leaf, payload, isAcknowledged, isRetained);
        clock.Sleep(BreathMilliseconds);
    }

    private void Send()
    {
        bool hasChanged =
            mailbox.IsAdcOk != _shownAdcOk || mailbox.State != _shownState || mailbox.Excursion != _shownAlarm;
        if (hasChanged || clock.Milliseconds >= _statusDueAt)
        {
            _shownAdcOk = mailbox.IsAdcOk;
            _shownState = mailbox.State;
            _shownAlarm = mailbox.Excursion;
            string alarm = _shownAlarm == null ? "" : Json.Alarm(_shownAlarm, PinOf(_shownAlarm));
            Publish(
                "status",
                Json.Status(
                    _shownAdcOk,
                    _hasPins,
                    _shownState,
                    mailbox.LostSamples,
                    mailbox.Count,
                    alarm,
                    clock.UtcNow,
                    _slowBoard
                ),
                isAcknowledged: true,
                isRetained: true
            );
            _statusDueAt = clock.Milliseconds + StatusMilliseconds;
        }

        for (PendingEvent? pending = mailbox.PeekEvent(); pending != null; pending = mailbox.PeekEvent())
        {
            Publish("event", pending.ToJson(), isAcknowledged: true, isRetained: false);
            mailbox.MarkDelivered(pending);
        }

        string? reading = mailbox.TakeReading();
        if (reading != null)
        {
            Publish("reading", reading, isAcknowledged: false, isRetained: false);
        }
    }
}
