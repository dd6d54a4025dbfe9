using EdgeFreqDetect.Hub.Messages;

namespace EdgeFreqDetect.Hub.Tests;

/// <summary>A node's messages, worked out from a formula for its frequency. It is fast enough for a week.</summary>
internal sealed class ModelNode(string deviceId, TestHub hub, Func<double, double> offsetHz)
{
    private const double SigmaHz = 0.0006;
    private const double PickupSeconds = 0.04;

    private readonly Random _noise = new(deviceId[0]);
    private long _second;
    private long _seq;
    private double _eventsSentAt;
    private (string Side, double Since, double WorstHz)? _excursion;
    private bool _hasSignal = true;

    public string DeviceId => deviceId;

    public string Area { get; set; }

    public double NominalHz { get; set; } = 50;

    public double DeadbandHz { get; set; } = 0.05;

    public bool IsSimulated { get; set; }

    /// <summary>As the firmware and older nodes are: a reading a second, and a status that says little.</summary>
    public bool IsOld { get; set; }

    public bool KnowsDate { get; set; } = true;

    public double CrystalErrorHz { get; set; }

    public double? LearntPpm { get; set; }

    /// <summary>How far ahead its time of day is.</summary>
    public double AheadSeconds { get; set; }

    public double? StatedTimeError { get; set; } = 0.005;

    /// <summary>By when it was sent: the delays of the copies that arrive. Events arrive at least once, and in order.</summary>
    public Func<double, NodeMessage, double[]> Link { get; set; } = (_, _) => [0.05];

    /// <summary>While this holds, only its events get through, and only afterwards.</summary>
    public (double From, double Until) CutOff { get; set; }

    public void RunUntil(double seconds)
    {
        for (; _second + 1 - (AheadSeconds % 1) <= seconds; _second++)
        {
            double start = _second - (AheadSeconds % 1);
            if (_second % 30 == 0)
            {
                SendStatus(start);
            }

            double?[] means = new double?[10];
            for (int tenth = 0; tenth < 10; tenth++)
            {
                double centre = start + (0.1 * tenth) + 0.05;
                means[tenth] = Measure(centre);
                Detect(means[tenth], centre);
            }

            if (!IsOld)
            {
                Send(
                    start + 1,
                    new MeansMessage(means, [.. means.Select(hz => hz is null ? null : (double?)SigmaHz)])
                    {
                        Utc = UtcOf(start),
                    }
                );
            }

            double at = start + 0.95;
            double rocof = ((offsetHz(at + 0.01) - offsetHz(at - 0.01)) / 0.02) + (0.25 * (_noise.NextDouble() - 0.5));
            Send(
                at,
                new ReadingMessage(at + 5, at + 5, State(), means[9], SigmaHz, double.IsNaN(rocof) ? null : rocof)
                {
                    Utc = UtcOf(at),
                }
            );
        }
    }

    private double? Measure(double seconds) =>
        NominalHz + offsetHz(seconds) + CrystalErrorHz + (3.4 * SigmaHz * (_noise.NextDouble() - 0.5)) is > 0 and var hz
            ? hz
            : null;

    private string State() => !_hasSignal ? "no_signal" : _excursion?.Side ?? "normal";

    private DateTimeOffset? UtcOf(double seconds) => KnowsDate ? TestHub.Utc(seconds + AheadSeconds) : null;

    private void Detect(double? measured, double seconds)
    {
        if (measured.HasValue != _hasSignal)
        {
            _hasSignal = measured.HasValue;
            Raise(seconds, Event(_hasSignal ? "signal_restored" : "signal_lost", measured, seconds));
        }

        if (measured is not { } hz)
        {
            return;
        }

        if (_excursion is var (side, since, worstHz))
        {
            bool isUnder = side == "under";
            _excursion = (side, since, isUnder ? Math.Min(worstHz, hz) : Math.Max(worstHz, hz));
            if ((isUnder ? NominalHz - hz : hz - NominalHz) < DeadbandHz - 0.005)
            {
                _excursion = null;
                EventMessage clear = Event("clear", hz, seconds) with
                {
                    DurationS = seconds - since,
                    SteepestRocofHzS = -0.5,
                };
                Raise(seconds, isUnder ? clear with { NadirHz = worstHz } : clear with { PeakHz = worstHz });
            }
        }
        else if (Math.Abs(hz - NominalHz) > DeadbandHz)
        {
            _excursion = (hz < NominalHz ? "under" : "over", seconds, hz);
            Raise(seconds, Event(_excursion.Value.Side, hz, seconds) with { TOnset = seconds + 5 - PickupSeconds });
        }
    }

    private EventMessage Event(string kind, double? hz, double seconds) =>
        new(++_seq, seconds + 5, kind, hz) { Utc = UtcOf(seconds) };

    private void Raise(double seconds, EventMessage message)
    {
        double sentAt = seconds >= CutOff.From && seconds < CutOff.Until ? CutOff.Until : seconds;
        foreach ((int copy, double delay) in Link(sentAt, message).Index())
        {
            _eventsSentAt = copy == 0 ? Math.Max(_eventsSentAt, sentAt + delay) : _eventsSentAt;
            hub.Post(
                Math.Max(_eventsSentAt, sentAt + delay),
                deviceId,
                message with
                {
                    Simulated = IsSimulated && !IsOld,
                }
            );
        }
    }

    private void SendStatus(double seconds)
    {
        StatusAlarm[] alarms = _excursion is var (side, since, worstHz)
            ? [new(side, "excursion", UtcOf(since), worstHz, null, Held: false)]
            : [];
        var status = new StatusMessage("online", IsSimulated ? "simulator" : "ads131m08", "ok", State())
        {
            Alarms = alarms,
            TimeErrorS = StatedTimeError,
            ClockUncertaintyPpm = LearntPpm,
        };
        Send(
            seconds,
            IsOld
                ? status
                : status with
                {
                    Version = "1.0.0",
                    Area = Area,
                    NominalHz = NominalHz,
                    DeadbandHz = DeadbandHz,
                }
        );
    }

    private void Send(double seconds, NodeMessage message)
    {
        foreach (double delay in seconds >= CutOff.From && seconds < CutOff.Until ? [] : Link(seconds, message))
        {
            hub.Post(seconds + delay, deviceId, IsSimulated && !IsOld ? message with { Simulated = true } : message);
        }
    }
}
