using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using EdgeFreqDetect.Hub.Incidents;
using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Hub.Nodes;
using EdgeFreqDetect.Protocols.Mqtt;

namespace EdgeFreqDetect.Hub.Storage;

/// <summary>What a hub keeps: its nodes, their events, the incidents, and messages for the broker. Thread-safe.</summary>
public sealed class HubStore : IIncidentOutbox, IDisposable
{
    public const int MaxOutbox = 10_000;

    private readonly Database _database;
    private readonly Action<string> _noteDamage;

    /// <param name="path">Null for a store in memory.</param>
    /// <param name="noteDamage">Is told of a row that cannot be read, which is then passed over.</param>
    public HubStore(string? path, Action<string> noteDamage)
    {
        _noteDamage = noteDamage;
        _database = new Database(path);
        try
        {
            StoreFormat.Prepare(_database, path ?? "");
            HubId = _database.Query("SELECT id FROM hub", row => row.GetString(0)).FirstOrDefault()
                ?? throw new InputException($"{path} has lost the hub's ID");
        }
        catch
        {
            _database.Dispose();
            throw;
        }
    }

    /// <summary>Beyond this the oldest events and closed incidents go.</summary>
    public long QuotaBytes { get; init; } = 1_000_000_000;

    /// <summary>Eight hex digits, chosen when the store was made.</summary>
    public string HubId { get; }

    public long LastIncidentId => _database.Number("SELECT last_incident FROM hub");

    public long OutboxCount => _database.Number("SELECT count(*) FROM outbox");

    public bool HasSubscribed => _database.Number("SELECT has_subscribed FROM hub") != 0;

    private long UsedBytes =>
        (_database.Number("PRAGMA page_count") - _database.Number("PRAGMA freelist_count"))
        * _database.Number("PRAGMA page_size");

    public void NoteSubscribed() => _database.Run("UPDATE hub SET has_subscribed = 1");

    /// <summary>When this returns, all of the work is on the disk. If it throws, none is.</summary>
    public void InOneStep(Action work) => _database.InOneStep(work);

    public IEnumerable<(string DeviceId, NodeFacts Facts)> Nodes() =>
        from row in _database.Query("SELECT device_id, facts FROM nodes", row =>
            (Id: row.GetString(0), Json: row.GetString(1))
        )
        let facts = Parse(row.Json, StoredJson.Default.NodeFacts, $"node {row.Id}")
        where facts is not null
        select (row.Id, facts);

    public void Save(FleetNode node) =>
        _database.Run(
            "REPLACE INTO nodes VALUES ($1, $2)",
            node.DeviceId,
            JsonSerializer.Serialize(node.Facts, StoredJson.Default.NodeFacts)
        );

    public void ForgetNode(string deviceId) => _database.Run("DELETE FROM nodes WHERE device_id = $1", deviceId);

    /// <summary>The event with its row, or null if the store has it already.</summary>
    public ReceivedEvent? Add(ReceivedEvent received)
    {
        long id = _database.Number(
            "INSERT OR IGNORE INTO events (device_id, seq, run, t, received, json) VALUES ($1, $2, $3, $4, $5, $6) RETURNING id",
            received.DeviceId,
            received.Message.Seq,
            received.Message.Run ?? "",
            received.Message.T,
            received.ReceivedAt,
            Encoding.UTF8.GetString(received.Json)
        );
        return id == 0 ? null : received with { Id = id };
    }

    /// <summary>The events that were stored, and that the hub stopped before putting in an incident.</summary>
    public IEnumerable<ReceivedEvent> UnsortedEvents() =>
        _database
            .Query("SELECT id, device_id, received, json FROM events WHERE NOT is_sorted ORDER BY id", row =>
            {
                byte[] json = Encoding.UTF8.GetBytes(row.GetString(3));
                return MessageReader.Read(MessageReader.Event, json) is EventMessage message
                    ? new ReceivedEvent(row.GetString(1), message, json, row.GetDouble(2)) { Id = row.GetInt64(0) }
                    : null;
            })
            .OfType<ReceivedEvent>();

    public void MarkSorted(long eventId) => _database.Run("UPDATE events SET is_sorted = 1 WHERE id = $1", eventId);

    public IEnumerable<Incident> OpenIncidents() => Incidents("finish IS NULL");

    /// <summary>The closed incidents that were under way within some seconds of a time.</summary>
    public IEnumerable<Incident> IncidentsAround(double time) =>
        Incidents("finish >= $1 - $2 AND start <= $1 + $2", time, EventSorter.ReachSeconds);

    public Incident? Find(long id) => Incidents("id = $1 AND summary IS NOT NULL", id).FirstOrDefault();

    public void Save(Incident incident) =>
        _database.Run(
            "REPLACE INTO incidents VALUES ($1, $2, $3, $4, $5); UPDATE hub SET last_incident = max(last_incident, $1)",
            incident.Id,
            incident.Start,
            incident.ClosedAt is null ? null : incident.Sightings.Values.Max(incident.LastsUntil),
            incident.Revision > 0 ? Encoding.UTF8.GetString(IncidentJson.Summary(incident, HubId)) : null,
            JsonSerializer.Serialize(incident, StoredJson.Default.Incident)
        );

    /// <summary>JSON objects: every open incident that fits, and then the closed ones. The newest of each come first.</summary>
    public List<string> Summaries(int limit, long beforeId = long.MaxValue)
    {
        List<string> Newest(string condition, int count) =>
            _database.Query(
                $"SELECT summary FROM incidents WHERE {condition} AND id < $1 AND json_valid(summary) ORDER BY id DESC LIMIT $2",
                row => row.GetString(0),
                beforeId,
                count
            );

        // The plus has the rows read by their IDs, and not sorted.
        List<string> open = Newest("finish IS NULL", limit);
        return [.. open, .. Newest("+finish IS NOT NULL", limit - open.Count)];
    }

    public string? TracesOf(long id) =>
        _database
            .Query("SELECT json FROM traces WHERE incident = $1 AND json_valid(json)", row => row.GetString(0), id)
            .FirstOrDefault();

    public void Save(long incidentId, IncidentTraces traces) =>
        _database.Run(
            "REPLACE INTO traces SELECT $1, $2, $3 WHERE $2 > coalesce((SELECT value_count FROM traces WHERE incident = $1), 0)",
            incidentId,
            traces.Values,
            Encoding.UTF8.GetString(traces.Json)
        );

    public void Post(byte[] json) =>
        _database.Run(
            "INSERT INTO outbox (json) VALUES ($1); DELETE FROM outbox WHERE id <= last_insert_rowid() - $2",
            Encoding.UTF8.GetString(json),
            MaxOutbox
        );

    public (long Id, byte[] Json)? Peek() =>
        _database.Query("SELECT id, json FROM outbox ORDER BY id LIMIT 1", row =>
            (row.GetInt64(0), Encoding.UTF8.GetBytes(row.GetString(1)))
        )
            is [var oldest]
            ? oldest
            : null;

    public void MarkDelivered(long id) => _database.Run("DELETE FROM outbox WHERE id = $1", id);

    /// <summary>Over its quota, it drops the oldest hundredth of the events and of the closed incidents.</summary>
    public void Prune()
    {
        if (UsedBytes > QuotaBytes)
        {
            _database.Run(
                """
                DELETE FROM events WHERE is_sorted AND id <= (SELECT min(id) + (max(id) - min(id)) / 100 FROM events WHERE is_sorted);
                DELETE FROM incidents WHERE finish IS NOT NULL
                  AND id <= (SELECT min(id) + (max(id) - min(id)) / 100 FROM incidents WHERE finish IS NOT NULL);
                DELETE FROM traces WHERE incident NOT IN (SELECT id FROM incidents)
                """
            );
        }
    }

    public void Dispose() => _database.Dispose();

    private IEnumerable<Incident> Incidents(string condition, params object?[] values) =>
        _database
            .Query(
                $"SELECT id, state FROM incidents WHERE {condition}",
                row => Parse(row.GetString(1), StoredJson.Default.Incident, $"incident {row.GetInt64(0)}"),
                values
            )
            .OfType<Incident>()
            .Where(incident => incident.Sightings.Count > 0);

    private T? Parse<T>(string json, JsonTypeInfo<T> type, string what)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize(json, type);
        }
        catch (JsonException)
        {
            _noteDamage($"the store's row for {what} is damaged, and is passed over");
            return null;
        }
    }
}
