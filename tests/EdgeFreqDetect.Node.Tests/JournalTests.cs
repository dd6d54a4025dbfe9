using System.Text;
using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Results;

namespace EdgeFreqDetect.Node.Tests;

public sealed class JournalTests : IDisposable
{
    // Format version 1, as released. This text must stay readable for ever.
    private const string Version1 = """
        {"type":"journal","version":1}
        {"type":"event","seq":1,"t":3.153819,"kind":"under","frequency_hz":59.93,"utc":"2026-12-20T03:00:03.153819Z"}
        {"type":"delivered","seq":1}
        {"type":"event","seq":2,"t":5.116319,"kind":"clear","frequency_hz":60,"utc":"2026-12-20T03:00:05.116319Z"}

        """;

    private static readonly EventReport Dip = new(0, 3.15, DateTimeOffset.UnixEpoch, "under", 59.93);

    private readonly ScratchFolder _folder = new();

    private string Events => _folder.PathOf("events.jsonl");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_version_1_journal_gives_its_undelivered_events_word_for_word()
    {
        File.WriteAllText(Events, Version1);

        using EventJournal journal = Open();

        Assert.True(journal.Outbox.TryPeek(out JournalEntry entry));
        Assert.Equal((1, Version1.Split('\n')[3]), (journal.Outbox.Count, Encoding.UTF8.GetString(entry.Json)));
        Assert.Equal(3, journal.Record(Dip).Seq);
    }

    [Fact]
    public void Only_undelivered_events_come_back_after_a_restart_and_numbers_go_on()
    {
        using (EventJournal first = Open())
        {
            Assert.Equal([1, 2, 3], Enumerable.Range(0, 3).Select(_ => first.Record(Dip).Seq));
            first.Outbox.MarkDelivered(1);
            first.CatchUp();
        }

        using EventJournal second = Open();
        second.Record(Dip);

        Assert.Equal([2, 3, 4], Deliver(second));
    }

    [Fact]
    public void A_last_record_torn_at_any_byte_loses_nothing_else_and_its_number_is_not_reused()
    {
        int lastRecord = Version1.LastIndexOf("{\"type\"", StringComparison.Ordinal);
        foreach (int length in Enumerable.Range(lastRecord + 1, Version1.Length - lastRecord - 2))
        {
            // As the first releases left it.
            _folder.Write("seq", new string('0', 20));
            File.WriteAllText(
                Events,
                Version1[..length].Replace("{\"type\":\"delivered\",\"seq\":1}\n", "")
                    + (length % 2 == 0 ? "" : "\0\0\0\0")
            );
            using (EventJournal torn = Open())
            {
                Assert.Contains("1 damaged line", Assert.Single(torn.Damage));
                Assert.Equal(3, torn.Record(Dip).Seq);
            }

            using EventJournal mended = Open();
            Assert.Equal([1, 3], Deliver(mended));
        }
    }

    [Fact]
    public void On_a_full_disk_events_are_still_sent_numbers_still_never_repeat_and_nothing_is_lost_when_it_recovers()
    {
        Prerequisite.Require(File.Exists("/dev/full"), "/dev/full");
        File.CreateSymbolicLink(Events, "/dev/full");
        using (EventJournal first = Open())
        {
            first.Record(Dip);
            Assert.Contains("No space left", first.Fault);
            Assert.Equal([1], Deliver(first));
        }

        using (EventJournal second = Open())
        {
            second.Record(Dip);
            second.Record(Dip);
            File.Delete(Events);
            second.CatchUp();
            Assert.Null(second.Fault);
        }

        using EventJournal third = Open();
        Assert.Equal([2, 3], Deliver(third));
    }

    [Fact]
    public void With_no_directory_at_all_numbers_come_from_the_clock()
    {
        long before = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        using var journal = new EventJournal(_folder.Write("a file", "not a directory"), TimeProvider.System);

        long first = journal.Record(Dip).Seq,
            second = journal.Record(Dip).Seq;

        Assert.NotNull(journal.Fault);
        Assert.True(before <= first && first < second);
    }

    [Fact]
    public void The_journal_is_bounded_and_keeps_a_full_outbox_of_the_newest_events()
    {
        string Lines(int from, int to) =>
            string.Concat(
                Enumerable
                    .Range(from, to - from + 1)
                    .Select(seq => Version1.Split('\n')[1].Replace("\"seq\":1", $"\"seq\":{seq}") + "\n")
            );
        File.WriteAllText(_folder.PathOf("events.old.jsonl"), Lines(1, 9500));
        File.WriteAllText(Events, Lines(9501, 19_000));
        using (EventJournal journal = Open())
        {
            journal.Record(Dip);
        }

        using EventJournal reopened = Open();

        Assert.Equal(Enumerable.Range(14_002, 5000).Select(seq => (long)seq), Deliver(reopened));
        Assert.InRange(new DirectoryInfo(_folder.Root).GetFiles().Sum(file => file.Length), 1_000_000, 1_100_000);
    }

    [Fact]
    public void A_quiet_node_leaves_the_card_alone()
    {
        using EventJournal journal = Open();

        journal.CatchUp();

        Assert.False(File.Exists(Events));
    }

    [Fact]
    public void A_second_node_and_a_later_format_are_refused()
    {
        using (Open())
        {
            Assert.Contains("another edgefreq", Assert.Throws<InvalidDataException>(Open).Message);
        }

        File.WriteAllText(Events, Version1.Replace("\"version\":1", "\"version\":2"));
        Assert.Contains("version 2", Assert.Throws<InvalidDataException>(Open).Message);
    }

    private static List<long> Deliver(EventJournal journal)
    {
        List<long> delivered = [];
        while (journal.Outbox.TryPeek(out JournalEntry entry))
        {
            delivered.Add(entry.Seq);
            journal.Outbox.MarkDelivered(entry.Seq);
        }

        return delivered;
    }

    private EventJournal Open() => new(_folder.Root, TimeProvider.System);
}
