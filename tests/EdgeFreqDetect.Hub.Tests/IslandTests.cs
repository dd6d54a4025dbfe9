using System.Text.Json.Nodes;
using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Hub.Simulation;

namespace EdgeFreqDetect.Hub.Tests;

public class IslandTests
{
    // A band so wide that only the island test can raise anything.
    private static readonly Action<ModelNode> Wide = node => node.DeadbandHz = 5;

    // Half a turn takes 1 s, 12.5 s and 25 s. The crystals' allowance and the whole seconds add the rest.
    [Theory]
    [InlineData(0.5, 3)]
    [InlineData(-0.5, 3)]
    [InlineData(0.04, 20)]
    [InlineData(-0.02, 60)]
    public void Real_detectors_show_an_island_in_time_wherever_in_a_second_it_begins(
        double offsetHz,
        double limitSeconds
    )
    {
        foreach (double at in (double[])[10, 10.3, 10.6, 10.95])
        {
            using var hub = new TestHub();
            SimulatedSite[] sites =
            [
                .. "abc".Select(node => new SimulatedSite($"{node}", new(), 60, TestHub.Start)
                {
                    HzAt = seconds => 60 + (offsetHz * node.Among("b") * seconds.During(at)),
                    Send = hub.Deliver,
                }),
            ];

            hub.RunUntil(at + limitSeconds, () =>
                Array.ForEach(sites, site => site.RunUntil(TestHub.Start + hub.Seconds))
            );

            (double foundAt, JsonNode island) = Assert.Single(hub.Published, message =>
                (string)message.Json["kind"] == "island"
            );
            TestContext.Current.TestOutputHelper.WriteLine($"{offsetHz} Hz: {foundAt - at:0.00} s");
            Assert.Equal("b", (string)Assert.Single(island["nodes"].AsArray()));
            Assert.Equal(at, TestHub.SecondsOf(island["start_utc"]), 1.0);
            Assert.Equal(offsetHz, (double)island["offset_hz"], 0.25 * Math.Abs(offsetHz));
            Assert.True((bool)island["simulated"]);
        }
    }

    [Theory]
    [InlineData(0.012)]
    [InlineData(0.04)]
    [InlineData(2)]
    public void An_island_is_one_incident_until_it_rejoins(double offsetHz)
    {
        using TestHub hub = new TestHub().With(
            "abcde",
            (node, t) => offsetHz * node.Among("cd") * t.During(20, 300),
            Wide
        );

        Assert.Equal(["island slip cd open"], hub.RunUntil(300).Outline);
        Assert.Equal(["island slip cd closed"], hub.RunUntil(330).Outline);
        Assert.Equal(["island slip cd closed"], hub.RunUntil(600).Outline);
        Assert.Equal(300, TestHub.SecondsOf(hub.Incidents[0]["end_utc"]), 0.16 / offsetHz + 1);
        Assert.False((bool)hub.Incidents[0]["separated"]);
        hub.AssertEachOpenedAndClosedOnce();
    }

    [Fact]
    public void An_island_whose_frequency_wanders_through_the_grid_s_stays_one()
    {
        using TestHub hub = new TestHub().With(
            "abc",
            (node, t) => node.Among("a") * t.During(20) * 0.1 * Math.Sin(t / 15),
            Wide
        );

        Assert.Equal(["island slip a open"], hub.RunUntil(600).Outline);
    }

    [Fact]
    public void Two_islands_are_two_incidents_and_a_second_parting_is_a_third()
    {
        using TestHub hub = new TestHub().With(
            "abcdefg",
            (node, t) =>
                (0.04 * node.Among("a") * (t.During(10, 60) + t.During(100)))
                - (0.04 * node.Among("fg") * t.During(10)),
            Wide
        );

        Assert.Equal(
            ["island slip a closed", "island slip a open", "island slip fg open"],
            hub.RunUntil(130).Outline.Order()
        );
    }

    [Theory]
    [InlineData("ab", "a", 0.04)]
    [InlineData("ab", "a", -0.04)]
    [InlineData("abcd", "bc", 0.04)]
    public void With_no_majority_both_sides_have_separated(string nodes, string away, double offsetHz)
    {
        using TestHub hub = new TestHub().With(
            nodes,
            (node, t) => offsetHz * node.Among(away) * t.During(10, 60),
            Wide
        );

        Assert.Equal([$"island slip {nodes} open"], hub.RunUntil(30).Outline);
        Assert.True((bool)hub.Incidents[0]["separated"]);
        Assert.Equal([$"island slip {nodes} closed"], hub.RunUntil(100).Outline);
    }

    [Theory]
    [InlineData("a")]
    [InlineData("bcde")]
    public void Silence_on_either_side_is_no_sign_that_an_island_has_rejoined(string silent)
    {
        using TestHub hub = new TestHub().With(
            "abcde",
            (node, t) => 0.04 * node.Among("a") * t.During(10),
            node => node.CutOff = silent.Contains(node.DeviceId) ? (40, 400) : default
        );

        Assert.Equal(["island slip a open"], hub.RunUntil(500).Outline);
    }

    [Fact]
    public void An_island_is_found_through_a_slow_and_lossy_link()
    {
        var random = new Random(1);
        using TestHub hub = new TestHub().With(
            "abcde",
            (node, t) => 0.04 * node.Among("a") * t.During(40),
            node => node.Link = (_, _) => random.NextDouble() < 0.05 ? [] : [node.DeviceId == "a" ? 4 : 0.05]
        );

        Assert.Equal(["island slip a open"], hub.RunUntil(80).Outline);
    }

    [Theory]
    [InlineData("a", true)]
    [InlineData("abcde", true)]
    [InlineData("abcde", false)]
    public void A_node_with_one_reading_a_second_is_found_in_about_a_minute(string old, bool knowsDate)
    {
        using TestHub hub = new TestHub().With(
            "abcde",
            (node, t) => 0.04 * node.Among("a") * t.During(20, 150),
            node => (node.IsOld, node.KnowsDate, node.StatedTimeError) = (old.Contains(node.DeviceId), knowsDate, null)
        );

        Assert.Equal(["island slip a open"], hub.RunUntil(90).Outline);
        Assert.Equal(["island slip a closed"], hub.RunUntil(300).Outline);
    }

    // The readings are taken 0.95 s into each second. At 1 Hz and a phase of 0.6π, each one is at the swing's crest.
    [Theory]
    [InlineData(1, 0.6, "bc")]
    [InlineData(1, 0.4, "")]
    [InlineData(0.995, 0.6, "")]
    [InlineData(0.98, 0, "")]
    [InlineData(0.9375, 0, "")]
    public void A_swing_that_one_reading_a_second_makes_into_a_drift_is_no_island(
        double swingHz,
        double phase,
        string against
    )
    {
        using TestHub hub = new TestHub().With(
            "abcd",
            (node, t) => (0.2 * node.Among("a") - 0.05 * node.Among(against)) * double.SinPi(2 * swingHz * t + phase),
            node => (node.IsOld, node.DeadbandHz) = (node.DeviceId == "a", 5)
        );

        Assert.Empty(hub.RunUntil(600).Outline);
    }

    [Theory]
    [InlineData(1.8, null)]
    [InlineData(-1.8, null)]
    [InlineData(0.9, 1.0)]
    [InlineData(3600.4, null)]
    [InlineData(-86400.5, 0.005)]
    public void A_wrong_time_makes_no_island_of_a_deep_fall_and_hides_no_true_one(
        double aheadSeconds,
        double? statedError
    )
    {
        using TestHub hub = new TestHub().With(
            "abcde",
            (node, t) => (0.04 * node.Among("a") * t.During(200)) - 2 * (t.Ramp(30, 2) - t.Ramp(40, 10)),
            node =>
                (node.DeadbandHz, node.AheadSeconds, node.StatedTimeError) =
                    node.DeviceId == "a" ? (5, aheadSeconds, statedError) : (5, 0, 0.005)
        );

        Assert.Empty(hub.RunUntil(200).Outline);
        Assert.Equal(["island slip a open"], hub.RunUntil(222).Outline);
    }

    [Theory]
    [InlineData(null, 0)]
    [InlineData(0.5, 1)]
    public void Seven_millihertz_is_an_island_only_between_clocks_that_have_been_learnt(double? learntPpm, int islands)
    {
        using TestHub hub = new TestHub().With(
            "abc",
            (node, _) => 0.007 * node.Among("a"),
            node => node.LearntPpm = learntPpm
        );

        Assert.Equal(islands, hub.RunUntil(400).Outline.Length);
    }

    [Fact]
    public void A_noisy_node_is_allowed_its_own_sigma()
    {
        var random = new Random(2);
        using TestHub hub = new TestHub().With("abc", (_, _) => 0);
        for (int second = 0; second < 600; second++)
        {
            double hz = 50 + MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.2);
            hub.Post(
                second + 1.05,
                "d",
                new MeansMessage([.. Enumerable.Repeat(hz, 10)], [.. Enumerable.Repeat(0.2, 10)])
                {
                    Utc = TestHub.Utc(second),
                }
            );
        }

        Assert.Empty(hub.RunUntil(600).Outline);
        Assert.Equal(4, hub.Watch.Fleet.Measuring(TestHub.Start + hub.Seconds).Single().Count());
    }

    [Fact]
    public void Other_areas_other_nominals_and_simulations_are_not_compared()
    {
        using TestHub hub = new TestHub()
            .With("abc", (_, _) => 0)
            .With("d", (_, _) => 0.04, node => node.Area = "Ireland")
            .With("e", (_, _) => 0.04, node => node.IsSimulated = true)
            .With("f", (_, _) => 0, node => (node.NominalHz, node.IsOld) = (60, true))
            .With("g", (_, _) => 0.04, node => (node.IsSimulated, node.IsOld) = (true, true));

        Assert.Empty(hub.RunUntil(200).Outline);
    }
}
