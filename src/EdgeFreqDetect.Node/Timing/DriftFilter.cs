namespace EdgeFreqDetect.Node.Timing;

/// <summary>
/// Learns how fast the sample clock runs, from how it drifts against the time of day. It is a Kalman filter on the offset
/// between the two and its rate. When NTP steps or slews the time, the offset starts afresh and the rate is kept.
/// </summary>
public sealed class DriftFilter
{
    /// <summary>How often to give it the time.</summary>
    public const double IntervalSeconds = 10;

    // A clock that may be this far off is kept by something as crude as systemd-timesyncd.
    private const double CoarseErrorSeconds = 0.01;

    // By timesyncd's bound this is one missed poll. The clock then runs on its own crystal, and has nothing to teach.
    private const double MaxErrorSeconds = 1.1;

    // An offset this far from the one expected is a correction of the time, and no drift.
    private const double CorrectionSeconds = 4 * 0.002;
    private const double CoarseCorrectionSeconds = 4 * CoarseErrorSeconds;

    // NTP wanders by about 2 ms, and stays off for some ten minutes. So 60 looks in a row are worth one.
    private const double FineLookVariance = 0.002 * 0.002 * 60;

    // timesyncd believes each single answer, and asks only every 34 minutes, which is 205 looks.
    private const double CoarseLookVariance = 0.01 * 0.01 * 205;

    // With the temperature, a crystal's rate moves by about 1 ppm in an hour.
    private const double RateVariancePerSecond = 1e-12 / 3600;

    // Before anything is known: as far off as a correction may be.
    private const double UnknownRateVariance = 1e-4;

    // A rate known to this is worth using. That takes half an hour, over which a slew too gentle to notice does little harm.
    private const double TrustedPpm = 2.4;

    // If the time needs correcting every few minutes for half an hour, it is the rate that is wrong.
    private const double CalmSeconds = 300;
    private const double MaxUnrestSeconds = 1800;

    private double _lookVariance = FineLookVariance;
    private double _offset;
    private double _rate;
    private double _offsetVariance;
    private double _covariance;
    private double _rateVariance = UnknownRateVariance;
    private double _lastSeconds;
    private double _restartedAt;
    private double _calmAt;
    private bool _hasOffset;
    private bool _isTrusted;

    /// <param name="known">What an earlier run learnt, if anything.</param>
    public DriftFilter(LearntCorrection? known)
    {
        if (known is not null)
        {
            _rate = (1 / (1 + (known.Ppm * 1e-6))) - 1;
            _rateVariance = Math.Pow(known.UncertaintyPpm * 1e-6, 2);
            _isTrusted = true;
        }
    }

    /// <summary>Null until it is worth using.</summary>
    public LearntCorrection? Correction => _isTrusted ? new(1e6 * ((1 / (1 + _rate)) - 1), UncertaintyPpm) : null;

    private double UncertaintyPpm => 1e6 * Math.Sqrt(_rateVariance);

    /// <summary>Takes the time by the sample clock, and by a synchronised one. Each may count from any start.</summary>
    /// <param name="sampleSeconds">By the sample clock.</param>
    /// <param name="trueSeconds">By the system's.</param>
    /// <param name="errorSeconds">How far off the system says that it may be.</param>
    public void Add(double sampleSeconds, double trueSeconds, double errorSeconds = 0)
    {
        if (errorSeconds > MaxErrorSeconds)
        {
            Hold(sampleSeconds);
            return;
        }

        bool isCoarse = errorSeconds >= CoarseErrorSeconds;
        _lookVariance = isCoarse ? CoarseLookVariance : FineLookVariance;
        double elapsed = Advance(sampleSeconds);
        double surprise = trueSeconds - sampleSeconds - _offset;
        double tolerance =
            (isCoarse ? CoarseCorrectionSeconds : CorrectionSeconds) + (3 * Math.Sqrt(_rateVariance) * elapsed);
        if (_hasOffset && Math.Abs(surprise) <= tolerance)
        {
            Learn(surprise);
            _isTrusted |= UncertaintyPpm <= TrustedPpm;
            _calmAt = sampleSeconds - _restartedAt > CalmSeconds ? sampleSeconds : _calmAt;
            return;
        }

        // A rate that is not trusted yet may itself come from a slew.
        if (_hasOffset && (!_isTrusted || sampleSeconds - _calmAt > MaxUnrestSeconds))
        {
            (_rate, _rateVariance, _isTrusted) = (0, UnknownRateVariance, false);
            _calmAt = sampleSeconds;
        }

        (_offset, _offsetVariance, _covariance) = (trueSeconds - sampleSeconds, _lookVariance, 0);
        (_restartedAt, _hasOffset) = (sampleSeconds, true);
    }

    /// <summary>Lets time pass with nothing to compare. The rate stays, and grows less certain.</summary>
    public void Hold(double sampleSeconds)
    {
        Advance(sampleSeconds);
        (_hasOffset, _calmAt) = (false, sampleSeconds);
    }

    private double Advance(double sampleSeconds)
    {
        double elapsed = sampleSeconds - _lastSeconds;
        _lastSeconds = sampleSeconds;
        _offset += _rate * elapsed;
        _offsetVariance += elapsed * ((2 * _covariance) + (elapsed * _rateVariance));
        _covariance += elapsed * _rateVariance;
        _rateVariance += elapsed * RateVariancePerSecond;
        return elapsed;
    }

    private void Learn(double surprise)
    {
        double offsetGain = _offsetVariance / (_offsetVariance + _lookVariance);
        double rateGain = _covariance / (_offsetVariance + _lookVariance);
        _offset += offsetGain * surprise;
        _rate += rateGain * surprise;
        _rateVariance -= rateGain * _covariance;
        _covariance *= 1 - offsetGain;
        _offsetVariance *= 1 - offsetGain;
    }
}
