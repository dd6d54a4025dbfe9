namespace EdgeFreqDetect.Node.Journal;

/// <summary>
/// The events that the broker has not acknowledged, oldest first. When full it drops the oldest. Thread-safe.
/// </summary>
public sealed class Outbox
{
    public const int Capacity = 5000;

    private readonly Queue<JournalEntry> _entries = [];
    private readonly Lock _lock = new();
    private long _deliveredSeq;
    private long _dropped;
    private volatile int _count;

    public int Count => _count;

    /// <summary>Every event up to this one has been acknowledged.</summary>
    public long DeliveredSeq
    {
        get
        {
            lock (_lock)
            {
                return _entries.TryPeek(out JournalEntry oldest)
                    ? Math.Min(_deliveredSeq, oldest.Seq - 1)
                    : _deliveredSeq;
            }
        }
    }

    public long Dropped => Volatile.Read(ref _dropped);

    public void Add(JournalEntry entry)
    {
        lock (_lock)
        {
            _entries.Enqueue(entry);
            if (_entries.Count > Capacity)
            {
                _entries.Dequeue();
                Interlocked.Increment(ref _dropped);
            }

            _count = _entries.Count;
        }
    }

    /// <summary>Puts events that were found late ahead of the newer ones.</summary>
    public void AddOlder(IEnumerable<JournalEntry> older)
    {
        lock (_lock)
        {
            JournalEntry[] all = [.. older.Concat(_entries).DistinctBy(entry => entry.Seq).OrderBy(entry => entry.Seq)];
            _entries.Clear();
            Array.ForEach(all, Add);
        }
    }

    public bool TryPeek(out JournalEntry oldest)
    {
        lock (_lock)
        {
            return _entries.TryPeek(out oldest);
        }
    }

    public void MarkDelivered(long seq)
    {
        lock (_lock)
        {
            // It may have been dropped while it was on its way.
            if (_entries.TryPeek(out JournalEntry oldest) && oldest.Seq == seq)
            {
                _entries.Dequeue();
            }

            _count = _entries.Count;
            _deliveredSeq = Math.Max(_deliveredSeq, seq);
        }
    }
}
