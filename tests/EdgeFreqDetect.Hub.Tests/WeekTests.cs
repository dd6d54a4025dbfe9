using EdgeFreqDetect.Hub.Messages;

namespace EdgeFreqDetect.Hub.Tests;

/// <summary>A connected grid with everything that could pass for an island. Something happens in each five minutes.</summary>
public class WeekTests
{
    private const int EpisodeSeconds = 300;

    [Fact]
    public void Two_hours_give_no_false_island() => AssertNoFalseIsland("abcdefg", hours: 2, seed: 1);

    [Theory, Slow]
    [InlineData("abcdefg", 168)]
    [InlineData("ab", 24)]
    [InlineData("abg", 24)]
    [InlineData("abcd", 24)]
    public void A_week_gives_no_false_island(string nodes, int hours) => AssertNoFalseIsland(nodes, hours, seed: 2);

    private static void AssertNoFalseIsland(string nodes, int hours, int seed)
    {
        var random = new Random(seed);
        int end = hours * 3600;
        Episode[] episodes = [.. Enumerable.Range(0, end / EpisodeSeconds).Select(_ => new Episode(random))];
        double OffsetHz(char node, double t) =>
            0.015 * Math.Sin(t / 50)
            + (
                t < 0 || t >= end
                    ? 0.04 * node.Among("a") * t.During(end)
                    : episodes[(int)t / EpisodeSeconds].HzAt(node - 'a', t % EpisodeSeconds)
            );
        using TestHub hub = new TestHub().With(nodes, OffsetHz, node =>
        {
            // Only the falls are deep enough to raise events, so that they can be counted.
            node.DeadbandHz = 0.3;
            node.IsOld = node.DeviceId == "g";
            node.CrystalErrorHz = node.DeviceId[0] % 2 == 0 ? 0.0025 : -0.0025;
            (node.AheadSeconds, node.StatedTimeError) = node.DeviceId is "d" or "g"
                ? (0.7, null)
                : (0.06 * (random.NextDouble() - 0.5), (double?)0.03);
            node.Link = (_, message) => RoughLink(random, mustArrive: message is EventMessage);
        });

        hub.RunUntil(end);

        Assert.DoesNotContain(hub.Outline, incident => incident.StartsWith("island", StringComparison.Ordinal));
        Assert.Equal(
            Enumerable.Repeat($"system under {nodes} closed", episodes.Count(episode => episode.FallHz > 0)),
            hub.Outline
        );
        hub.AssertEachOpenedAndClosedOnce();

        // After all that, it still finds a true one.
        Assert.StartsWith("island slip a", hub.RunUntil(end + 90).Outline[^1]);
    }

    // One message in twenty is lost, one is late by up to 8 s, and one comes twice.
    private static double[] RoughLink(Random random, bool mustArrive) =>
        random.Next(20) switch
        {
            0 when !mustArrive => [],
            1 => [8 * random.NextDouble()],
            2 => [0.05, 8 * random.NextDouble()],
            _ => [0.02 + 0.2 * random.NextDouble()],
        };

    /// <summary>A swing of two modes, of up to ±0.2 Hz between sites, and one time in three a fall at 1 Hz/s.</summary>
    private sealed class Episode(Random random)
    {
        private readonly double _swingHz = 0.2 + 0.8 * random.NextDouble();
        private readonly double _phase = 2 * random.NextDouble();
        private readonly double _lasts = 5 + 120 * random.NextDouble();
        private readonly double[] _first = [.. Enumerable.Range(0, 7).Select(_ => 0.16 * (random.NextDouble() - 0.5))];
        private readonly double[] _second = [.. Enumerable.Range(0, 7).Select(_ => 0.04 * (random.NextDouble() - 0.5))];
        private readonly double[] _lags = [.. Enumerable.Range(0, 7).Select(_ => 0.05 * random.NextDouble())];

        public double FallHz { get; } = random.Next(3) == 0 ? 0.6 + 1.4 * random.NextDouble() : 0;

        public double HzAt(int node, double t)
        {
            double fall =
                FallHz == 0 ? 0 : FallHz * ((t - _lags[node]).Ramp(60, FallHz) - (t - _lags[node]).Ramp(70, 10));
            return t.During(40, 40 + _lasts) == 0
                ? -fall
                : _first[node] * double.SinPi(2 * _swingHz * t + _phase)
                    + _second[node] * double.CosPi(4 * _swingHz * t)
                    - fall;
        }
    }
}
