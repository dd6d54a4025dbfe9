namespace EdgeFreqDetect.Core;

/// <summary>The result for one nominal cycle. Immutable.</summary>
public readonly struct Reading
{
    // Named fields, so that the constructors make no calls, which an interpreter pays dearly for.
    private readonly double _timeSeconds;
    private readonly double _centerSeconds;
    private readonly GridState _state;
    private readonly double _frequencyHz;
    private readonly double _sigmaHz;
    private readonly double _rocofHzPerSecond;
    private readonly bool _exceeds;
    private readonly BlockReason _reason;
    private readonly Veto _heldBy;

    /// <summary>A measured reading.</summary>
    internal Reading(
        double timeSeconds,
        double centerSeconds,
        Side excursion,
        double frequencyHz,
        double sigmaHz,
        double rocofHzPerSecond,
        bool exceeds,
        Veto heldBy
    )
    {
        _timeSeconds = timeSeconds;
        _centerSeconds = centerSeconds;
        _state =
            excursion == Side.Inside ? GridState.Normal
            : excursion == Side.Under ? GridState.Under
            : GridState.Over;
        _frequencyHz = frequencyHz;
        _sigmaHz = sigmaHz;
        _rocofHzPerSecond = rocofHzPerSecond;
        _exceeds = exceeds;
        _heldBy = heldBy;
    }

    /// <summary>A blocked reading, or with no reason one that has no signal.</summary>
    internal Reading(double timeSeconds, double centerSeconds, BlockReason reason, Veto heldBy = Veto.None)
    {
        _timeSeconds = timeSeconds;
        _centerSeconds = centerSeconds;
        _state = reason == BlockReason.None ? GridState.NoSignal : GridState.Blocked;
        _reason = reason;
        _heldBy = heldBy;
        _frequencyHz = _sigmaHz = _rocofHzPerSecond = double.NaN;
    }

    /// <summary>Seconds from the first sample to the newest one in the window.</summary>
    public double TimeSeconds
    {
        get => _timeSeconds;
        init => _timeSeconds = value;
    }

    /// <summary>The middle of the window: the instant that <see cref="FrequencyHz"/> describes.</summary>
    public double CenterSeconds
    {
        get => _centerSeconds;
        init => _centerSeconds = value;
    }

    /// <summary>The state after persistence and hysteresis.</summary>
    public GridState State
    {
        get => _state;
        init => _state = value;
    }

    /// <summary>The maximum-likelihood frequency; NaN unless <see cref="IsMeasured"/>.</summary>
    public double FrequencyHz
    {
        get => _frequencyHz;
        init => _frequencyHz = value;
    }

    /// <summary>Standard deviation of <see cref="FrequencyHz"/>; NaN unless <see cref="IsMeasured"/>.</summary>
    public double SigmaHz
    {
        get => _sigmaHz;
        init => _sigmaHz = value;
    }

    /// <summary>Rate of change of frequency; NaN unless <see cref="IsMeasured"/>.</summary>
    public double RocofHzPerSecond
    {
        get => _rocofHzPerSecond;
        init => _rocofHzPerSecond = value;
    }

    /// <summary>The bare verdict of the test on this window; false unless <see cref="IsMeasured"/>.</summary>
    public bool Exceeds
    {
        get => _exceeds;
        init => _exceeds = value;
    }

    /// <summary>
    /// Why the state is <see cref="GridState.Blocked"/>; <see cref="BlockReason.None"/> in any other state.
    /// </summary>
    public BlockReason Reason
    {
        get => _reason;
        init => _reason = value;
    }

    /// <summary>
    /// Why no event has been raised, although the test exceeds on this window or on another. A blocked reading may have
    /// one too.
    /// </summary>
    public Veto HeldBy
    {
        get => _heldBy;
        init => _heldBy = value;
    }

    /// <summary>Whether the window gave a measurement.</summary>
    public bool IsMeasured => State != GridState.NoSignal && State != GridState.Blocked;

    /// <summary>
    /// For people, such as "3.200 s: Under, 49.9290 Hz ± 0.0005 Hz" or "1.620 s: Blocked (Disturbance)".
    /// </summary>
    public override string ToString()
    {
        string start = Printing.Seconds(TimeSeconds) + ": " + State.ToString();
        if (IsMeasured)
        {
            return start + ", " + Printing.Hertz(FrequencyHz) + " ± " + Printing.Hertz(SigmaHz);
        }

        return Reason == BlockReason.None ? start : start + " (" + Reason.ToString() + ")";
    }
}
