namespace EdgeFreqDetect.Devices;

/// <summary>How evenly conversions came, by the system's clock. Not thread-safe.</summary>
internal sealed class TimingStatistics
{
    private long? _previous;
    private long _count;
    private double _meanNanoseconds;
    private double _squaredDeviations;

    public double RateHz => 1e9 / _meanNanoseconds;

    /// <summary>The RMS error of one conversion's time. An interval holds two such errors.</summary>
    public double JitterSeconds => Math.Sqrt(_squaredDeviations / _count / 2) * 1e-9;

    /// <summary>Starts over, so that the next interval is not measured across a fault.</summary>
    public void Interrupt() => _previous = null;

    public void Add(long nanoseconds)
    {
        if (nanoseconds - _previous is { } interval)
        {
            double deviation = interval - _meanNanoseconds;
            _meanNanoseconds += deviation / ++_count;
            _squaredDeviations += deviation * (interval - _meanNanoseconds);
        }

        _previous = nanoseconds;
    }
}
