using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Paper;

namespace EdgeFreqDetect.Statistics.Tests;

public class VectorTests
{
    private static readonly JsonArray Cases = JsonNode.Parse(File.ReadAllText(PathOf("statistics.json"))).AsArray();

    private static readonly Lazy<string[]> QuickRun = new(() => [.. DetectionRates.Lines(isQuick: true)]);

    public static TheoryData<int> Indexes => [.. Enumerable.Range(0, Cases.Count)];

    [Theory, MemberData(nameof(Indexes))]
    public void Every_statistic_matches_the_reference(int index)
    {
        JsonNode given = Cases[index];
        var model = new SinusoidModel(
            (int)given["n"],
            (double)given["gamma"],
            (double)given["omega0"],
            [.. given["variances"].AsArray().Select(value => (double)value)]
        );
        Complex[] amplitudes = Complexes(given["amplitudes"]);
        Complex[][] x = [.. given["x"].AsArray().Select(Complexes)];
        var grid = new GridSearch(model, (int)given["grid_points"]);

        Match(given["lrt"], model.Lrt(x, amplitudes, (double)given["delta"]));
        Match(given["delta_hat"], model.Glrt(x, grid).Delta);
        Match(given["glrt"], model.Glrt(x, grid).Statistic);
        Match(given["glrt_known_amplitudes"], model.Glrt(x, amplitudes, grid).Statistic);
        Match(given["lmpu"], model.Lmpu(x, amplitudes));
        Match(given["glmpu"], model.Glmpu(x));
        Match(given["glmpu"]["first_derivative"], model.Glmp(x));
        foreach ((string alpha, JsonNode q) in given["threshold"]["q"].AsObject())
        {
            var test = new ConditionalTest(model, Number(alpha));
            NullDistribution distribution = test.Distribution(x);
            Match(given["threshold"]["mu"], distribution.Mu);
            Match(given["threshold"]["v1"], distribution.V1);
            Match(given["threshold"]["rho"], distribution.Rho);
            Match(q, test.Quantile(distribution.Rho), 1e-5);
            Match(q, (test.Threshold(x) - distribution.Mu) / distribution.V1, 1e-5);
        }
    }

    [Fact, Slow]
    public void A_quick_run_has_the_rows_of_the_reference_and_its_rates() =>
        AssertQuickRunAgreesWith(PathOf("detection-rates.csv"), tolerance: 0.04);

    [Fact, Slow]
    public void The_documented_rates_are_still_what_the_code_gives() =>
        AssertQuickRunAgreesWith(
            Path.Combine(Prerequisite.RepositoryRoot, "docs", "figures", "detection-rates.csv"),
            tolerance: 0.015
        );

    [Fact]
    public void A_figure_is_saved_as_a_picture_and_its_numbers_and_one_sample_gives_the_diagonal()
    {
        using var folder = new ScratchFolder();

        new Figures(trials: 4000).SingleSampleRoc().Save(folder.Root);

        Assert.Equal("PNG"u8, File.ReadAllBytes(folder.PathOf("figure-5.png")).AsSpan(1, 3));
        string[][] rows =
        [
            .. File.ReadLines(folder.PathOf("figure-5.csv"))
                .Where(line => line.Contains("N = 1"))
                .Select(line => line.Split(',')),
        ];
        Assert.Equal(48, rows.Length);
        Assert.All(rows, row => Assert.Equal(Number(row[^2]), Number(row[^1]), 0.03));
    }

    private static void AssertQuickRunAgreesWith(string path, double tolerance)
    {
        string[] expected = File.ReadAllLines(path),
            actual = QuickRun.Value;

        Assert.Equal(
            expected.Select(line => line[..line.LastIndexOf(',')]),
            actual.Select(line => line[..line.LastIndexOf(',')])
        );
        Assert.All(expected.Zip(actual).Skip(1), rows =>
            Assert.Equal(Number(rows.First.Split(',')[^1]), Number(rows.Second.Split(',')[^1]), tolerance)
        );
    }

    private static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Vectors", name);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Complex[] Complexes(JsonNode pairs) =>
        [.. pairs.AsArray().Select(pair => new Complex((double)pair[0], (double)pair[1]))];

    private static void Match(JsonNode expected, double actual, double relative = 1e-9) =>
        Assert.Equal((double)expected, actual, relative * Math.Abs((double)expected));

    private static void Match(JsonNode expected, Derivatives actual)
    {
        Match(expected["first_derivative"], actual.First);
        Match(expected["second_derivative"], actual.Second);
        Match(expected["exact"], actual.Exact());
        Match(expected["as_printed"], actual.AsPrinted());
    }
}
