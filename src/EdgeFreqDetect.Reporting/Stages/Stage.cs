using EdgeFreqDetect.Core;
using EdgeFreqDetect.Core.Decision;

namespace EdgeFreqDetect.Reporting.Stages;

/// <summary>Times one stage on the detector's readings. It changes state only on a measured reading.</summary>
internal sealed class Stage(StageSettings settings, DetectorSettings detector)
{
    private const double HysteresisHz = 0.01;
    private const double RocofHysteresisShare = 0.1;
    private const double ClearSeconds = 0.2;

    // The timer runs on through a fault or a lost sample, but not through a longer blindness.
    private const double MaxBlindSeconds = 0.5;

    private readonly double _sigmas = Quantiles.Normal(detector.Alpha);
    private readonly double _windowSeconds = detector.WindowCycles / detector.NominalHz;
    private readonly RocofAverager? _rocof = settings.Kind == StageKind.Rocof ? new RocofAverager(detector) : null;
    private double? _sinceSeconds;
    private double _lastMeasuredSeconds;

    public StageSettings Settings => settings;

    public bool IsTripped { get; private set; }

    public double? RocofHzPerSecond => _rocof?.HzPerSecond;

    /// <summary>Takes a reading. True if the stage has just tripped or cleared.</summary>
    public bool Update(in Reading reading)
    {
        _rocof?.Add(reading);
        (double excess, double sigma, double hysteresis) = _rocof is null
            ? ((settings.Kind == StageKind.Over ? 1 : -1) * (reading.FrequencyHz - settings.Limit), reading.SigmaHz, HysteresisHz)
            : (Math.Abs(_rocof.HzPerSecond) - settings.Limit, _rocof.SigmaHzPerSecond, RocofHysteresisShare * settings.Limit);
        if (double.IsNaN(excess))
        {
            _sinceSeconds = reading.TimeSeconds - _lastMeasuredSeconds > MaxBlindSeconds + _windowSeconds ? null : _sinceSeconds;
            return false;
        }

        _lastMeasuredSeconds = reading.TimeSeconds;

        // Starting the timer and tripping take significance at alpha. In between, being beyond the limit will do.
        double margin = _sinceSeconds is null ? _sigmas * sigma : 0;
        bool isChanging = IsTripped ? excess < -hysteresis : excess > margin;
        _sinceSeconds = isChanging ? _sinceSeconds ?? reading.CenterSeconds : null;

        // A window and a half on, the first and last windows share no sample, and so no phase jump.
        double waitSeconds = Math.Max(IsTripped ? ClearSeconds : settings.DelaySeconds, 1.5 * _windowSeconds);
        if (!(reading.TimeSeconds - _sinceSeconds >= waitSeconds) || (!IsTripped && excess <= _sigmas * sigma))
        {
            return false;
        }

        IsTripped = !IsTripped;
        _sinceSeconds = null;
        return true;
    }
}
