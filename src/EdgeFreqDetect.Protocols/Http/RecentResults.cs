using System.Text.Json;
using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Pages;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>The last minute of readings and the recent events of a running node, earlier runs' included. Thread-safe.</summary>
public sealed class RecentResults(DetectorSettings settings, IEnumerable<JournalEntry> earlier) : IResultWriter
{
    private const int ShownBuckets = 300;
    private const double ShownSeconds = 60;

    private readonly Lock _lock = new();
    private readonly Timeline _timeline = new(
        settings,
        new Buckets(ShownBuckets, (long)Math.Ceiling(settings.NominalHz * ShownSeconds / ShownBuckets), isSliding: true)
    );
    private readonly Queue<JournalEntry> _events = new(earlier);

    // A counter that first appears at 1 shows no increase in Prometheus.
    private readonly Dictionary<string, long> _counts = Enum.GetValues<EventKind>()
        .Select(Names.Of)
        .Concat([Names.StageTrip, Names.StageClear])
        .ToDictionary(kind => kind, _ => 0L);
    private Reading? _newest;

    public void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        lock (_lock)
        {
            _newest = reading;
            _timeline.Add(reading);
        }
    }

    public void WriteEvent(in EventReport report)
    {
        using var encoder = new JsonEncoder();
        lock (_lock)
        {
            _counts[report.Kind]++;
            _events.Enqueue(new JournalEntry(report.Seq, encoder.Encode(report).ToArray()));
            if (_events.Count > EventJournal.RecentEvents)
            {
                _events.Dequeue();
            }
        }
    }

    public (Reading? Newest, JournalEntry[] Events, KeyValuePair<string, long>[] Counts) Look()
    {
        lock (_lock)
        {
            return (_newest, [.. _events], [.. _counts]);
        }
    }

    public void WriteTimeline(Utf8JsonWriter json)
    {
        lock (_lock)
        {
            json.WriteRounded("rocof_hz_s", _timeline.RocofHzPerSecond, 3);
            _timeline.Write(json);
        }
    }
}
