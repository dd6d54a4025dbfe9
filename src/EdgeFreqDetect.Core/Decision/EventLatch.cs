using EdgeFreqDetect.Core.Kernels;

namespace EdgeFreqDetect.Core.Decision;

/// <summary>Remembers what has been announced, so that each change is announced once and in pairs.</summary>
internal sealed class EventLatch(DetectorSettings settings, IDetectorListener listener)
{
    private readonly DropoutTimer _dropout = new(settings);
    private bool _hasSignal;

    /// <summary>The excursion in progress. It outlives a loss of signal, since no recovery was measured.</summary>
    public Side Excursion { get; private set; }

    public bool IsSignalLost { get; private set; }

    public void SignalAbsent(double timeSeconds)
    {
        if (_hasSignal)
        {
            _hasSignal = false;
            IsSignalLost = true;
            _dropout.Reset();
            Announce(EventKind.SignalLost, timeSeconds, double.NaN);
        }
    }

    public void PickedUp(Finding finding, double timeSeconds)
    {
        SignalPresent(timeSeconds, finding.FrequencyHz);
        if (Excursion != Side.Inside)
        {
            Announce(EventKind.Clear, timeSeconds, finding.FrequencyHz);
        }

        Excursion = finding.Side;
        _dropout.Reset();
        Announce(Excursion == Side.Under ? EventKind.Under : EventKind.Over, timeSeconds, finding);
    }

    public void Jumped(Finding finding, double timeSeconds) => Announce(EventKind.Jump, timeSeconds, finding);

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
            Announce(EventKind.Clear, timeSeconds, frequencyHz);
        }
    }

    private void SignalPresent(double timeSeconds, double frequencyHz)
    {
        _hasSignal = true;
        if (IsSignalLost)
        {
            IsSignalLost = false;
            Announce(EventKind.SignalRestored, timeSeconds, frequencyHz);
        }
    }

    private void Announce(EventKind kind, double timeSeconds, Finding finding) => listener.OnEvent(new FrequencyEvent
    {
        Kind = kind,
        TimeSeconds = timeSeconds,
        FrequencyHz = finding.FrequencyHz,
        WindowCycles = finding.WindowCycles,
        PValue = finding.PValue,
        OnsetSeconds = Maths.Max(0, timeSeconds - (finding.CyclesSinceOnset / settings.CycleHz)),
        SizeHz = finding.SizeHz,
    });

    private void Announce(EventKind kind, double timeSeconds, double frequencyHz) =>
        listener.OnEvent(new FrequencyEvent { Kind = kind, TimeSeconds = timeSeconds, FrequencyHz = frequencyHz });
}
