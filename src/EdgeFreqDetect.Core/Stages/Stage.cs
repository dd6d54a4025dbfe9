using System;
using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Core;

/// <summary>
/// A limit with a definite time delay, as in a relay. Give it every reading. It changes state only on a measured one.
/// Not thread-safe.
/// </summary>
public sealed class Stage
{
    private const double HysteresisHz = 0.01;
    private const double RocofHysteresisShare = 0.1;
    private const double ClearSeconds = 0.2;

    // The timer runs on through a fault or a lost sample, but not through a longer blindness.
    private const double MaxBlindSeconds = 0.5;

    // A window and a half on, the first and last windows share no sample, and so no phase jump.
    private const double MinWaitWindows = 1.5;

    // Of half a window. A step in its first few samples does not block it, so the timer cannot start at its very start.
    private const double HeadStartShare = 0.6;

    private readonly StageKind _kind;
    private readonly double _limit;
    private readonly double _delaySeconds;
    private readonly double _sigmas;
    private readonly double _cycleSeconds;
    private readonly double _windowSeconds;
    private readonly RocofMeter? _rocof;
    private bool _isTiming;
    private double _sinceSeconds;
    private double _headStartSeconds;
    private double _lastMeasuredSeconds;
    private bool _wasBlind;

    /// <param name="kind">What is limited.</param>
    /// <param name="limit">In Hz, or in Hz/s for ROCOF.</param>
    /// <param name="delaySeconds">How long the limit must be exceeded.</param>
    /// <param name="detector">The settings of the detector that gives the readings.</param>
    /// <exception cref="ArgumentOutOfRangeException">The limit is not positive, or the delay is negative.</exception>
    public Stage(StageKind kind, double limit, double delaySeconds, DetectorSettings detector)
    {
        (detector ?? throw new ArgumentNullException(nameof(detector))).Validate();
        if (double.IsNaN(limit) || limit <= 0)
        {
            throw new ArgumentOutOfRangeException(nameof(limit), "The limit must be positive.");
        }

        if (double.IsNaN(delaySeconds) || delaySeconds < 0)
        {
            throw new ArgumentOutOfRangeException(nameof(delaySeconds), "The delay must be 0 or more.");
        }

        _kind = kind;
        _limit = limit;
        _delaySeconds = delaySeconds;
        _sigmas = Quantiles.Normal(detector.Alpha);
        _cycleSeconds = 1 / detector.NominalHz;
        _windowSeconds = detector.WindowCycles / detector.NominalHz;
        _rocof = kind == StageKind.Rocof ? new RocofMeter(detector) : null;
    }

    /// <summary>Whether the limit has been exceeded for the delay, and has not cleared since.</summary>
    public bool IsTripped { get; private set; }

    /// <summary>While it is timing toward a trip, when its delay began. Otherwise NaN.</summary>
    public double PickedUpSeconds => _isTiming && !IsTripped ? _sinceSeconds - _headStartSeconds : double.NaN;

    /// <summary>The delay that holds where a shorter one was asked for, so that a phase jump cannot trip it.</summary>
    public double LeastDelaySeconds => MinWaitWindows * _windowSeconds;

    /// <summary>The rate that a ROCOF stage has measured. Otherwise NaN.</summary>
    public double RocofHzPerSecond => _rocof == null ? double.NaN : _rocof.HzPerSecond;

    /// <summary>Takes a reading. True if the stage has just tripped or cleared.</summary>
    public bool Update(Reading reading)
    {
        _rocof?.Add(reading);
        if (!reading.IsMeasured || (_rocof != null && double.IsNaN(_rocof.HzPerSecond)))
        {
            _isTiming &= reading.TimeSeconds - _lastMeasuredSeconds <= MaxBlindSeconds + _windowSeconds;
            _wasBlind = true;
            return false;
        }

        _lastMeasuredSeconds = reading.TimeSeconds;
        if (_rocof != null)
        {
            return Time(
                reading,
                Maths.Abs(_rocof.HzPerSecond) - _limit,
                _rocof.SigmaHzPerSecond,
                RocofHysteresisShare * _limit
            );
        }

        double excessHz = _kind == StageKind.Over ? reading.FrequencyHz - _limit : _limit - reading.FrequencyHz;
        return Time(reading, excessHz, reading.SigmaHz, HysteresisHz);
    }

    /// <summary>Trips it with no delay, to go on from where an earlier run stopped.</summary>
    public void Trip()
    {
        IsTripped = true;
        _isTiming = false;
    }

    private bool Time(Reading reading, double excess, double sigma, double hysteresis)
    {
        // Starting the timer and tripping take significance at alpha. In between, being beyond the limit will do.
        bool isSignificant = excess > _sigmas * sigma;
        bool isBeyond = _isTiming ? excess > 0 : isSignificant;
        if (!_isTiming)
        {
            _sinceSeconds = reading.CenterSeconds;
            _headStartSeconds = HeadStartSeconds(reading, excess);
        }

        _isTiming = IsTripped ? excess < -hysteresis : isBeyond;
        _wasBlind = false;

        // In interference the readings' window is longer than the one that was set. A resampler's delay makes any look
        // longer, but by under a cycle.
        double lagSeconds = reading.TimeSeconds - reading.CenterSeconds;
        double windowSeconds = Maths.Max(_windowSeconds, (2 * lagSeconds) - _cycleSeconds);
        double delaySeconds = IsTripped ? ClearSeconds : _delaySeconds - _headStartSeconds;
        double waitSeconds = Maths.Max(delaySeconds, MinWaitWindows * windowSeconds);
        bool hasWaited = _isTiming && reading.TimeSeconds - _sinceSeconds >= waitSeconds;
        if (!hasWaited || (!IsTripped && !isSignificant))
        {
            return false;
        }

        IsTripped = !IsTripped;
        _isTiming = false;
        return true;
    }

    // A large step blocks the windows that hold it. If the first one after it is beyond the limit from end to end, the
    // limit was crossed before its middle.
    private double HeadStartSeconds(Reading reading, double excessHz)
    {
        double halfWindowSeconds = reading.TimeSeconds - reading.CenterSeconds;
        bool isStep = _wasBlind && _rocof == null && excessHz > Maths.Abs(reading.RocofHzPerSecond) * halfWindowSeconds;
        return isStep ? HeadStartShare * halfWindowSeconds : 0;
    }
}
