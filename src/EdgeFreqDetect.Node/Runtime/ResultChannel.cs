namespace EdgeFreqDetect.Node.Runtime;

/// <summary>A reading, or else an event.</summary>
public readonly record struct Result(Reading Reading, DateTimeOffset? Utc, EventReport? Event = null)
{
    /// <summary>With a reading: where it lies in the waveform and in time.</summary>
    public FrameStamp Stamp { get; init; }

    /// <summary>With a reading: the alarms that are active, one to a bit.</summary>
    public ushort AlarmBits { get; init; }

    /// <summary>With a reading: whether the source timed it, and not the system's clock.</summary>
    public bool HasOwnTime { get; init; }

    public void WriteTo(IResultWriter writer)
    {
        if (Event is { } report)
        {
            writer.WriteEvent(report);
        }
        else
        {
            writer.WriteReading(Reading, Utc);
        }
    }
}

/// <summary>
/// Carries results from one thread to one other, with no lock, allocation or waiting. When the reader falls
/// behind, readings are dropped first, so that there is room left for events.
/// </summary>
/// <param name="mayWait">
/// Whether the writer waits for room instead, while this says so. For simulations that outrun real time.
/// </param>
public sealed class ResultChannel(Func<bool> mayWait)
{
    /// <summary>Half a minute of them. There is as much room again for events.</summary>
    public const int RoomForReadings = 2048;

    private const int Capacity = 2 * RoomForReadings;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(4);

    private readonly Result[] _slots = new Result[Capacity];
    private long _written;
    private long _read;
    private long _dropped;
    private volatile bool _isComplete;

    public long Dropped => Volatile.Read(ref _dropped);

    public void Add(in Result result)
    {
        while (_written - Volatile.Read(ref _read) >= (result.Event is null ? RoomForReadings : Capacity))
        {
            if (!mayWait())
            {
                Interlocked.Increment(ref _dropped);
                return;
            }

            Thread.Sleep(1);
        }

        _slots[_written % Capacity] = result;
        Volatile.Write(ref _written, _written + 1);
    }

    public void Complete() => _isComplete = true;

    /// <summary>
    /// Handles results until the writer is done. It polls, since a wake-up would make the writer take a lock.
    /// </summary>
    public void Drain(Action<Result> handle, Action whenIdle)
    {
        bool wasComplete = false;
        while (!wasComplete)
        {
            Thread.Sleep(PollInterval);
            wasComplete = _isComplete;
            while (_read < Volatile.Read(ref _written))
            {
                handle(_slots[_read % Capacity]);
                Volatile.Write(ref _read, _read + 1);
            }

            whenIdle();
        }
    }
}
