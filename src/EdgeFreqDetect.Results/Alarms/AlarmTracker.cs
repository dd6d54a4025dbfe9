namespace EdgeFreqDetect.Results.Alarms;

/// <summary>
/// Keeps the active alarms, and gives each clear the account of what it ends. One thread gives it every reading and
/// event, with no lock or allocation. Any thread may ask what is <see cref="Active"/>.
/// </summary>
public sealed class AlarmTracker
{
    private readonly Slot[] _slots;
    private readonly RocofMeter _rocof;
    private readonly double _minPulseSeconds;

    // What other threads see. The version is odd while that is being written.
    private readonly ActiveAlarm?[] _published;
    private int _version;
    private bool _hasChanged;

    /// <param name="detector">The settings of the detector that gives the readings.</param>
    /// <param name="pins">The pins of the excursions.</param>
    /// <param name="stages">One blank alarm for each stage.</param>
    public AlarmTracker(DetectorSettings detector, OutputSettings pins, IEnumerable<ActiveAlarm> stages)
    {
        ActiveAlarm[] excursions =
        [
            new(Names.Under, StageKind.Under, IsStage: false, pins.UnderPin),
            new(Names.Over, StageKind.Over, IsStage: false, pins.OverPin),
        ];
        _slots = [.. excursions.Concat(stages).Select(blank => new Slot(blank))];
        _published = new ActiveAlarm?[_slots.Length];
        _rocof = new RocofMeter(detector);
        _minPulseSeconds = pins.MinPulseSeconds;
    }

    /// <summary>Bit 0 for under, 1 for over, and then one for each stage. For the thread that gives the readings.</summary>
    public ushort Bits
    {
        get
        {
            int bits = 0;
            for (int at = 0; at < _slots.Length; at++)
            {
                bits |= _slots[at].Alarm is null ? 0 : 1 << at;
            }

            return (ushort)bits;
        }
    }

    /// <summary>As of the last <see cref="Publish"/>.</summary>
    public ActiveAlarm[] Active()
    {
        var wait = new SpinWait();
        while (true)
        {
            int version = Volatile.Read(ref _version);
            ActiveAlarm[] active = Array.Exists(_published, alarm => alarm.HasValue)
                ? [.. _published.OfType<ActiveAlarm>()]
                : [];
            Interlocked.MemoryBarrier();
            if (version % 2 == 0 && version == Volatile.Read(ref _version))
            {
                return active;
            }

            wait.SpinOnce();
        }
    }

    public void Follow(in Reading reading)
    {
        _rocof.Add(reading);
        foreach (Slot slot in _slots)
        {
            if (slot.Alarm is { IsHeld: false } open)
            {
                slot.Alarm = open.After(reading.FrequencyHz, _rocof.HzPerSecond);
                _hasChanged = true;
            }
        }
    }

    /// <summary>Follows an event. A clear comes back with what it has ended.</summary>
    /// <param name="report">Any event.</param>
    /// <param name="nowSeconds">The time by which the pins are driven.</param>
    public EventReport Follow(in EventReport report, double nowSeconds)
    {
        foreach (Slot slot in _slots)
        {
            bool isOfStage = slot.Blank.IsStage && slot.Blank.Name == report.Stage;
            bool opens = slot.Blank.IsStage ? isOfStage && !report.IsClear : report.Kind == slot.Blank.Name;
            bool closes = slot.Blank.IsStage ? isOfStage && report.IsClear : report.Kind == Names.Clear;
            if (opens)
            {
                ActiveAlarm started = slot.Blank with { StartSeconds = report.TimeSeconds, StartUtc = report.Utc };
                slot.Alarm = started.After(report.FrequencyHz, _rocof.HzPerSecond);
                slot.HeldUntilSeconds = slot.Blank.Pin is null ? 0 : nowSeconds + _minPulseSeconds;
                _hasChanged = true;
            }
            else if (closes && slot.Alarm is { IsHeld: false } open)
            {
                slot.Alarm = open with { IsHeld = true };
                _hasChanged = true;
                return report with { Ended = open };
            }
        }

        return report;
    }

    /// <summary>Shows the changes to other threads. Call it when the pins have been driven, with the same time.</summary>
    public void Publish(double nowSeconds)
    {
        foreach (Slot slot in _slots)
        {
            if (slot.Alarm is { IsHeld: true } && nowSeconds >= slot.HeldUntilSeconds)
            {
                slot.Alarm = null;
                _hasChanged = true;
            }
        }

        if (!_hasChanged)
        {
            return;
        }

        _hasChanged = false;
        Interlocked.Increment(ref _version);
        for (int at = 0; at < _slots.Length; at++)
        {
            _published[at] = _slots[at].Alarm;
        }

        Interlocked.Increment(ref _version);
    }

    private sealed class Slot(ActiveAlarm blank)
    {
        public ActiveAlarm Blank => blank;

        public ActiveAlarm? Alarm { get; set; }

        public double HeldUntilSeconds { get; set; }
    }
}
