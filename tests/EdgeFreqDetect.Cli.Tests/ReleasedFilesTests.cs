using System.Text;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Node.Storage;
using EdgeFreqDetect.Node.Timing;
using EdgeFreqDetect.Results;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>
/// Files as releases wrote or shipped them. They must never be edited. The firmware's tests open its settings.
/// </summary>
public class ReleasedFilesTests
{
    [Theory, InlineData("4db5387"), InlineData("d82a37f")]
    public void Its_configuration_opens_whole(string release)
    {
        NodeSettings node = ConfigFile.Load(PathOf("edgefreq.toml", release));
        DetectorSettings detector = node.Detector;

        Assert.Equal(
            (50, 0.05, 1e-6, 4, 256),
            (
                detector.NominalHz,
                detector.DeadbandHz,
                detector.Alpha,
                detector.WindowCycles,
                detector.LongestWindowCycles
            )
        );
        Assert.Equal(DetectorKind.Full, detector.Kind);
        Assert.Equal(("ads131m08", 8_192_000, 25), (node.Adc.Source, node.Adc.ClockHz, node.Adc.DataReadyPin));
        Assert.Equal(new ChannelSettings("L1", Input: 0, Scale: 360, Rated: 230), Assert.Single(node.Channels));
        Assert.Equal(
            (100_000_000, 0.1, 1),
            (node.CaptureQuotaBytes, node.Outputs.MinPulseSeconds, node.Mqtt.ReadingIntervalSeconds)
        );
    }

    // It starts 30 mHz low, steps down by 100 mHz at 2 s, and ramps back by 5.5 s.
    [Fact]
    public void Its_scenario_plays()
    {
        Outcome run = Edgefreq.Run("run", "--fast", "--scenario", PathOf("scenario.toml"), "--format", "jsonl");

        Assert.Equal(["under", "clear"], run.Kinds);
        Assert.InRange((double)run.Events[0]["t"], 2, 2.06);
        Assert.Equal(400, run.Readings.Length, 1.0);
    }

    [Theory, InlineData("4db5387"), InlineData("d82a37f")]
    public void Its_journal_gives_up_its_waiting_events_and_the_numbers_go_on(string release)
    {
        using var folder = new ScratchFolder();
        File.Copy(PathOf("events.jsonl", release), folder.PathOf("events.jsonl"));
        using var journal = new EventJournal(folder.Root, TimeProvider.System);
        List<string> waiting = [];

        while (journal.Outbox.TryPeek(out JournalEntry entry))
        {
            waiting.Add(Encoding.UTF8.GetString(entry.Json));
            journal.Outbox.MarkDelivered(entry.Seq);
        }

        Assert.Equal(File.ReadLines(PathOf("events.jsonl", release)).Skip(1), waiting);
        Assert.Equal(3, journal.Record(new EventReport(0, 1, null, "under", 49.9)).Seq);
    }

    [Fact]
    public void Its_capture_replays_with_the_settings_of_its_node()
    {
        Outcome replay = Edgefreq.Replay(PathOf("event-1.cff"));

        Assert.Equal(["over"], replay.Kinds);
        Assert.Equal(1.044583, (double)replay.Events[0]["t"], 0.01);
        Assert.Equal((0.03, 1e-5), ((double)replay.Lines[^1]["deadband_hz"], (double)replay.Lines[^1]["alpha"]));
        Assert.Equal(["Bus A"], replay.ChannelNames);
    }

    // The node of d82a37f ran for 40 minutes at 50 Hz, with a clock 50 ppm fast. The grid was 0.2 Hz low for 30 s.
    [Fact]
    public void A_history_opens_whole()
    {
        var history = new HistoryStore(PathOf("", "d82a37f"), spareDirectory: null, quotaBytes: 1_000_000);

        TenSecondMean[] means = [.. history.Read(0, long.MaxValue)];

        Assert.Equal(241, means.Length);
        Assert.Equal(49.8, means.Min(mean => mean.MeanHz), 0.001);
        Assert.Equal(50, means[^3].MeanHz, 0.001);
        Assert.Equal(30, means.Sum(mean => (mean.MeasuredShare - mean.NormalShare) * TenSecondMean.Seconds), 0.5);
    }

    [Fact]
    public void A_learnt_clock_correction_is_taken_up() =>
        Assert.Equal(50, LearntCorrection.Load(new NodeSettings { DataDirectory = PathOf("", "d82a37f") }).Ppm, 0.1);

    [Fact]
    public void A_capture_with_supervision_in_its_header_replays()
    {
        Outcome replay = Edgefreq.Replay(PathOf("event-1.cff", "d82a37f"));

        Assert.Equal(["under"], replay.Kinds);
        Assert.Equal((0.04, 50), ((double)replay.Lines[^1]["deadband_hz"], (double)replay.Lines[^1]["nominal_hz"]));
    }

    private static string PathOf(string name, string release = "4db5387") =>
        Path.Combine(Prerequisite.RepositoryRoot, "tests", "Released", release, name);
}
