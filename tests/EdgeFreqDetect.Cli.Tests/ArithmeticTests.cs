using System.Text.Json.Nodes;

namespace EdgeFreqDetect.Cli.Tests;

[Slow]
public class ArithmeticTests
{
    [Theory]
    [MemberData(nameof(Scenarios))]
    public void Fixed_point_agrees_on_a_scenario(string name) => AssertAgreement("run", "--scenario", name);

    public static TheoryData<string> Scenarios =>
        [.. Signals.Simulation.BuiltInScenarios.All.Select(scenario => scenario.Name)];

    [Fact]
    public void Fixed_point_agrees_on_every_recording()
    {
        string[][] rows =
        [
            .. File.ReadLines(Prerequisite.SharedFile("recordings/index.tsv"))
                .Skip(1)
                .Select(line => line.Split('\t'))
                .Where(row => row[2] != "series"),
        ];

        Assert.NotEmpty(rows);
        Assert.All(rows, row => AssertAgreement("replay", Prerequisite.SharedFile($"recordings/{row[0]}")));
    }

    private static void AssertAgreement(params string[] args)
    {
        Outcome floating = Edgefreq.Run([.. args, "--format", "jsonl"]),
            integer = Edgefreq.Run([.. args, "--format", "jsonl", "--arithmetic", "fixed"]);

        Assert.Equal((0, 0), (floating.ExitCode, integer.ExitCode));
        Assert.Equal(floating.Kinds, integer.Kinds);
        Assert.All(floating.Events.Zip(integer.Events), pair =>
            Assert.Equal(
                (double)pair.First["t"],
                (double)pair.Second["t"],
                1.001 / (double)floating.Lines[^1]["nominal_hz"]
            )
        );
        Assert.Equal(floating.Measured.Length, integer.Measured.Length, 2 + (0.001 * floating.Measured.Length));
        double worstHz = floating
            .Readings.Zip(integer.Readings, (a, b) => Math.Abs(HzOf(a) - HzOf(b)))
            .Where(double.IsFinite)
            .DefaultIfEmpty()
            .Max();
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{args[^1]}: {worstHz * 1000:0.000} mHz apart, {floating.Events.Length} events"
        );
        Assert.InRange(worstHz, 0, 0.0005);
    }

    private static double HzOf(JsonNode reading) => (double?)reading["frequency_hz"] ?? double.NaN;
}
