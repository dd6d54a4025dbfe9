using System.Text.Json.Nodes;

namespace EdgeFreqDetect.Cli.Tests;

public sealed class CaptureTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory, Slow]
    [InlineData("demo", "")]
    [InlineData("outage", "")]
    [InlineData("rise", "[detector]\ndeadband = '0.2 Hz'\njump = '50 mHz'")]
    [InlineData("rise", "[detector]\nnominal = '50 Hz'\ndeadband = '99.9 mHz'\n[adc]\nclock = '8.192 MHz'")]
    [InlineData("demo", "[simulator]\nchip = 'mcp3208'\nstall = '2 ms'\n[[channel]]\nname = \"a,b\\n<i>\"")]
    public void Replaying_a_capture_raises_its_event_at_its_time(string scenario, string configuration)
    {
        Outcome run = Run(scenario, configuration);

        Assert.NotEmpty(run.Events);
        Assert.All(run.Events, raised =>
        {
            Outcome replay = Edgefreq.Replay(_folder.PathOf($"captures/event-{raised["seq"]}.cff"));

            Assert.Contains(replay.Events, again =>
                (string)again["kind"] == (string)raised["kind"]
                && Math.Abs((UtcOf(again) - UtcOf(raised)).TotalSeconds) < 0.35
            );
        });
    }

    // The first capture is 0.5 MB and the second 0.7 MB.
    [Fact]
    public void The_oldest_capture_makes_room_and_other_files_stay()
    {
        Directory.CreateDirectory(_folder.PathOf("captures"));
        _folder.Write("captures/notes.txt", "mine");

        Run("demo", "[captures]\nquota_mb = 1");

        Assert.Equal(
            ["event-2.cff", "notes.txt"],
            Directory.GetFiles(_folder.PathOf("captures")).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public void Small_dips_do_not_evict_the_capture_of_a_trip()
    {
        const string Node = "[captures]\nquota_mb = 1\n[[channel]]\n[[stage]]\nunder = '59 Hz'\ndelay = '200 ms'";
        string Dip(string by) =>
            _folder.Write(
                "s.toml",
                $"duration = '8 s'\nstep = [{{ at = '5 s', by = '-{by}' }}, {{ at = '6 s', by = '{by}' }}]"
            );
        long trip = (long)
            Run(Dip("1.5 Hz"), Node).Events.Single(raised => (string)raised["kind"] == "stage_trip")["seq"];

        Outcome[] dips = [Run(Dip("60 mHz"), Node), Run(Dip("60 mHz"), Node), Run(Dip("60 mHz"), Node)];

        string[] kept = [.. Directory.GetFiles(_folder.PathOf("captures")).Select(Path.GetFileName)];
        Assert.Subset(
            kept.ToHashSet(),
            new HashSet<string> { "event-1.cff", $"event-{trip}.cff", $"event-{dips[^1].Events[^1]["seq"]}.cff" }
        );
        Assert.DoesNotContain($"event-{dips[0].Events[0]["seq"]}.cff", kept);
    }

    [Fact]
    public void A_folder_that_cannot_be_written_costs_only_the_captures()
    {
        _folder.Write("captures", "a file in the way");

        Outcome run = Run("demo", "");

        Assert.Equal(["under", "clear"], run.Kinds);
        Assert.Single(Outcome.Split(run.Error), line => line.Contains("saving captures has failed"));
    }

    [Theory]
    [InlineData("version=1", "version=2", "later release")]
    [InlineData("alpha=", "alpha=x", "alpha")]
    [InlineData(" rated=", " stages=a:sideways:1:1 rated=", "stages")]
    [InlineData(" rated=", " stages=a:over:Infinity:1 rated=", "stages")]
    [InlineData(" window=4", " window=1", "WindowCycles")]
    public void A_wrong_header_is_named(string good, string bad, string cause)
    {
        Run("rise", "");

        Edgefreq
            .Replay(_folder.Write("a.cff", File.ReadAllText(_folder.PathOf("captures/event-1.cff")).Replace(good, bad)))
            .AssertRefused(1, cause);
    }

    [Fact]
    public void A_capture_keeps_the_supervision_of_its_node_in_its_own_units()
    {
        Run(
            "outage",
            "[detector]\nundervoltage = '60 %'\nmax_rocof = '4 Hz/s'\n[[channel]]\nscale = '500 V'\nrated = '212 V'"
        );
        string path = _folder.PathOf("captures/event-1.cff");

        Assert.Contains(" undervoltage=0.6 max_rocof=4 rated=212", File.ReadAllText(path));
        Assert.Contains(Edgefreq.Replay(path).Readings, reading => (string)reading["reason"] == "undervoltage");
    }

    // A capture reaches back a second or so, and the longer delay began well before that.
    [Theory, Slow]
    [InlineData(0.2)]
    [InlineData(6)]
    public void Replaying_a_capture_trips_and_clears_its_stage_again(double delaySeconds)
    {
        string scenario = _folder.Write(
            "s.toml",
            "nominal = '50 Hz'\nduration = '12 s'\n[[step]]\nat = '2 s'\nby = '-0.7 Hz'\n[[step]]\nat = '10 s'\nby = '0.7 Hz'"
        );
        Outcome run = Run(scenario, $"[[stage]]\nname = 'UF1'\nunder = '49.5 Hz'\ndelay = '{delaySeconds} s'");

        Assert.Equal(2, run.Events.Count(raised => raised["stage"] is not null));
        Assert.All(run.Events.Where(raised => raised["stage"] is not null), raised =>
            Assert.Contains(Edgefreq.Replay(_folder.PathOf($"captures/event-{raised["seq"]}.cff")).Events, again =>
                ((string)again["kind"], (string)again["stage"]) == ((string)raised["kind"], "UF1")
                && Math.Abs((UtcOf(again) - UtcOf(raised)).TotalSeconds) < 0.15
            )
        );
    }

    private static DateTimeOffset UtcOf(JsonNode line) => (DateTimeOffset)line["utc"];

    private Outcome Run(string scenario, string configuration)
    {
        Outcome run = Edgefreq.Run(
            "run",
            "--fast",
            "--scenario",
            scenario,
            "--format",
            "jsonl",
            "--events-only",
            "--data-dir",
            _folder.PathOf(""),
            "--config",
            _folder.Write("node.toml", $"version = 1\n{configuration}")
        );
        Assert.True(run.ExitCode == 0, run.Error);
        return run;
    }
}
