namespace EdgeFreqDetect.Node.Supervision;

/// <summary>
/// One thread's work for one part of a node. A piece of it that fails stops nothing: the failure shows until a later
/// piece succeeds. So does a piece that never ends. Any thread may ask for the <see cref="Problem"/>.
/// </summary>
public sealed class Duty
{
    private const long Idle = long.MinValue;
    private const int MaxWorkSeconds = 5;

    // A failure that is over at once still shows for this long. So it is seen, and a run of them is logged as one.
    private static readonly TimeSpan LapseTime = TimeSpan.FromSeconds(3);

    private readonly Part _part;
    private readonly TimeProvider _time;
    private volatile Problem? _failure;
    private volatile Problem? _lapse;
    private long _lapsedAt;
    private long _begunAt = Idle;

    internal Duty(Part part, TimeProvider time)
    {
        (_part, _time) = (part, time);
        WhenStuck = new Problem(part, $"it has been stuck for over {MaxWorkSeconds} s");
    }

    public Problem WhenStuck { get; set; }

    /// <summary>Null while all is well.</summary>
    public Problem? Problem
    {
        get
        {
            long begunAt = Volatile.Read(ref _begunAt);
            bool isStuck = begunAt != Idle && _time.GetElapsedTime(begunAt).TotalSeconds > MaxWorkSeconds;
            bool hasJustLapsed = _time.GetElapsedTime(Volatile.Read(ref _lapsedAt)) < LapseTime;
            return _failure ?? (isStuck ? WhenStuck : null) ?? (hasJustLapsed ? _lapse : null);
        }
    }

    /// <summary>Does a piece of work, and lets no exception out. False if it failed.</summary>
    public bool Try<T>(Action<T> work, T argument)
    {
        Begin();
        try
        {
            work(argument);
            End(failure: null);
            return true;
        }
        catch (Exception failure)
        {
            NoteLapse(CauseOf(failure));
            End(_lapse);
            return false;
        }
    }

    public bool Try(Action work) => Try(static work => work(), work);

    /// <summary>With <see cref="End"/>, for work that <see cref="Try(Action)"/> cannot wrap.</summary>
    public void Begin() => Volatile.Write(ref _begunAt, _time.GetTimestamp());

    public void End(Problem? failure)
    {
        _failure = failure;
        Volatile.Write(ref _begunAt, Idle);
    }

    /// <summary>Notes something that was lost, while the work goes on. Any thread may call it.</summary>
    public void NoteLapse(string cause)
    {
        Volatile.Write(ref _lapsedAt, _time.GetTimestamp());
        _lapse = new Problem(_part, cause);
    }

    /// <summary>An exception in words for an operator.</summary>
    public static string CauseOf(Exception failure) =>
        failure switch
        {
            // This is how .NET reports EFBIG, with a message about a parameter.
            ArgumentOutOfRangeException when failure.Message.Contains("file length", StringComparison.Ordinal) =>
                "a file has reached the size limit of this process or file system",
            IOException or UnauthorizedAccessException or InvalidDataException or InputException => failure.Message,
            _ => $"an unexpected {failure.GetType().Name}: {failure.Message}",
        };
}
