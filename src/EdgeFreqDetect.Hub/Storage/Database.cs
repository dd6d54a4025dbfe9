using Microsoft.Data.Sqlite;

namespace EdgeFreqDetect.Hub.Storage;

/// <summary>One SQLite connection. Values reach it only as parameters, and its failures come out as IOException. Thread-safe.</summary>
internal sealed class Database : IDisposable
{
    private readonly Lock _lock = new();
    private readonly SqliteConnection _connection;
    private readonly string _name;

    /// <param name="path">Null for a database in memory.</param>
    public Database(string? path)
    {
        // The library would find this by reflection, which a native build does not have.
        SQLitePCL.Batteries_V2.Init();
        _name = path ?? "the store";
        var options = new SqliteConnectionStringBuilder
        {
            DataSource = path ?? ":memory:",
            Pooling = false,
            DefaultTimeout = 2,
        };
        _connection = new SqliteConnection(options.ConnectionString);
        Guarded(_connection.Open);
    }

    /// <summary>Runs statements whose parameters are $1, $2 and so on.</summary>
    public void Run(string sql, params object?[] values) => Query(sql, _ => 0, values);

    public long Number(string sql, params object?[] values) =>
        Query(sql, row => row.GetInt64(0), values).FirstOrDefault();

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values)
    {
        List<T> results = [];
        Guarded(() =>
        {
            using SqliteCommand command = _connection.CreateCommand();
            command.CommandText = sql;
            foreach ((int index, object? value) in values.Index())
            {
                command.Parameters.AddWithValue($"${index + 1}", value ?? DBNull.Value);
            }

            using SqliteDataReader rows = command.ExecuteReader();
            do
            {
                while (rows.Read())
                {
                    results.Add(read(rows));
                }
            } while (rows.NextResult());
        });
        return results;
    }

    /// <summary>When this returns, all of the work is on the disk. If it throws, none is.</summary>
    public void InOneStep(Action work) =>
        Guarded(() =>
        {
            using SqliteTransaction transaction = _connection.BeginTransaction();
            work();
            transaction.Commit();
        });

    public void Dispose() => Guarded(_connection.Dispose);

    private void Guarded(Action work)
    {
        try
        {
            lock (_lock)
            {
                work();
            }
        }
        catch (SqliteException failure)
        {
            throw new IOException($"{_name}: {failure.Message}", failure);
        }
    }
}
