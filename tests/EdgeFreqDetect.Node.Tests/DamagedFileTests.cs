using System.Text;
using EdgeFreqDetect.Node.Storage;
using EdgeFreqDetect.Node.Timing;
using EdgeFreqDetect.Results.Messages;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Node.Tests;

/// <summary>Each stored file, damaged in each way between two runs.</summary>
public sealed class DamagedFileTests : IDisposable
{
    private static readonly Scenario Dip = new("", "", 0.9)
    {
        Channels = [Scenario.ThreePhases[0]],
        Deviation = [new(0, 0), new(0.2, 0), new(0.2, -0.2), new(0.4, -0.2), new(0.4, 0)],
    };

    private readonly ScratchFolder _folder = new();

    public static MatrixTheoryData<string, string> Damages =>
        new(
            ["events.jsonl", "seq", "clock.json", "event-2.cff", "*.means"],
            ["zeros", "random", "cut", "missing", "later"]
        );

    public void Dispose() => _folder.Dispose();

    [Theory, MemberData(nameof(Damages))]
    public void Damage_is_reported_numbers_go_on_and_no_capture_is_overwritten(string file, string damage)
    {
        SimulatedNode first = RunFirst();
        string path = Spoil(file, damage);
        Dictionary<string, byte[]> captures = Directory
            .GetFiles(_folder.PathOf("captures"))
            .ToDictionary(name => name, File.ReadAllBytes);
        if ((file, damage) == ("events.jsonl", "later"))
        {
            Assert.Contains("version 2, from a later release", Assert.Throws<InputException>(Run).Message);
            return;
        }

        SimulatedNode second = Run();

        // A user may delete a capture, a day or the correction, and nothing could tell that from its never having been.
        bool isNoticeable = damage != "missing" || file is "events.jsonl" or "seq";
        IReadOnlyList<string> notes = second.Context.Status().Damage;
        Assert.Empty(first.Context.Status().Damage);
        Assert.Equal(isNoticeable, notes.Any(note => note.Contains(file == "events.jsonl" ? "journal" : path)));
        Assert.All(notes, note => Assert.Contains($"warning: {note}", second.Log));
        Assert.Equal([(3, "under"), (4, "clear")], second.Events.Select(e => (e.Seq, e.Kind)));
        Assert.All(captures, capture => Assert.Equal(capture.Value, File.ReadAllBytes(capture.Key)));
        Assert.True(File.Exists(_folder.PathOf("captures/event-4.cff")));
    }

    [Theory]
    [InlineData("zeros", "zeros", true)]
    [InlineData("random", "missing", false)]
    [InlineData("missing", "missing", true)]
    [InlineData("cut", "cut", false)]
    public void With_both_counts_lost_numbers_still_never_repeat(string journal, string count, bool hasCaptures)
    {
        RunFirst();
        Spoil("events.jsonl", journal);
        Spoil("seq", count);
        File.Delete(_folder.PathOf("captures/event-2.cff"));
        if (!hasCaptures)
        {
            File.Delete(_folder.PathOf("captures/event-1.cff"));
        }

        SimulatedNode second = Run();

        Assert.True(second.Events[0].Seq > 2);
        Assert.Contains("the count of events is lost", second.Log);
    }

    [Theory]
    [InlineData("clock.json", "clock.json.later")]
    [InlineData("*.means", "*.means")]
    public void A_later_release_finds_its_file_again(string file, string keptAs)
    {
        RunFirst();
        byte[] later = File.ReadAllBytes(Spoil(file, "later"));

        Run();
        new LearntCorrection(5, 1).Save(_folder.Root, "simulator");

        Assert.Equal(later, File.ReadAllBytes(Find(keptAs)));
    }

    private SimulatedNode RunFirst()
    {
        new LearntCorrection(5, 1).Save(_folder.Root, "simulator");
        return Run();
    }

    private SimulatedNode Run() =>
        new SimulatedNode($"data_dir = '{_folder.Root}'\n[adc]\nclock_correction = 'auto'")
        {
            Scenario = Dip,
            Protocols = _ => [HistoryOutput.Create],
        }.Run();

    private string Find(string file) => Directory.GetFiles(_folder.Root, file, SearchOption.AllDirectories).Min();

    private string Spoil(string file, string damage)
    {
        string path = Find(file);
        byte[] bytes = File.ReadAllBytes(path);
        File.Delete(path);
        string later = Encoding
            .Latin1.GetString(bytes)
            .Replace("\"version\":1", "\"version\":2")
            .Replace("version=1", "version=2")
            .Replace("EFDHIST\u0001", "EFDHIST\u0002");
        byte[] spoilt = damage switch
        {
            "zeros" => new byte[bytes.Length],
            "random" => new Random(1).GetItems(
                [.. Enumerable.Range(0, 256).Select(value => (byte)value)],
                bytes.Length
            ),
            "cut" => bytes[..((bytes.Length / 2) - 1)],
            "later" => Encoding.Latin1.GetBytes(file == "seq" ? $"v2 {later}" : later),
            _ => null,
        };
        if (spoilt is not null)
        {
            File.WriteAllBytes(path, spoilt);
        }

        return path;
    }
}
