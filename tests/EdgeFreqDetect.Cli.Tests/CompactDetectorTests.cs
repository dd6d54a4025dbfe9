using EdgeFreqDetect.Core;
using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Cli.Tests;

public class CompactDetectorTests
{
    [Fact, Slow]
    public void No_quiet_record_raises_an_excursion_on_any_one_of_its_voltages()
    {
        string[] files =
        [
            .. File.ReadLines(Prerequisite.SharedFile("recordings/index.tsv"))
                .Select(line => line.Split('\t'))
                .Where(row => row[2] == "quiet")
                .Select(row => row[0]),
        ];

        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            string path = Prerequisite.SharedFile($"recordings/{file}");
            string[] options = ["--detector", "compact", "--deadband", "0.2"];

            // A few records have no live voltage, so the channels that replay would choose are played too.
            Outcome[] replays =
            [
                Edgefreq.Replay(path, options),
                .. VoltagesOf(path).Select(channel => Edgefreq.Replay(path, [.. options, "--channels", channel])),
            ];

            Assert.Empty(replays.SelectMany(replay => replay.Excursions));
            Assert.NotEmpty(replays[0].Measured);
        });
    }

    [Fact, Slow]
    public void A_run_gives_the_demo_the_events_that_the_full_detector_does()
    {
        Outcome full = Edgefreq.Run("run", "--format", "jsonl"),
            compact = Edgefreq.Run("run", "--format", "jsonl", "--detector", "compact");

        Assert.NotEmpty(full.Excursions);
        Assert.Equal(full.Kinds, compact.Kinds);
        Assert.NotEqual(full.Output, compact.Output);
        Assert.DoesNotContain("warning", compact.Error);
    }

    [Fact, Slow]
    public void It_meets_class_P_and_not_class_M()
    {
        Outcome m = Edgefreq.Run("conformance", "--detector", "compact", "--class", "M", "--nominal", "50");

        Assert.Equal(0, Edgefreq.Run("conformance", "--detector", "compact", "--phases", "1").ExitCode);
        Assert.Contains("FAIL", m.Output);
        Assert.Contains("without a window of 10 cycles, a taper", m.Error);
    }

    [Theory, Slow]
    [InlineData("--window", "8", "a window of 8 cycles")]
    [InlineData("--longest-window", "64", "a longest window of 64 cycles")]
    [InlineData("--jump", "0.02", "jump events")]
    [InlineData("--arithmetic", "float", "float arithmetic")]
    public void An_option_that_it_cannot_honour_is_named(string option, string value, string name)
    {
        Outcome run = Edgefreq.Run("run", "--detector", "compact", "--duration", "1", option, value);

        Assert.Equal(0, run.ExitCode);
        Assert.Contains($"warning: the compact detector runs without {name}{Environment.NewLine}", run.Error);
    }

    [Fact]
    public void A_configuration_chooses_it_too()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.PathOf("a.toml"), "version = 1\n[detector]\nkind = \"compact\"\ntaper = true\n");

        Assert.Contains(
            $"the compact detector runs without a taper{Environment.NewLine}",
            Edgefreq.Run("run", "--config", folder.PathOf("a.toml"), "--duration", "1").Error
        );
    }

    [Theory]
    [InlineData(DetectorKind.Full)]
    [InlineData(DetectorKind.Compact)]
    public void A_capture_remembers_its_detector(DetectorKind kind)
    {
        using var folder = new ScratchFolder();
        folder.Write(
            "a.cff",
            new ComtradeFile { Header = CaptureHeader.For(new DetectorSettings { Kind = kind }, [1], []) }.Combined()
        );

        using var capture = Recording.Open(folder.PathOf("a.cff"));
        Assert.Equal(kind, Resolver.DetectorOf(CaptureHeader.Read(capture)).Kind);
    }

    // The list's columns are a mark for those in use, the number and the kind.
    private static IEnumerable<string> VoltagesOf(string path) =>
        Outcome
            .Split(Edgefreq.Run("replay", path, "--list-channels").Output)
            .Skip(1)
            .Select(line => line.Split([' ', '*'], StringSplitOptions.RemoveEmptyEntries))
            .Where(cells => cells[1] != "current" && cells[1] != "other")
            .Select(cells => cells[0]);
}
