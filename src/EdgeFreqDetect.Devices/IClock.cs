namespace EdgeFreqDetect.Devices;

/// <summary>The time that a driver lives by, so that tests can supply their own.</summary>
public interface IClock
{
    /// <summary>Monotonic time, on the same scale as the timestamps of data-ready edges.</summary>
    long Nanoseconds { get; }

    /// <summary>The time of day.</summary>
    DateTimeOffset UtcNow { get; }

    /// <summary>Blocks until <see cref="Nanoseconds"/> has reached a value.</summary>
    void SleepUntil(long nanoseconds);
}
