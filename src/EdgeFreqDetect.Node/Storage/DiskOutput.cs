using System.Collections.Concurrent;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Supervision;

namespace EdgeFreqDetect.Node.Storage;

/// <summary>
/// An output that queues things on the recorder's thread, and has a thread of its own wait for the disk. What cannot be
/// saved stays in memory, and is tried again.
/// </summary>
/// <typeparam name="T">What is saved.</typeparam>
public abstract class DiskOutput<T> : NodeOutput
{
    private const int PollMilliseconds = 50;
    private const int RetryMilliseconds = 2000;

    private readonly BlockingCollection<T> _queued;
    private readonly List<T> _unsaved = [];
    private readonly Duty _duty;
    private Worker? _writer;

    protected DiskOutput(NodeContext node, Part part, int maxWaiting)
        : base(node, part)
    {
        _queued = new BlockingCollection<T>(maxWaiting);
        _duty = node.Supervisor.NewDuty(part);
    }

    public sealed override void WriteSummary(RunSummary summary)
    {
        try
        {
            QueueTheRest();
        }
        finally
        {
            _queued.CompleteAdding();
        }
    }

    public override void Finish(bool hasAllResults)
    {
        // Without the summary the writer would never end.
        if (hasAllResults)
        {
            _writer?.Finish(Node.Stop);
        }
    }

    protected void Start() => _writer = Node.Supervisor.Start(Part.Name, WriteAll, ThreadPriority.BelowNormal);

    /// <summary>Comes on the recorder's thread, after the last result.</summary>
    protected abstract void QueueTheRest();

    protected abstract void Save(T item);

    /// <summary>Comes at the start, and every few seconds while nothing waits. It throws if a save would fail now.</summary>
    protected virtual void Tend() { }

    /// <summary>Comes on the writer's thread, after the last item.</summary>
    protected virtual void Conclude() { }

    /// <summary>Whether another item should go in its place, when too many are waiting.</summary>
    protected virtual bool IsPrecious(T item) => false;

    /// <summary>Names an item, for the log.</summary>
    protected abstract string NameOf(T item);

    /// <summary>Only a simulation that outruns real time waits for a disk that has fallen behind.</summary>
    protected void Queue(T item)
    {
        bool isQueued = _queued.TryAdd(item);
        while (!isQueued && Node.IsUnpaced && !Node.Stop.IsCancellationRequested && _writer?.HasFailed == false)
        {
            isQueued = _queued.TryAdd(item, PollMilliseconds);
        }

        if (!isQueued)
        {
            NoteLoss(item);
        }
    }

    protected void NoteLoss(T item, string cause = "the disk fell behind") =>
        _duty.NoteLapse($"{NameOf(item)} is lost, because {cause}");

    protected override void Release()
    {
        // A writer that is stuck on the disk still needs its queue.
        if (_writer?.Join(TimeSpan.Zero) != false)
        {
            _queued.Dispose();
        }
    }

    private void WriteAll()
    {
        _duty.Try(Tend);
        while (!_queued.IsCompleted)
        {
            if (_queued.TryTake(out T? item, RetryMilliseconds))
            {
                Hold(item);
            }

            if (TrySaveAll())
            {
                _duty.Try(Tend);
            }
        }

        if (TrySaveAll())
        {
            _duty.Try(Conclude);
        }
    }

    private void Hold(T item)
    {
        _unsaved.Add(item);
        if (_unsaved.Count > _queued.BoundedCapacity)
        {
            int lost = Math.Max(0, _unsaved.FindIndex(other => !IsPrecious(other)));
            NoteLoss(_unsaved[lost]);
            _unsaved.RemoveAt(lost);
        }
    }

    // The newest goes first, so that one which can never be saved holds up none that come after it.
    private bool TrySaveAll()
    {
        while (_unsaved.Count > 0 && _duty.Try(Save, _unsaved[^1]))
        {
            _unsaved.RemoveAt(_unsaved.Count - 1);
        }

        return _unsaved.Count == 0;
    }
}
