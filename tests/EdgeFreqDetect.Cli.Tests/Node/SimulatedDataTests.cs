using System.Text.Json.Nodes;
using EdgeFreqDetect.Node.Journal;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>Simulated data say what they are, and never mix with measured.</summary>
public sealed class SimulatedDataTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _configuration;
    private readonly string _record;

    public SimulatedDataTests()
    {
        _configuration = _folder.Write("node.toml", "data_dir = 'data'\n[adc]\nsource = 'stdin'");
        _record = _folder.PathOf("dip.wav");
        Edgefreq.Run(
            "generate",
            _folder.Write("s.toml", "duration = '1 s'\nstep = [{ at = '0.5 s', by = '-1 Hz' }]"),
            "--output",
            _record
        );
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void A_simulation_leaves_a_real_nodes_files_and_open_alarm_alone(bool hasConfiguration, bool hasFolder)
    {
        JsonNode measured = Assert.Single(Measure().Events);
        if (!hasFolder)
        {
            // As an earlier release left it.
            Directory.Delete(_folder.PathOf("data/simulated"));
        }

        Dictionary<string, byte[]> before = FilesOfRealNode();

        Outcome simulation = Simulate(hasConfiguration);

        JsonNode simulated = Assert.Single(simulation.Events);
        Assert.Equal((null, true, 1), (measured["simulated"], (bool)simulated["simulated"], (int)simulated["seq"]));
        Assert.Equal(before, FilesOfRealNode());
        Assert.Contains("do not mix", simulation.Error);
        Assert.Contains(
            "of a simulation",
            Edgefreq.Replay(_folder.PathOf("data/simulated/captures/event-1.cff")).Error
        );
        Assert.DoesNotContain("of a simulation", Edgefreq.Replay(_folder.PathOf("data/captures/event-1.cff")).Error);
        Assert.NotEmpty(Directory.GetFiles(_folder.PathOf("data/simulated/history")));
    }

    [Theory]
    [InlineData(true, "data")]
    [InlineData(false, "data/measured")]
    public void A_real_node_takes_over_nothing_of_an_earlier_simulation(bool hasConfiguration, string directory)
    {
        Simulate(hasConfiguration);

        JsonNode measured = Assert.Single(Measure().Events);

        Assert.Equal((1, "under"), ((int)measured["seq"], (string)measured["kind"]));
        Assert.DoesNotContain("simulated", File.ReadAllText(_folder.PathOf($"{directory}/events.jsonl")));
    }

    [Fact]
    public void A_simulation_does_not_push_a_running_node_off_its_broker()
    {
        using var running = new SequenceFile(_folder.PathOf("data"));

        Simulate(hasConfiguration: true, "--mqtt", $"mqtt://127.0.0.1:{Mosquitto.FreePort()}")
            .AssertRefused(1, "another edgefreq");
    }

    private Dictionary<string, byte[]> FilesOfRealNode() =>
        Directory
            .GetFiles(_folder.PathOf("data"), "*", SearchOption.AllDirectories)
            .Where(path => !path.Contains("simulated"))
            .ToDictionary(path => path, File.ReadAllBytes);

    private Outcome Measure() =>
        Edgefreq.Piped(
            File.ReadAllBytes(_record),
            "run",
            "--config",
            _configuration,
            "--duration",
            "0.9",
            "--format",
            "jsonl"
        );

    private Outcome Simulate(bool hasConfiguration, params string[] options) =>
        Edgefreq.Run([
            "run",
            "--source",
            "simulator",
            "--input",
            _record,
            "--fast",
            "--format",
            "jsonl",
            hasConfiguration ? "--config" : "--data-dir",
            hasConfiguration ? _configuration : _folder.PathOf("data"),
            .. options,
        ]);
}
