using System;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Firmware;

/// <summary>An event that waits for the broker.</summary>
internal sealed class PendingEvent(long seq, FrequencyEvent decided, DateTime utc)
{
    public string ToJson() => Json.Event(seq, decided, utc);
}

/// <summary>What sampling leaves for the network: a bounded outbox of events, the newest reading, and health. Thread-safe.</summary>
internal sealed class Mailbox(long lastSeq)
{
    public const int Capacity = 32;

    private const string SeqFile = "edgefreq.seq";

    // Each start-up takes this many numbers, so that the flash is written once and never from the sampling thread.
    private const long SeqsPerStart = 1_000_000;

    private readonly object _lock = new();
    private readonly PendingEvent?[] _events = new PendingEvent?[Capacity];
    private long _seq = lastSeq;
    private int _oldest;
    private Reading _reading;
    private DateTime _readingUtc;
    private bool _hasReading;

    public int Count { get; private set; }

    public bool IsAdcOk { get; set; } = true;

    public GridState State { get; set; }

    public long LostSamples { get; set; }

    /// <summary>A mailbox whose event numbers follow those of every earlier start-up.</summary>
    public static Mailbox Open(ITextStore store)
    {
        long lastSeq = long.TryParse(store.Read(SeqFile) ?? "0", out long stored) ? stored : throw new ArgumentException(SeqFile + " is damaged; write a number above the last seq into it");
        store.Write(SeqFile, Json.Number(lastSeq + SeqsPerStart, 0));
        return new Mailbox(lastSeq);
    }

    /// <summary>When full it drops the oldest, which shows as a skipped number.</summary>
    public void Post(FrequencyEvent decided, DateTime utc)
    {
        lock (_lock)
        {
            _events[(_oldest + Count) % Capacity] = new PendingEvent(++_seq, decided, utc);
            _oldest = Count == Capacity ? (_oldest + 1) % Capacity : _oldest;
            Count += Count == Capacity ? 0 : 1;
        }
    }

    public void Post(Reading reading, DateTime utc)
    {
        lock (_lock)
        {
            _reading = reading;
            _readingUtc = utc;
            _hasReading = true;
        }
    }

    public PendingEvent? PeekEvent()
    {
        lock (_lock)
        {
            return Count > 0 ? _events[_oldest] : null;
        }
    }

    public void MarkDelivered(PendingEvent delivered)
    {
        lock (_lock)
        {
            // It may have been dropped while it was on its way.
            if (Count > 0 && _events[_oldest] == delivered)
            {
                _events[_oldest] = null;
                _oldest = (_oldest + 1) % Capacity;
                Count--;
            }
        }
    }

    public string? TakeReading()
    {
        Reading reading;
        DateTime utc;
        lock (_lock)
        {
            if (!_hasReading)
            {
                return null;
            }

            _hasReading = false;
            reading = _reading;
            utc = _readingUtc;
        }

        return Json.Reading(reading, utc);
    }
}
