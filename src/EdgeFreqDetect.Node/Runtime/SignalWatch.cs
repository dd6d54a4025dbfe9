namespace EdgeFreqDetect.Node.Runtime;

/// <summary>
/// Stands between a node's detector and its pipeline. The detector announces only the loss of a signal that it has had,
/// and takes a 50 Hz grid for a 60 Hz one in great trouble. A node that nobody watches must say in both cases that it is
/// blind. It allocates nothing, and its properties may be read from any thread.
/// </summary>
public sealed class SignalWatch(DetectorSettings settings, IDetectorListener next) : IDetectorListener
{
    private const double BlindSeconds = 3;

    // Well beyond what a grid strays in service, and far short of the other nominal frequency.
    private const double OtherMainsShare = 0.03;

    // After a start or a disturbance, a window has to fill before there can be a reading.
    private readonly double _limitSeconds = BlindSeconds + (settings.WindowCycles / settings.NominalHz);

    private FrequencyEvent? _heldBack;
    private double _seenAtSeconds;
    private bool _isLost;
    private volatile bool _isBlind;
    private volatile bool _hasSeenGrid;
    private volatile BlockReason _reason;

    /// <summary>Whether nothing has been measured for some seconds.</summary>
    public bool IsBlind => _isBlind;

    /// <summary>Until it has, being blind is more likely the fault of the settings or the wiring than of the grid.</summary>
    public bool HasSeenGrid => _hasSeenGrid;

    /// <summary>Why the newest reading was blocked, if it was.</summary>
    public BlockReason Reason => _reason;

    /// <summary>Whether this is a 50 Hz grid where 60 Hz is set, or the other way round.</summary>
    public static bool IsOtherMains(double frequencyHz, double nominalHz) =>
        nominalHz is 50 or 60 && Math.Abs((frequencyHz / (nominalHz == 50 ? 60 : 50)) - 1) < OtherMainsShare;

    public void OnEvent(FrequencyEvent frequencyEvent)
    {
        switch (frequencyEvent.Kind)
        {
            case EventKind.SignalLost:
                Lose(frequencyEvent.TimeSeconds);
                break;
            case EventKind.Clear when _heldBack is not null:
                _heldBack = null;
                break;
            case EventKind.Under or EventKind.Over when IsWrongNominal(frequencyEvent.FrequencyHz):
                _heldBack = frequencyEvent;
                break;
            case EventKind.SignalRestored when !IsWrongNominal(frequencyEvent.FrequencyHz):
                See(frequencyEvent.TimeSeconds, frequencyEvent.FrequencyHz);
                break;
            case not EventKind.SignalRestored when !IsWrongNominal(frequencyEvent.FrequencyHz):
                See(frequencyEvent.TimeSeconds, frequencyEvent.FrequencyHz);
                next.OnEvent(frequencyEvent);
                break;
        }
    }

    public void OnReading(Reading reading)
    {
        reading = IsWrongNominal(reading.FrequencyHz) ? Blocked(reading) : reading;
        if (reading.IsMeasured)
        {
            See(reading.TimeSeconds, reading.FrequencyHz);
        }

        _reason = reading.Reason;
        _isBlind = reading.TimeSeconds - _seenAtSeconds > _limitSeconds;
        if (_isBlind)
        {
            Lose(reading.TimeSeconds);
        }

        next.OnReading(reading);
    }

    private static Reading Blocked(in Reading reading) =>
        reading with
        {
            State = GridState.Blocked,
            Reason = BlockReason.Implausible,
            FrequencyHz = double.NaN,
            SigmaHz = double.NaN,
            RocofHzPerSecond = double.NaN,
            Exceeds = false,
        };

    // Only from the start. Once any other frequency has been seen, a grid that gets this far is an island in trouble.
    private bool IsWrongNominal(double frequencyHz) => !_hasSeenGrid && IsOtherMains(frequencyHz, settings.NominalHz);

    private void Lose(double seconds)
    {
        if (!_isLost)
        {
            _isLost = true;
            Announce(EventKind.SignalLost, seconds, double.NaN);
        }
    }

    private void See(double seconds, double frequencyHz)
    {
        (_seenAtSeconds, _hasSeenGrid) = (seconds, true);
        if (_isLost)
        {
            _isLost = false;
            Announce(EventKind.SignalRestored, seconds, frequencyHz);
        }

        // It was a true excursion after all, and the detector will not announce it again.
        if (_heldBack is { } excursion)
        {
            _heldBack = null;
            next.OnEvent(excursion with { TimeSeconds = seconds });
        }
    }

    private void Announce(EventKind kind, double seconds, double frequencyHz) =>
        next.OnEvent(
            new FrequencyEvent
            {
                Kind = kind,
                TimeSeconds = seconds,
                FrequencyHz = frequencyHz,
            }
        );
}
