using System.Collections.Immutable;
using Microsoft.Extensions.Logging;

namespace EdgeFreqDetect.Node.Supervision;

/// <summary>
/// Knows every thread and every part of a node. It gathers their problems, and logs each once when it starts and once
/// when it ends. Parts and threads are added on the main thread, and any thread may ask about them.
/// </summary>
public sealed partial class Supervisor(TimeProvider time, ILogger log)
{
    // A card that has lost everything must not swell the status.
    private const int MaxDamageNotes = 20;

    private readonly List<Worker> _workers = [];
    private ImmutableArray<WatchedPart> _parts = [];
    private ImmutableArray<string> _damage = [];

    /// <summary>Each part that this node has, and how many problems it has had.</summary>
    public IEnumerable<(Part Part, long Problems)> Counts => _parts.Select(watched => (watched.Part, watched.Count));

    public IReadOnlyList<string> Damage => _damage;

    /// <summary>Whether a thread has ended with an exception. No piece of a <see cref="Duty"/> can do that to it.</summary>
    public bool HasLostThread => _workers.Exists(worker => worker.HasFailed);

    /// <summary>Adds a way in which a part can fail. It is asked often, and from any thread.</summary>
    public void Watch(Part part, Func<Problem?> findProblem)
    {
        WatchedPart? watched = _parts.FirstOrDefault(known => known.Part == part);
        if (watched is null)
        {
            watched = new WatchedPart(part);
            _parts = _parts.Add(watched);
        }

        watched.Finders = watched.Finders.Add(findProblem);
    }

    public Duty NewDuty(Part part)
    {
        var duty = new Duty(part, time);
        Watch(part, () => duty.Problem);
        return duty;
    }

    public Worker Start(string name, Action work, ThreadPriority priority = ThreadPriority.Normal)
    {
        var worker = new Worker(name, work, priority);
        _workers.Add(worker);
        return worker;
    }

    /// <summary>Reports a stored file that is not as it was written. Any thread may call it.</summary>
    public void NoteDamage(string what)
    {
        LogDamage(log, what);
        ImmutableInterlocked.Update(ref _damage, notes => notes.Length < MaxDamageNotes ? notes.Add(what) : notes);
    }

    public Problem[] Problems()
    {
        Problem[] problems = [];
        foreach (WatchedPart watched in _parts)
        {
            problems = watched.Find() is { } problem ? [.. problems, problem] : problems;
        }

        return problems;
    }

    public void LogChanges()
    {
        foreach (WatchedPart watched in _parts)
        {
            Problem? before = watched.Logged;
            watched.Logged = watched.Find();
            if (watched.Logged is { } now && before?.IsLike(now) != true)
            {
                watched.Count++;
                LogFailure(log, watched.Part.Noun, now.Cause);
            }
            else if (watched.Logged is null && before is not null)
            {
                LogRecovery(log, watched.Part.Noun);
            }
        }
    }

    public void ThrowIfThreadLost() => _workers.ForEach(worker => worker.ThrowIfFailed());

    [LoggerMessage(LogLevel.Warning, "{Part} has failed: {Cause}")]
    private static partial void LogFailure(ILogger log, string part, string cause);

    [LoggerMessage(LogLevel.Information, "{Part} works again")]
    private static partial void LogRecovery(ILogger log, string part);

    [LoggerMessage(LogLevel.Warning, "{What}")]
    private static partial void LogDamage(ILogger log, string what);

    private sealed class WatchedPart(Part part)
    {
        public Part Part => part;

        public ImmutableArray<Func<Problem?>> Finders { get; set; } = [];

        public Problem? Logged { get; set; }

        public long Count { get; set; }

        public Problem? Find()
        {
            foreach (Func<Problem?> find in Finders)
            {
                if (find() is { } problem)
                {
                    return problem;
                }
            }

            return null;
        }
    }
}
