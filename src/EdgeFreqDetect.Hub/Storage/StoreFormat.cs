using System.Text.Json.Serialization;
using EdgeFreqDetect.Hub.Incidents;
using EdgeFreqDetect.Hub.Nodes;

namespace EdgeFreqDetect.Hub.Storage;

/// <summary>The tables of a hub's store. A change to them, or to the JSON in them, needs a new version and a migration.</summary>
internal static class StoreFormat
{
    private const int Version = 1;

    // "EFDH", which tells the file from another program's database.
    private const int ApplicationId = 0x45464448;

    private const string Tables = """
        CREATE TABLE hub (id TEXT NOT NULL, last_incident INTEGER NOT NULL, has_subscribed INTEGER NOT NULL);
        INSERT INTO hub VALUES (lower(hex(randomblob(4))), 0, 0);

        CREATE TABLE nodes (device_id TEXT PRIMARY KEY, facts TEXT NOT NULL);

        -- Every event, as it came. Nodes deliver at least once, so a repeat is told by its number, run and time.
        CREATE TABLE events (
          id INTEGER PRIMARY KEY, device_id TEXT NOT NULL, seq INTEGER NOT NULL, run TEXT NOT NULL, t REAL NOT NULL,
          received REAL NOT NULL, json TEXT NOT NULL, is_sorted INTEGER NOT NULL DEFAULT 0,
          UNIQUE (device_id, seq, run, t));
        CREATE INDEX unsorted_events ON events (id) WHERE NOT is_sorted;

        -- `finish` is null while it is open, and `summary` until it is announced.
        CREATE TABLE incidents (id INTEGER PRIMARY KEY, start REAL NOT NULL, finish REAL, summary TEXT, state TEXT NOT NULL);
        CREATE INDEX incidents_by_finish ON incidents (finish, start);
        CREATE TABLE traces (incident INTEGER PRIMARY KEY, value_count INTEGER NOT NULL, json TEXT NOT NULL);

        CREATE TABLE outbox (id INTEGER PRIMARY KEY AUTOINCREMENT, json TEXT NOT NULL);
        """;

    /// <summary>Makes an empty database into a store, and refuses any other that this release cannot read.</summary>
    public static void Prepare(Database database, string name)
    {
        bool isEmpty = database.Number("SELECT count(*) FROM sqlite_schema") == 0;
        if (!isEmpty && database.Number("PRAGMA application_id") != ApplicationId)
        {
            throw new InputException($"{name} is not a hub's store");
        }

        if (database.Number("PRAGMA user_version") is > Version and var later)
        {
            throw new InputException(
                $"{name} has version {later}, from a later release; this one reads version {Version}"
            );
        }

        // FULL has each step flushed, so that it outlasts a power cut too.
        database.Run("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
        if (isEmpty)
        {
            database.InOneStep(() =>
                database.Run($"{Tables} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Version}")
            );
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(Incident))]
[JsonSerializable(typeof(NodeFacts))]
internal sealed partial class StoredJson : JsonSerializerContext;
