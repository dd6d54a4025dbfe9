using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Hub.Nodes;

/// <summary>Takes each value that is new to the hub.</summary>
public delegate void ValueSink(FleetNode node, long tenth, double hz, double sigmaHz);

/// <summary>One node, as its messages show it. Times are the hub's.</summary>
/// <param name="deviceId">A plain name.</param>
/// <param name="configured">What the hub's own configuration says of its site. That comes before what the node says.</param>
/// <param name="foundAt">When the hub learnt of it, or started.</param>
public sealed class FleetNode(string deviceId, Site? configured, double foundAt)
{
    public const string Offline = "offline";

    private const int Tenths = SecondOfMeans.Tenths;

    // A node may send no readings at all, but it repeats its status every 30 s.
    private const double MinPatienceSeconds = 5;
    private const double MaxPatienceSeconds = 90;

    // Over this many readings, noise in the ROCOF averages out and that of an aliased swing does not.
    private const double RocofReadings = 8;

    private NodeFacts _facts = new(new Site());
    private double? _heardAt;
    private double _measuredAt = double.NegativeInfinity;
    private double _meansAt = double.NegativeInfinity;
    private double? _lastUptime;
    private double _readingIntervalSeconds = double.PositiveInfinity;
    private double _meanRocofHzPerSecond;
    private bool _hasSaidGoodbye;

    public string DeviceId => deviceId;

    public double FoundAt => foundAt;

    public NodeClock Clock { get; } = new();

    public Trace Trace { get; } = new();

    public NodeFacts Facts
    {
        get => _facts;
        set
        {
            IsUnsaved |= value != _facts;
            _facts = value;
            Area = new Area(Site.Area ?? Area.DefaultName, value.NominalHz, value.IsSimulated);
        }
    }

    public bool IsUnsaved { get; set; } = true;

    /// <summary>Whether it has ever said where it stands, if only by naming no area.</summary>
    public bool IsPlaced { get; set; }

    public Site Site =>
        new()
        {
            Name = configured?.Name ?? _facts.Site.Name,
            Area = configured?.Area ?? _facts.Site.Area,
            Latitude = configured?.Latitude ?? _facts.Site.Latitude,
            Longitude = configured?.Longitude ?? _facts.Site.Longitude,
        };

    public Area Area { get; private set; } =
        new(configured?.Area ?? Area.DefaultName, NominalHz: 0, IsSimulated: false);

    /// <summary>Its last status but an offline one.</summary>
    public StatusMessage? Status { get; private set; }

    /// <summary>The last that it gave, other than <c>blocked</c>, and when.</summary>
    public (string Name, double At)? State { get; private set; }

    /// <summary>Null while it measures nothing.</summary>
    public double? FrequencyHz { get; private set; }

    /// <summary>Whether its values come fast enough to follow a swing between sites.</summary>
    public bool IsDense { get; private set; }

    public double? HeardAt => _heardAt;

    private double PatienceSeconds =>
        IsDense ? MinPatienceSeconds : Math.Clamp(3 * _readingIntervalSeconds, MinPatienceSeconds, MaxPatienceSeconds);

    // The hub's own clock may have been set back since.
    public bool IsOnline(double now) =>
        !_hasSaidGoodbye && _heardAt is { } heard && Math.Abs(now - heard) <= PatienceSeconds;

    public bool IsMeasuring(double now) => IsOnline(now) && now - _measuredAt <= PatienceSeconds;

    public void Take(StatusMessage status, bool isRetained, double now)
    {
        _hasSaidGoodbye = status.Status == Offline;
        if (_hasSaidGoodbye)
        {
            return;
        }

        IsPlaced = true;
        Status = status;
        Facts = new NodeFacts(
            new Site
            {
                Name = status.Name,
                Area = status.Area,
                Latitude = status.Latitude,
                Longitude = status.Longitude,
            },
            status.Version,
            status.NominalHz ?? _facts.NominalHz,
            status.DeadbandHz,
            status.Simulated || status.Source == AdcSettings.Simulator
        );
        (Clock.StatedErrorSeconds, Clock.UncertaintyPpm) = (status.TimeErrorS, status.ClockUncertaintyPpm);
        if (!isRetained)
        {
            Hear(status, status.State, now);
        }
    }

    public void Take(MeansMessage means, double now, ValueSink? sink)
    {
        Hear(means, state: null, now);
        (_meansAt, IsDense) = (now, true);
        double start = means.Utc?.ToUnix() ?? now;
        Clock.Compare(start + 1, now);
        long first = Tenths * (long)Math.Round(start - Clock.OffsetSeconds);
        FrequencyHz = null;
        for (int at = 0; at < Tenths; at++)
        {
            if (means.FrequencyHz?[at] is { } hz)
            {
                Put(first + at, hz, means.SigmaHz?[at], now, sink);
            }
        }
    }

    public void Take(ReadingMessage reading, double now, ValueSink? sink)
    {
        Hear(reading, reading.State, now);
        if (now - _meansAt <= MinPatienceSeconds)
        {
            return;
        }

        // A lost message makes one interval look long, so the estimate rises only slowly.
        double uptime = reading.T ?? 0;
        if (uptime - _lastUptime is > 0 and var interval)
        {
            _readingIntervalSeconds = Math.Min(interval, 2 * _readingIntervalSeconds);
        }

        _lastUptime = uptime;
        IsDense = _readingIntervalSeconds < 0.15;
        Clock.NoteUptime(uptime, now);
        double time = reading.Utc?.ToUnix() ?? now;
        Clock.Compare(time, now);
        FrequencyHz = null;
        if (reading.FrequencyHz is { } hz)
        {
            _meanRocofHzPerSecond += ((reading.RocofHzS ?? 0) - _meanRocofHzPerSecond) / RocofReadings;
            double centre = time - Clock.OffsetSeconds + (reading.TCenter - uptime ?? 0);
            Put(Trace.TenthOf(centre), hz, reading.SigmaHz, now, sink);
        }
    }

    /// <summary>The firmware and older nodes do not state their nominal frequency, so what they measure must tell.</summary>
    public void GuessNominal(double hz)
    {
        double nominalHz = hz < 55 ? 50 : 60;
        bool isTelling = _facts.NominalHz == 0 || (Status?.NominalHz is null && State?.Name == "normal");
        if (isTelling && nominalHz != _facts.NominalHz)
        {
            Facts = _facts with { NominalHz = nominalHz };
        }
    }

    private void Hear(NodeMessage message, string? state, double now)
    {
        (_heardAt, _hasSaidGoodbye) = (now, false);
        State = state is null or "blocked" ? State : (state, now);

        // A stream can go over to test values before its status says so.
        if (message.Simulated && !_facts.IsSimulated)
        {
            Facts = _facts with { IsSimulated = true };
        }
    }

    private void Put(long tenth, double hz, double? sigmaHz, double now, ValueSink? sink)
    {
        FrequencyHz = hz;
        GuessNominal(hz);
        if (!Clock.IsSettled || Math.Abs(((double)tenth / Tenths) - now) > NodeClock.MaxLeadSeconds + 1)
        {
            return;
        }

        // A swing of amplitude A at 1 Hz has a ROCOF of up to 2πA. One reading a second sees the same part of it each time.
        double swingHz = IsDense ? 0 : Math.Abs(_meanRocofHzPerSecond) / (2 * Math.PI);
        _measuredAt = now;
        if (Trace.TryPut(tenth, hz, sigmaHz ?? 0, swingHz))
        {
            sink?.Invoke(this, tenth, hz, sigmaHz ?? double.NaN);
        }
    }
}
