using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Node.Storage;

namespace EdgeFreqDetect.Cli.Tests;

[Slow]
public sealed class HistoryTests : IDisposable
{
    private const int Day = 8640;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>Up to now, with a day missing, and ten days ago one mean that is 2% low.</summary>
    internal static void FillMonth(string directory)
    {
        long now = DateTimeOffset.UtcNow.ToUnixTimeSeconds() / 10;
        var random = new Random(1);
        TenSecondMean MeanOf(int age)
        {
            bool isDip = age == 10 * Day;
            double hz = isDip
                ? 49
                : 50 + (0.015 * Math.Sin(age * 2 * Math.PI / Day)) + (0.02 * (random.NextDouble() - 0.5));
            return new(now - age, 50)
            {
                MeanHz = hz,
                MinHz = isDip ? 48.7 : hz - 0.005,
                MaxHz = hz + 0.005,
                MeasuredShare = 1,
                NormalShare = isDip ? 0 : 1,
            };
        }

        new HistoryStore(directory, null, 100_000_000).Add([
            .. Enumerable.Range(1, 30 * Day).Where(age => age / Day != 20).Reverse().Select(MeanOf),
        ]);
    }

    [Fact]
    public void A_month_is_served_with_its_worst_moment_and_its_hole_and_sampling_goes_on()
    {
        FillMonth(_folder.Root);
        using var node = ServedNode.On(_folder.Root, "[detector]\nnominal = '50 Hz'", "--scenario", "quiet");

        JsonNode month = Enumerable
            .Range(0, 40)
            .AsParallel()
            .Select(_ => JsonNode.Parse(node.TextOf("/history.json?span=month")))
            .Last();
        string[] rows = Outcome.Split(node.TextOf("/history.csv?span=month"));

        Assert.Equal(48.7, month["timeline"]["min"].AsArray().Min(hz => (double?)hz));
        Assert.InRange(month["timeline"]["mean"].AsArray().Count(hz => hz is null), 47, 49);
        Assert.Equal(29 / 30.0, (double)month["measured_share"], 1e-4);
        Assert.Equal(1 - (1.0 / (29 * Day)), (double)month["in_en50160_share"], 1e-8);
        Assert.Equal((30 * Day) + 1, rows.Length, 3.0);
        Assert.Equal(Day, rows.Count(row => row.EndsWith("Z,,,,0,,", StringComparison.Ordinal)), 3.0);
        Assert.Equal(Day + 1, Outcome.Split(node.TextOf("/history.csv")).Length);
        Assert.Contains("edgefreq_lost_samples_total 0\n", node.TextOf("/metrics"));
        Assert.All(["span=decade", "from=yesterday", "from=2020-01-01&to=2024-01-01", "form=2020-01-01"], query =>
            Assert.Equal(HttpStatusCode.BadRequest, node.Get($"/history.csv?{query}").StatusCode)
        );
        Assert.Equal(0, node.Process.End("TERM"));
        Assert.DoesNotContain("warning", node.Process.Text);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Means_are_aligned_to_the_clock_and_survive_kill_9(bool isService)
    {
        string scenario = _folder.Write(
            "s.toml",
            "duration = '600 s'\noffset = '-20 mHz'\n[[sag]]\nat = '25 s'\nduration = '25 s'\nremaining = '0 %'"
        );
        ServedNode Start(params string[] options) =>
            ServedNode.AsService(
                _folder.PathOf("data"),
                isService ? Directory.CreateDirectory(_folder.PathOf("run")).FullName : "",
                options
            );
        string[] before = [];
        using (ServedNode node = Start("--scenario", scenario, "--fast"))
        {
            Eventually.True(() => (before = Outcome.Split(node.TextOf("/history.csv"))).Length > 9, "some means");
            node.Process.End("KILL");
        }

        using ServedNode restarted = Start("--scenario", "quiet");
        string[][] rows = [.. Outcome.Split(restarted.TextOf("/history.csv")).Skip(1).Select(row => row.Split(','))];

        // The first slot is the restarted node's too.
        Assert.Equal(before[3..], rows[2..(before.Length - 1)].Select(row => string.Join(',', row)));
        Assert.All(rows, row => Assert.EndsWith("0Z", row[0]));
        Assert.Contains(rows, row => row[1..5] is ["", "", "", "0"]);
        Assert.Equal(59.98, double.Parse(rows[7][1], CultureInfo.InvariantCulture), 1e-4);
        Assert.Equal(["1.000", "1.000"], rows[7][4..6]);
    }
}
