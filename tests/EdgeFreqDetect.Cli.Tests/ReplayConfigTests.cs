using System.Net;
using System.Net.Sockets;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>A node's configuration, tried on recordings and scenarios.</summary>
public sealed class ReplayConfigTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_configuration_with_no_nominal_leaves_it_to_the_record_or_the_scenario()
    {
        string config = _folder.Write("node.toml", "[detector]\nalpha = 1e-7");
        string record = _folder.Write("a.wav", WavBytes.Of(new TestSignal(50) { Seconds = 2, SnrDb = 60 }));
        string scenario = _folder.Write("s.toml", "nominal = '50 Hz'\nduration = '2 s'");

        Edgefreq.Replay(record, "--config", config).AssertSteady(50);
        Edgefreq.Run("run", "--fast", "--format", "jsonl", "--config", config, "--input", record).AssertSteady(50);
        Edgefreq.Run("run", "--fast", "--format", "jsonl", "--config", config, "--scenario", scenario).AssertSteady(50);
    }

    // The ramp crosses 49.5 Hz at 1.625 s, and the stage's delay is 0.2 s.
    [Fact]
    public void A_replay_trips_a_stage_when_the_node_does()
    {
        string config = _folder.Write("node.toml", NodeFiles.TwoStages);
        string scenario = _folder.Write(
            "s.toml",
            NodeFiles.DipThenOutage.Replace("600 s", "2.5 s").Replace("'3 s'", "'2.4 s'")
        );
        Edgefreq.Run("generate", scenario, "--output", _folder.PathOf("a.cff"));

        Outcome[] both =
        [
            Edgefreq.Replay(_folder.PathOf("a.cff"), "--config", config),
            Edgefreq.Run("run", "--fast", "--format", "jsonl", "--config", config, "--scenario", scenario),
        ];

        Assert.All(both, outcome =>
        {
            Assert.Equal(["under", "stage_trip"], outcome.Kinds.Take(2));
            Assert.Equal("UF1", (string)outcome.Events[1]["stage"]);
            Assert.InRange((double)outcome.Events[1]["t"], 1.825, 1.825 + (4 / 50.0));
        });
    }

    [Fact]
    public void A_file_and_a_folder_are_replayed_with_nothing_of_the_node_touched()
    {
        using var broker = new TcpListener(IPAddress.Loopback, 0);
        broker.Start();
        string config = _folder.Write(
            "node.toml",
            "data_dir = 'data'\n[adc]\nsource = 'ads131m08'\nspi_bus = 99\n[gpio]\nchip = 9999\n"
                + $"[mqtt]\nurl = 'mqtt://{broker.LocalEndpoint}'\nusername = 'a'\npassword_file = 'gone'\n"
                + "[[stage]]\nname = 'UF1'\nunder = '49.5 Hz'\npin = 5"
        );
        Directory.CreateDirectory(_folder.PathOf("records"));
        string record = _folder.Write(
            "records/a.wav",
            WavBytes.Of(new TestSignal(50) { Seconds = 2 }.Step(50, 49.2, 1))
        );

        Outcome file = Edgefreq.Replay(record, "--config", config);
        Outcome folder = Edgefreq.Replay(_folder.PathOf("records"), "--config", config);

        Assert.Equal(["under", "stage_trip"], file.Kinds);
        Assert.Equal("UF1", (string)Assert.Single(folder.Lines[0]["tripped_stages"].AsArray()));
        Assert.Contains(
            "a.wav  (UF1 tripped at ",
            Edgefreq.Run("replay", _folder.PathOf("records"), "--config", config).Output
        );
        Assert.False(broker.Pending());
        Assert.Equal(
            ["node.toml", "records"],
            Directory.GetFileSystemEntries(_folder.Root).Select(Path.GetFileName).Order()
        );
    }
}
