using EdgeFreqDetect.Hub.Storage;
using EdgeFreqDetect.Results.Messages;
using Microsoft.Data.Sqlite;

namespace EdgeFreqDetect.Hub.Tests;

public sealed class StoreTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string StorePath => _folder.PathOf("hub.db");

    internal static object Sql(string path, string sql)
    {
        using var connection = new SqliteConnection($"Data Source={path};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        return command.ExecuteScalar();
    }

    public void Dispose() => _folder.Dispose();

    // The simulated fleet wrote it, and was killed while its island was open. It must never be edited.
    [Fact]
    public void A_store_of_version_1_opens_whole()
    {
        Sql(
            StorePath,
            File.ReadAllText(Path.Combine(Prerequisite.RepositoryRoot, "tests", "Released", "hub-store-1.sql"))
        );
        using var hub = new TestHub(path: StorePath);

        Assert.Equal(
            ["system closed", "local closed", "island open"],
            hub.Incidents.Select(incident => $"{incident["kind"]} {incident["state"]}")
        );
        Assert.All(hub.Incidents, incident =>
            Assert.Equal(
                incident.ToJsonString(),
                System.Text.Encoding.UTF8.GetString(
                    Incidents.IncidentJson.Summary(hub.Store.Find((long)incident["id"]), hub.Store.HubId)
                )
            )
        );
        Assert.Equal(
            "Hill Farm",
            hub.Watch.Fleet.Find(Assert.Single(Assert.Single(hub.Watch.OpenIncidents).Nodes)).Site.Name
        );
        Assert.Contains("49.75", hub.Store.TracesOf(1));
        Assert.Empty(hub.Damage);
    }

    [Theory]
    [InlineData("PRAGMA user_version = 2", "has version 2, from a later release")]
    [InlineData("PRAGMA application_id = 7", "is not a hub's store")]
    public void A_later_store_or_another_program_s_is_refused_and_left_as_it_is(string change, string cause)
    {
        new TestHub(path: StorePath).Dispose();
        Sql(StorePath, change);
        byte[] before = File.ReadAllBytes(StorePath);

        Assert.Contains(cause, Assert.Throws<InputException>(() => new TestHub(path: StorePath)).Message);
        Assert.Equal(before, File.ReadAllBytes(StorePath));
    }

    [Fact]
    public void A_file_that_is_no_database_is_named()
    {
        _folder.Write("hub.db", new string('x', 5000));

        Assert.Matches(
            "hub.db: .*not a database",
            Assert.Throws<IOException>(() => new TestHub(path: StorePath)).Message
        );
    }

    [Fact]
    public void A_damaged_row_is_reported_and_the_rest_is_used()
    {
        using TestHub hub = new TestHub(path: StorePath)
            .With("abc", (_, t) => -0.2 * (t.During(10, 12) + t.During(30)))
            .RunUntil(35);
        Sql(
            StorePath,
            "UPDATE incidents SET state = '{', summary = '{' WHERE id = 2; UPDATE nodes SET facts = '{}' WHERE device_id = 'a'"
        );

        hub.Restart();

        Assert.Equal(2, hub.Damage.Count);
        Assert.Equal(["system under abc closed", "system under abc open"], hub.RunUntil(80).Outline);
    }

    [Fact]
    public void What_cannot_be_saved_is_saved_later_and_announced_once()
    {
        using TestHub hub = new TestHub(path: StorePath).With("abc", (_, t) => -0.2 * t.During(10, 12)).RunUntil(9);
        Sql(StorePath, "CREATE TRIGGER fails BEFORE INSERT ON incidents BEGIN SELECT RAISE(FAIL, 'disk is full'); END");
        hub.RunUntil(10);
        for (int second = 0; second < 100; second++)
        {
            Record.Exception(() => hub.RunUntil(hub.Seconds + 1));
        }

        Assert.Empty(hub.Published);
        Sql(StorePath, "DROP TRIGGER fails");
        Assert.Equal(["system under abc closed"], hub.RunUntil(120).Outline);
        hub.AssertEachOpenedAndClosedOnce();
    }

    [Fact]
    public void Over_its_quota_the_oldest_closed_incidents_go_and_no_number_is_used_again()
    {
        using (
            TestHub hub = new TestHub(path: StorePath).With("a", (_, t) =>
                -0.2 * (t.During(10, 12) + t.During(30, 32) + t.During(50))
            )
        )
        {
            hub.RunUntil(55);
        }

        using var store = new HubStore(StorePath, Assert.Fail) { QuotaBytes = 0 };
        store.Prune();

        Assert.Equal([false, true, true], ((long[])[1, 2, 3]).Select(id => store.Find(id) is not null));
        Assert.Null(store.TracesOf(1));
        store.Prune();
        store.Prune();
        Assert.Equal((1, 3), (store.Summaries(9).Count, store.LastIncidentId));
    }

    [Fact]
    public void A_name_stays_text()
    {
        const string Area = "x'); DROP TABLE incidents; -- $1 \"é";
        using TestHub hub = new TestHub()
            .With("ab", (_, t) => -0.2 * t.During(10, 12), node => node.Area = Area)
            .RunUntil(20);

        hub.Restart();

        Assert.Equal(Area, (string)Assert.Single(hub.Incidents)["area"]);
        Assert.Equal(Area, hub.Watch.Fleet.Find("a").Area.Name);
    }
}
