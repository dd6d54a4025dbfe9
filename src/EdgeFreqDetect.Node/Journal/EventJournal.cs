using System.Text;
using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Node.Journal;

/// <summary>
/// Numbers events, stores them, and only then hands them to the outbox. A disk that fails stops nothing: events
/// wait in memory until it returns. Only its properties may be used from other threads.
/// </summary>
public sealed class EventJournal : IDisposable
{
    public const int RecentEvents = 20;

    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(2);

    private readonly JournalFiles _files;
    private readonly JournalFiles? _spare;
    private readonly TimeProvider _time;
    private readonly JsonEncoder _encoder = new();
    private readonly Queue<byte[]> _unwritten = [];

    // It need not be secret, and the cryptographic generator would load 3.5 MB of OpenSSL.
    private readonly string _run = Random.Shared.GetHexString(8, lowercase: true);
    private readonly HashSet<long> _adopted = [];
    private SequenceFile? _sequence;
    private volatile string? _fault;
    private bool _hasRead;
    private long _lastSeq;
    private long _markedSeq;
    private long _probedAt;

    /// <param name="directory">Where the journal is.</param>
    /// <param name="time">For numbers when there is nowhere to keep a count.</param>
    /// <param name="spareDirectory">Where events go while the first cannot be written, so that they outlive the process.</param>
    /// <exception cref="InvalidDataException">The directory is in use, or holds a later format.</exception>
    public EventJournal(string directory, TimeProvider time, string? spareDirectory = null)
        : this(new JournalFiles(directory), time, spareDirectory is null ? null : new JournalFiles(spareDirectory)) { }

    public EventJournal(JournalFiles files, TimeProvider time, JournalFiles? spare)
    {
        _files = files;
        _spare = spare;
        _time = time;
        try
        {
            if (Attempt(Lock) is { } failure && SequenceFile.IsLocked(failure))
            {
                throw new InvalidDataException(SequenceFile.InUse, failure);
            }

            // A disk that cannot be written can mostly still be read.
            var contents = new JournalContents();
            Exception? unread = Attempt(() => _files.ReadInto(contents));
            _hasRead = unread is InvalidDataException ? throw unread : unread is null;
            int eventsOnDisk = contents.Events.Count;
            Attempt(() => _spare?.ReadInto(contents));
            foreach (JournalEntry entry in contents.Events.Skip(eventsOnDisk))
            {
                _unwritten.Enqueue(entry.Json);
            }

            EventCount count = Adopt(contents);
            Damage = _hasRead ? [.. count.Damage()] : [];
            Recent = [.. contents.Events.TakeLast(RecentEvents)];
            LeftOpen = contents.Open;
        }
        catch (InvalidDataException)
        {
            _sequence?.Dispose();
            throw;
        }
    }

    /// <summary>The alarms that the last run did not clear.</summary>
    public OpenAlarms LeftOpen { get; }

    public Outbox Outbox { get; } = new();

    /// <summary>What was wrong at start-up, such as a line that a power cut tore: a sentence for each.</summary>
    public IReadOnlyList<string> Damage { get; }

    /// <summary>The last events of earlier runs.</summary>
    public IReadOnlyList<JournalEntry> Recent { get; }

    /// <summary>Why the disk cannot be written, or null.</summary>
    public string? Fault => _fault;

    /// <summary>Gives an event the next number, and stores it.</summary>
    public EventReport Record(EventReport report)
    {
        report = report with { Run = _run };
        bool isOpen = TryOpen();
        JournalEntry entry = Number(report, _hasRead ? _lastSeq + 1 : ClockSeq());
        if (isOpen && TryAppend([entry.Json], isDurable: true))
        {
            // Only a second witness, which is not worth a second wait for the card.
            _sequence?.TryStore(entry.Seq, isDurable: false);
        }
        else
        {
            bool isCountKept = _sequence is not null && _files.TryKeepCount(_sequence, entry.Seq);
            entry = isCountKept ? entry : Number(report, ClockSeq());
            Attempt(() => _spare?.Append([entry.Json], isDurable: false), isFault: false);
            _unwritten.Enqueue(entry.Json);
            if (_unwritten.Count > Outbox.Capacity)
            {
                _unwritten.Dequeue();
            }
        }

        _lastSeq = entry.Seq;
        Outbox.Add(entry);
        return report with { Seq = entry.Seq };
    }

    /// <summary>
    /// Notes deliveries, and retries failed writes. It writes nothing when there is nothing new.
    /// </summary>
    public void CatchUp()
    {
        // A mark covers every earlier event, so none may be written before those have been read.
        if (!TryOpen())
        {
            return;
        }

        long delivered = Outbox.DeliveredSeq;
        if (delivered > _markedSeq)
        {
            // A lost mark only repeats an event, which is not worth a flush of the card.
            byte[] mark = Encoding.ASCII.GetBytes(
                FormattableString.Invariant($$"""{"type":"delivered","seq":{{delivered}}}""")
            );
            _markedSeq = TryAppend([mark], isDurable: _unwritten.Count > 0) ? delivered : _markedSeq;
        }
        else if (_unwritten.Count > 0)
        {
            TryAppend([], isDurable: true);
        }
        else if (_fault is not null || _time.GetElapsedTime(_probedAt) > ProbeInterval)
        {
            _probedAt = _time.GetTimestamp();
            _fault = Attempt(_files.Probe) is null ? null : _fault;
        }
    }

    public void Dispose()
    {
        _sequence?.Dispose();
        _encoder.Dispose();
    }

    // The third is how .NET reports a limit on file size.
    private static bool IsDiskFailure(Exception failure) =>
        failure is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException or InvalidDataException;

    // With nowhere to keep a count, the time of day in milliseconds still never repeats.
    private long ClockSeq() => Math.Max(_lastSeq + 1, _time.GetUtcNow().ToUnixTimeMilliseconds());

    private JournalEntry Number(EventReport report, long seq) =>
        new(seq, _encoder.Encode(report with { Seq = seq }).ToArray());

    private void Lock() => _sequence = _files.Lock();

    private EventCount Adopt(JournalContents contents)
    {
        var count = EventCount.Of(_files.Location, contents, _sequence);
        _lastSeq = Math.Max(_lastSeq, count.Highest);
        _lastSeq = _hasRead && count.IsInDoubt ? ClockSeq() : _lastSeq;
        Outbox.AddOlder(contents.Undelivered.Where(entry => _adopted.Add(entry.Seq)));
        return count;
    }

    // Makes up for whatever the disk did not allow at the start.
    private bool TryOpen()
    {
        if (_sequence is null && Attempt(Lock) is null)
        {
            // The disk may only now have been mounted, so it is read again.
            _hasRead = false;
        }

        if (_sequence is not null && !_hasRead)
        {
            var contents = new JournalContents();
            _hasRead = Attempt(() => _files.ReadInto(contents)) is null;
            Adopt(contents);
        }

        return _sequence is not null && _hasRead;
    }

    private bool TryAppend(byte[][] lines, bool isDurable)
    {
        if (Attempt(() => _files.Append(_unwritten.Concat(lines), isDurable)) is not null)
        {
            return false;
        }

        if (_unwritten.Count > 0)
        {
            Attempt(() => _spare?.Delete(), isFault: false);
            _unwritten.Clear();
        }

        _fault = null;
        return true;
    }

    // Returns the disk's failure, if there was one.
    private Exception? Attempt(Action useDisk, bool isFault = true)
    {
        try
        {
            useDisk();
            return null;
        }
        catch (Exception failure) when (IsDiskFailure(failure))
        {
            _fault = isFault ? Duty.CauseOf(failure) : _fault;
            return failure;
        }
    }
}
