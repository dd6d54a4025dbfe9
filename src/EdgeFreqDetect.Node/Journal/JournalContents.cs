using System.Globalization;
using System.Text.Json;
using EdgeFreqDetect.Results.Alarms;

namespace EdgeFreqDetect.Node.Journal;

/// <summary>What the lines of a journal come to.</summary>
public sealed class JournalContents
{
    public const int Version = 1;

    // A power cut tears one line, which is never as long as this.
    private const int MaxTornBytes = 512;

    private readonly List<JournalEntry> _events = [];
    private long _lastSeq;
    private long _delivered;
    private int _damagedSinceEvent;
    private int _damagedBytesSinceEvent;
    private bool _hasSoundLine;

    public int DamagedLines { get; private set; }

    /// <summary>The highest number that may have been given out. A damaged line may have held one.</summary>
    public long LastSeq => Math.Max(_lastSeq + _damagedSinceEvent, _delivered);

    /// <summary>Whether the end is so damaged that any number of events may have stood there.</summary>
    public bool MayHideEvents => _damagedBytesSinceEvent > (_hasSoundLine ? MaxTornBytes : 0);

    public OpenAlarms Open { get; } = new();

    public IReadOnlyList<JournalEntry> Events => _events;

    public IEnumerable<JournalEntry> Undelivered => _events.Where(entry => entry.Seq > _delivered);

    /// <exception cref="InvalidDataException">The lines are in a later format.</exception>
    public void AddLines(ReadOnlyMemory<byte> text)
    {
        foreach (Range range in text.Span.Split((byte)'\n'))
        {
            // Zeros are what a card gives for data that it has lost. A sound line may still stand beside them.
            ReadOnlyMemory<byte> whole = text[range];
            ReadOnlyMemory<byte> line = whole.Trim("\r\0"u8);
            bool isSound = !line.IsEmpty && TryAdd(line);
            _hasSoundLine |= isSound;
            if ((!isSound && !line.IsEmpty) || whole.Span.Contains((byte)0))
            {
                DamagedLines++;
                _damagedSinceEvent++;
                _damagedBytesSinceEvent += whole.Length;
            }
        }
    }

    private static long? Number(JsonElement record, string name) =>
        record.TryGetProperty(name, out JsonElement value)
        && value.ValueKind == JsonValueKind.Number
        && value.TryGetInt64(out long number)
            ? number
            : null;

    private static string? Text(JsonElement record, string name) =>
        record.TryGetProperty(name, out JsonElement value) ? value.ToString() : null;

    // Its time in seconds belongs to an earlier run, and means nothing now.
    private static EventReport AsEvent(long seq, JsonElement record)
    {
        bool hasUtc = DateTimeOffset.TryParse(
            Text(record, "utc"),
            CultureInfo.InvariantCulture,
            out DateTimeOffset utc
        );
        bool hasFrequency = double.TryParse(Text(record, "frequency_hz"), CultureInfo.InvariantCulture, out double hz);
        return new EventReport(
            seq,
            TimeSeconds: double.NaN,
            hasUtc ? utc : null,
            Text(record, "kind") ?? "",
            hasFrequency ? hz : double.NaN
        )
        {
            Stage = Text(record, "stage"),
        };
    }

    private bool TryAdd(ReadOnlyMemory<byte> line)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            return document.RootElement.ValueKind == JsonValueKind.Object
                && document.RootElement.TryGetProperty("type", out JsonElement type)
                && TryAdd(type.ToString(), document.RootElement, line);
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    private bool TryAdd(string type, JsonElement record, ReadOnlyMemory<byte> line)
    {
        switch (type)
        {
            case "journal" when Number(record, "version") is { } version:
                return version <= Version
                    ? true
                    : throw new InvalidDataException(
                        $"the journal has format version {version}, from a later release; this one reads version {Version}"
                    );
            case "event"
                when Number(record, "seq") is < JournalEntry.MaxSeq and { } seq && Text(record, "kind") is not null:
                // A write that failed half way is repeated whole, so an event can stand twice.
                if (seq > _lastSeq)
                {
                    _events.Add(new JournalEntry(seq, line.ToArray()));
                    (_lastSeq, _damagedSinceEvent, _damagedBytesSinceEvent) = (seq, 0, 0);
                    Open.Follow(AsEvent(seq, record));
                }

                return true;
            case "delivered" when Number(record, "seq") is < JournalEntry.MaxSeq and { } seq:
                _delivered = Math.Max(_delivered, seq);
                return true;
            default:
                return false;
        }
    }
}
