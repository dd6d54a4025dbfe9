using System.Text.Json.Nodes;
using CsCheck;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Results;
using EdgeFreqDetect.Results.Alarms;

namespace EdgeFreqDetect.Node.Tests;

/// <summary>A node's journal through a life of events, kills, torn writes, failing disks and broker outages.</summary>
public class JournalPropertyTests
{
    private enum Disk
    {
        Working,
        Full,
        ReadOnly,
    }

    [Fact, Slow]
    public void Every_event_arrives_in_rising_numbers_and_every_excursion_is_closed() =>
        Gen.Int.ForAll(
            seed =>
            {
                var random = new Random(seed);
                using var life = new Life();
                for (int step = 0; step < 40; step++)
                {
                    Action[] choices =
                    [
                        () => life.MoveGrid(random.Next(-1, 2)),
                        () => life.MoveGrid(random.Next(-1, 2)),
                        () => life.Restart(gridWhileDown: random.Next(-1, 2)),
                        () => life.TearAWrite(random),
                        () => life.Files.State = (Disk)random.Next(3),
                        () => life.Deliver(random.Next(3)),
                        () => life.Journal.CatchUp(),
                    ];
                    random.GetItems(choices, 1)[0]();
                }

                life.Files.State = Disk.Working;
                life.MoveGrid(0);
                life.Journal.CatchUp();
                life.Deliver(int.MaxValue);

                Assert.Null(life.Journal.Fault);
                Assert.Equal(
                    life.Recorded.Select(report => report.Seq).Order().Distinct(),
                    life.Recorded.Select(report => report.Seq)
                );
                Assert.Equal(life.Recorded.Select(report => (report.Seq, report.Kind)), life.Arrived.Distinct());
                Assert.Matches("^((under|over)clear)*$", string.Concat(life.Recorded.Select(report => report.Kind)));
            },
            cases: 200
        );

    private sealed class FailingFiles(string directory) : JournalFiles(directory)
    {
        public Disk State { get; set; }

        public override SequenceFile Lock() =>
            State == Disk.ReadOnly ? throw new IOException("Read-only file system") : base.Lock();

        public override bool TryKeepCount(SequenceFile file, long seq) =>
            State != Disk.ReadOnly && base.TryKeepCount(file, seq);

        public override void Append(IEnumerable<byte[]> lines, bool isDurable) =>
            base.Append(State == Disk.Working ? lines : throw new IOException($"{State}"), isDurable: false);
    }

    private sealed class Life : IResultWriter, IDisposable
    {
        private static readonly DetectorSettings Settings = new() { NominalHz = 50 };

        private readonly ScratchFolder _folder = new();
        private Pipeline _pipeline;
        private int _side;

        public Life()
        {
            Files = new FailingFiles(_folder.PathOf("data"));
            Restart(gridWhileDown: 0);
        }

        public FailingFiles Files { get; }

        public EventJournal Journal { get; private set; }

        public List<EventReport> Recorded { get; } = [];

        public List<(long Seq, string Kind)> Arrived { get; } = [];

        // Disposal writes nothing, so it is as good as a kill.
        public void Restart(int gridWhileDown)
        {
            Journal?.Dispose();
            Journal = new EventJournal(Files, TimeProvider.System, new JournalFiles(_folder.PathOf("spare")));
            _pipeline = new Pipeline(Settings, [], this, _ => DateTimeOffset.UnixEpoch);
            _pipeline.Resume(Journal.LeftOpen);
            _side = 0;
            MoveGrid(gridWhileDown);
        }

        /// <summary>What the detector says when the grid goes under (−1), to normal (0) or over (1).</summary>
        public void MoveGrid(int side)
        {
            if (side != _side && _side != 0)
            {
                _pipeline.OnEvent(new FrequencyEvent { Kind = EventKind.Clear, FrequencyHz = 50 });
            }

            if (side != _side && side != 0)
            {
                _pipeline.OnEvent(
                    new FrequencyEvent { Kind = side < 0 ? EventKind.Under : EventKind.Over, FrequencyHz = 50 + side }
                );
            }

            _side = side;
            _pipeline.OnReading(new Reading { State = GridState.Normal, FrequencyHz = 50 + side });
        }

        public void TearAWrite(Random random)
        {
            const string Line = """{"type":"event","seq":999,"t":1,"kind":"clear","frequency_hz":50}""";
            if (Files.State == Disk.Working && File.Exists(_folder.PathOf("data/events.jsonl")))
            {
                File.AppendAllText(_folder.PathOf("data/events.jsonl"), "\n" + Line[..random.Next(1, Line.Length)]);
                Restart(_side);
            }
        }

        public void Deliver(int most)
        {
            for (int sent = 0; sent < most && Journal.Outbox.TryPeek(out JournalEntry entry); sent++)
            {
                JsonNode payload = JsonNode.Parse(entry.Json);
                Arrived.Add(((long)payload["seq"], (string)payload["kind"]));
                Journal.Outbox.MarkDelivered(entry.Seq);
            }
        }

        public void Dispose()
        {
            Journal.Dispose();
            _folder.Dispose();
        }

        public void WriteEvent(in EventReport report) => Recorded.Add(Journal.Record(report));
    }
}
