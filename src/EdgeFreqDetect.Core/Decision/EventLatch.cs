namespace EdgeFreqDetect.Core.Decision;

/// <summary>Remembers what has been announced, so that each change is announced once and in pairs.</summary>
internal sealed class EventLatch(DetectorSettings settings, IDetectorListener listener)
{
    /// <summary>A gap or an undervoltage this long is a loss of signal.</summary>
    public const double MaxOutageSeconds = 1;

    // A reading this far outside the band, as a share of nominal, is never called normal.
    private const double GrossDeviation = 0.005;
    private const double GrossSigmas = 5;

    /// <summary>The excursion in progress. It outlives a loss of signal, since no recovery was measured.</summary>
    public Side Excursion;

    public bool IsSignalLost;

    private readonly DropoutTimer _dropout = new(settings);
    private readonly double _nominalHz = settings.NominalHz;
    private readonly double _cycleHz = settings.CycleHz;
    private readonly double _deadbandHz = settings.DeadbandHz;
    private readonly double _grossHz = GrossDeviation * settings.NominalHz;
    private bool _hasSignal;

    public void SignalAbsent(double timeSeconds)
    {
        if (_hasSignal)
        {
            _hasSignal = false;
            IsSignalLost = true;
            _dropout.Reset();
            listener.OnEvent(new FrequencyEvent(EventKind.SignalLost, timeSeconds, double.NaN));
        }
    }

    public void PickedUp(in Finding finding, double timeSeconds)
    {
        SignalPresent(timeSeconds, finding.FrequencyHz);
        if (Excursion != Side.Inside)
        {
            listener.OnEvent(new FrequencyEvent(EventKind.Clear, timeSeconds, finding.FrequencyHz));
        }

        Excursion = finding.Side;
        _dropout.Reset();
        Announce(Excursion == Side.Under ? EventKind.Under : EventKind.Over, timeSeconds, finding);
    }

    public void Jumped(in Finding finding, double timeSeconds) => Announce(EventKind.Jump, timeSeconds, finding);

    public void Measured(Side verdict, double timeSeconds, double frequencyHz, double sigmaHz)
    {
        SignalPresent(timeSeconds, frequencyHz);
        if (Excursion == Side.Inside || verdict == Excursion)
        {
            _dropout.Reset();
        }
        else if (_dropout.Update(Excursion, frequencyHz, sigmaHz))
        {
            Excursion = Side.Inside;
            listener.OnEvent(new FrequencyEvent(EventKind.Clear, timeSeconds, frequencyHz));
        }
    }

    /// <summary>Whether a frequency is far outside the band, with no excursion on that side announced yet.</summary>
    public bool IsUnconfirmed(double frequencyHz, double sigmaHz)
    {
        double deviationHz = frequencyHz - _nominalHz;
        double excessHz = (deviationHz < 0 ? -deviationHz : deviationHz) - _deadbandHz;
        return excessHz > _grossHz && excessHz > GrossSigmas * sigmaHz && (int)Excursion * deviationHz <= 0;
    }

    /// <summary>
    /// Whether a short window is twice as far outside the band, while none is in progress. It is ahead of the reading,
    /// which it makes doubtful.
    /// </summary>
    public bool IsOvertaken(in Verdict verdict) =>
        Excursion == Side.Inside && verdict.ExcessHz > 2 * _grossHz && verdict.ExcessHz > GrossSigmas * verdict.SigmaHz;

    private void SignalPresent(double timeSeconds, double frequencyHz)
    {
        _hasSignal = true;
        if (IsSignalLost)
        {
            IsSignalLost = false;
            listener.OnEvent(new FrequencyEvent(EventKind.SignalRestored, timeSeconds, frequencyHz));
        }
    }

    private void Announce(EventKind kind, double timeSeconds, in Finding finding)
    {
        double onsetSeconds = timeSeconds - (finding.CyclesSinceOnset / _cycleHz);
        listener.OnEvent(new FrequencyEvent(kind, timeSeconds, finding, onsetSeconds > 0 ? onsetSeconds : 0));
    }
}
