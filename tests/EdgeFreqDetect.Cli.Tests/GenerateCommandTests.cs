namespace EdgeFreqDetect.Cli.Tests;

public sealed class GenerateCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    public static MatrixTheoryData<string, string> FormatsAndOptions =>
        new(["a.wav", "a.csv", "a.cfg", "a.DAT", "a.cff"], ["", "--nominal 50 --rate 44100 --channels 1"]);

    [Theory, Slow, MemberData(nameof(FormatsAndOptions))]
    public void What_generate_writes_replay_reads_back(string name, string options)
    {
        Assert.Equal(
            0,
            Edgefreq
                .Run([
                    "generate",
                    "rise",
                    "--output",
                    _folder.PathOf(name),
                    .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                ])
                .ExitCode
        );

        Outcome replay = Edgefreq.Replay(_folder.PathOf(name));

        double nominalHz = options == "" ? 60 : 50;
        Assert.DoesNotContain("warning", replay.Error);
        Assert.Equal(["over", "clear"], replay.Kinds);
        Assert.InRange((double)replay.Events[0]["t"], 1, 1 + (3 / nominalHz));
        Assert.Equal((nominalHz, 3), ((double)replay.Lines[^1]["nominal_hz"], (double)replay.Lines[^1]["duration_s"]));
        Assert.Equal(nominalHz + 0.1, replay.MeanHz(1.1, 1.95), 0.0005);
    }

    [Fact]
    public void The_documented_scenario_does_what_it_says_in_a_file_and_in_the_simulator()
    {
        string scenario = _folder.Write("all.toml", BenchManual.EverythingScenario);
        Assert.Equal(0, Edgefreq.Run("generate", scenario, "--output", _folder.PathOf("a.cfg")).ExitCode);

        Assert.All(
            [
                Edgefreq.Replay(_folder.PathOf("a.cfg")),
                Edgefreq.Run("run", "--scenario", scenario, "--fast", "--format", "jsonl"),
            ],
            outcome =>
            {
                Assert.Equal(["under", "clear"], outcome.Kinds);
                Assert.Equal(49.97, outcome.MeanHz(0.5, 1.5), 0.001);
                Assert.Equal(49.87, outcome.MeanHz(2.2, 3.2), 0.001);
                Assert.Equal(49.92, outcome.MeanHz(4, 5), 0.002);
                Assert.Equal(49.97, outcome.MeanHz(7, 8), 0.001);
            }
        );

        // The negative sequence adds its 2% to phase A.
        Assert.Matches(
            @"voltage +64\.[6-9]\d* +V .* Va",
            Edgefreq.Run("replay", _folder.PathOf("a.cfg"), "--list-channels").Output
        );
    }

    [Fact]
    public void The_step_of_the_bench_procedure_is_picked_up_within_three_cycles()
    {
        string scenario = _folder.Write("step.toml", BenchManual.StepScenario);

        Assert.Equal(
            0,
            Edgefreq.Run("generate", scenario, "--output", _folder.PathOf("step.wav"), "--rate", "48000").ExitCode
        );

        Assert.InRange(
            (double)Assert.Single(Edgefreq.Replay(_folder.PathOf("step.wav"), "--channels", "1").Events)["t"],
            2,
            2.06
        );
    }
}
