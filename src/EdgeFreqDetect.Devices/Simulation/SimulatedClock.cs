namespace EdgeFreqDetect.Devices.Simulation;

/// <summary>
/// Time that passes only when a driver sleeps or uses the bus, with a busy Linux's delays. A run is therefore
/// the same on every machine. When paced, it is also held back to real time. Not thread-safe.
/// </summary>
internal sealed class SimulatedClock(SimulatedFaults faults, bool isPaced, TimeProvider time) : IClock
{
    private const long Second = 1_000_000_000;
    private const long PacingStep = 2_000_000;

    private readonly Random _random = new(2);
    private readonly DateTimeOffset _startUtc = time.GetUtcNow();
    private readonly long _startTimestamp = time.GetTimestamp();
    private long _nextStall = Second / 2;
    private long _nextPacing;

    public long Nanoseconds { get; private set; }

    public DateTimeOffset UtcNow => _startUtc.AddTicks(Nanoseconds / TimeSpan.NanosecondsPerTick);

    public void SleepUntil(long nanoseconds)
    {
        double latency =
            faults.JitterSeconds > 0 ? -faults.JitterSeconds * Second * Math.Log(1 - _random.NextDouble()) : 0;
        Spend(Math.Max(0, nanoseconds - Nanoseconds) + (long)latency);
        if (isPaced && Nanoseconds >= _nextPacing)
        {
            _nextPacing = Nanoseconds + PacingStep;
            double aheadMilliseconds = (Nanoseconds / 1e6) - time.GetElapsedTime(_startTimestamp).TotalMilliseconds;
            Thread.Sleep((int)Math.Max(0, aheadMilliseconds));
        }
    }

    /// <summary>Lets time pass in the processor, where the thread can be stalled.</summary>
    public void Spend(long nanoseconds)
    {
        Nanoseconds += nanoseconds;
        if (Nanoseconds >= _nextStall)
        {
            Nanoseconds += (long)(faults.StallSeconds * Second);
            _nextStall = (((_nextStall / Second) + 1) * Second) + _random.NextInt64(Second);
        }
    }

    /// <summary>Lets time pass on the wire, which nothing holds up.</summary>
    public void Shift(long nanoseconds) => Nanoseconds += nanoseconds;
}
