using System.Text.Json.Nodes;
using CsCheck;
using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Hub.Tests;

public class IncidentTests
{
    [Theory]
    [InlineData("abcde", "system under abcde closed")]
    [InlineData("abc", "system under abc closed")]
    [InlineData("bd", "local under bd closed")]
    public void A_dip_at_most_nodes_is_the_system_s(string dipping, string outline)
    {
        using TestHub hub = new TestHub()
            .With("abcde", (node, t) => -0.2 * node.Among(dipping) * t.During(20, 21))
            .RunUntil(40);

        Assert.Equal([outline], hub.Outline);
        JsonNode incident = hub.Incidents[0];
        Assert.Equal(49.8, (double)incident["nadir_hz"], 0.002);
        Assert.Equal((5, -0.5), ((int)incident["measuring"], (double)incident["steepest_rocof_hz_s"]));
        Assert.Equal(20.05, TestHub.SecondsOf(incident["start_utc"]), 0.001);
        Assert.Equal(21.05, TestHub.SecondsOf(incident["end_utc"]), 0.001);
        Assert.Null(incident["simulated"]);
        Assert.Equal(
            [$"opened {incident["kind"]}", $"closed {incident["kind"]}"],
            hub.Published.Select(message => $"{message.Json["change"]} {message.Json["kind"]}")
        );
    }

    [Theory]
    [InlineData("a", "local signal_lost a closed")]
    [InlineData("abcd", "system signal_lost abcd closed")]
    public void A_loss_of_signal_is_an_incident_until_it_returns(string dead, string outline)
    {
        using TestHub hub = new TestHub().With("abcde", (node, t) =>
            node.Among(dead) * t.During(20, 100) > 0 ? double.NaN : 0
        );

        Assert.Equal([outline.Replace("closed", "open")], hub.RunUntil(100).Outline);
        Assert.Equal([outline], hub.RunUntil(110).Outline);
    }

    [Theory]
    [InlineData("ab", "cde", "system under ab closed")]
    [InlineData("a", "bcde", "local under a closed")]
    public void A_silent_node_is_no_witness_for_or_against(string dipping, string silent, string outline)
    {
        using TestHub hub = new TestHub().With(
            "abcde",
            (node, t) => -0.2 * node.Among(dipping) * t.During(20, 21),
            node => node.CutOff = silent.Contains(node.DeviceId) ? (10, 999) : default
        );

        Assert.Equal([outline], hub.RunUntil(40).Outline);
        Assert.Equal(5 - silent.Length, (int)hub.Incidents[0]["measuring"]);
    }

    [Fact]
    public void A_dip_of_the_whole_grid_that_only_the_narrowest_band_raises_is_still_the_system_s()
    {
        using TestHub hub = new TestHub().With(
            "abcde",
            (_, t) => -0.1 * t.During(20, 23),
            node => node.DeadbandHz = node.DeviceId == "c" ? 0.05 : 0.2
        );

        Assert.Equal(["system under abcde closed"], hub.RunUntil(40).Outline);
    }

    [Fact]
    public void A_local_dip_on_a_grid_that_is_nearly_out_of_band_is_still_local()
    {
        using TestHub hub = new TestHub().With("abcde", (node, t) =>
            -0.043 - 0.15 * node.Among("a") * (t.Ramp(20, 1) - t.Ramp(21, 1))
        );

        Assert.Equal(["local under a closed"], hub.RunUntil(40).Outline);
    }

    [Fact]
    public void A_slow_drift_that_crosses_the_bands_a_minute_apart_is_one_incident()
    {
        using TestHub hub = new TestHub().With(
            "abcde",
            (_, t) => -0.04 - 0.02 * t.Ramp(20, 240) + 0.06 * t.Ramp(300, 20),
            node => node.CrystalErrorHz = 0.00125 * (node.DeviceId[0] - 'c')
        );

        Assert.Equal(["system under abcde closed"], hub.RunUntil(400).Outline);
    }

    [Fact]
    public void One_node_s_long_excursion_swallows_no_dip_of_the_grid()
    {
        using TestHub hub = new TestHub().With("abcde", (node, t) =>
            node == 'a' ? -0.1 * t.During(20) : -0.2 * (t.During(60, 62) + t.During(90, 92))
        );

        Assert.Equal(
            ["local under a open", "island slip a open", "system under bcde closed", "system under bcde closed"],
            hub.RunUntil(120).Outline
        );
    }

    [Fact]
    public void A_frequency_that_goes_in_and_out_is_one_incident()
    {
        using TestHub hub = new TestHub().With("abc", (_, t) => -0.04 - 0.02 * t.During(20, 80) * double.SinPi(t));

        Assert.Equal(["system under abc closed"], hub.RunUntil(100).Outline);
        hub.AssertEachOpenedAndClosedOnce();
    }

    [Theory]
    [InlineData(0.3, 0.005, 0.05, "b")]
    [InlineData(0, 0.005, 0.05, null)]
    [InlineData(0.3, 0.3, 0.05, null)]
    [InlineData(0.3, null, 0.05, null)]
    [InlineData(0.3, 0.005, 0.1, null)]
    public void Who_felt_it_first_is_said_only_if_the_clocks_and_bands_allow(
        double lead,
        double? errorOfC,
        double bandOfC,
        string first
    )
    {
        using TestHub hub = new TestHub().With(
            "abc",
            (node, t) => -0.2 * (t + lead * node.Among("b")).During(20, 22),
            node => (node.StatedTimeError, node.DeadbandHz) = node.DeviceId == "c" ? (errorOfC, bandOfC) : (0.005, 0.05)
        );

        Assert.Equal(first, (string)Assert.Single(hub.RunUntil(40).Incidents)["first"]);
    }

    [Fact]
    public void Events_that_come_an_hour_late_join_their_own_incidents_and_reopen_none()
    {
        using TestHub hub = new TestHub().With(
            "abcde",
            (node, t) => -0.2 * (t.During(20, 22) + t.During(50, 52) + node.Among("e") * t.During(80, 81)),
            node => node.CutOff = node.DeviceId == "e" ? (10, 3600) : default
        );
        Assert.Equal(["system under abcd closed", "system under abcd closed"], hub.RunUntil(3000).Outline);

        hub.Restart();

        Assert.Equal(
            ["system under abcde closed", "system under abcde closed", "local under e closed"],
            hub.RunUntil(3630).Outline
        );
        Assert.Equal(80, TestHub.SecondsOf(hub.Incidents[2]["start_utc"]), 0.1);
        hub.AssertEachOpenedAndClosedOnce();
    }

    [Fact]
    public void After_an_outage_the_nodes_return_one_by_one_and_their_dip_is_the_system_s_from_the_start()
    {
        using TestHub hub = new TestHub().With(
            "abcde",
            (_, t) => -0.2 * t.During(20, 22),
            node => node.CutOff = (10, 100 + 2.5 * (node.DeviceId[0] - 'a'))
        );

        Assert.Equal(["system under abcde closed"], hub.RunUntil(130).Outline);
        Assert.All(hub.Published, message => Assert.Equal("system", (string)message.Json["kind"]));
    }

    [Theory]
    [InlineData(true, 7200)]
    [InlineData(true, -1e9)]
    [InlineData(false, 0)]
    public void The_events_of_a_node_with_a_wrong_date_or_none_join_too(bool knowsDate, double aheadSeconds)
    {
        using TestHub hub = new TestHub()
            .With("ab", (_, t) => -0.2 * t.During(20, 40))
            .With(
                "c",
                (_, t) => -0.2 * t.During(20, 40),
                node =>
                    (node.IsOld, node.KnowsDate, node.AheadSeconds, node.StatedTimeError) = (
                        true,
                        knowsDate,
                        aheadSeconds,
                        null
                    )
            );

        Assert.Equal(["system under abc closed"], hub.RunUntil(60).Outline);
        Assert.Equal(20, hub.Store.Find(1).Sightings["c"].Start - TestHub.Start, 0.2);
    }

    [Theory]
    [InlineData("under", 21, true)]
    [InlineData("under", 50, true)]
    [InlineData("clear", 21, false)]
    public void A_lost_event_neither_hides_an_incident_nor_holds_it_open(string lost, double until, bool hasEnd)
    {
        using TestHub hub = new TestHub().With(
            "a",
            (_, t) => -0.2 * t.During(20, until),
            node => node.Link = (_, message) => (message as EventMessage)?.Kind == lost ? [] : [0.05]
        );

        Assert.Equal(until > 49 ? ["local under a open"] : ["local under a closed"], hub.RunUntil(49).Outline);
        Assert.Equal(["local under a closed"], hub.RunUntil(60).Outline);
        Assert.Equal(hasEnd, hub.Incidents[0]["end_utc"] is not null);
    }

    [Theory]
    [InlineData("abc", 100)]
    [InlineData("a", 86_500)]
    public void A_node_that_falls_silent_holds_an_incident_open_only_if_no_other_saw_it_end(
        string nodes,
        double closedBy
    )
    {
        using TestHub hub = new TestHub().With(
            nodes,
            (_, t) => -0.2 * t.During(20, 25),
            node => node.CutOff = node.DeviceId == "a" ? (22, 1e6) : default
        );

        Assert.EndsWith("open", Assert.Single(hub.RunUntil(30).Outline));
        hub.Nodes.RemoveAt(0);
        Assert.EndsWith("open", Assert.Single(hub.RunUntil(closedBy - 120).Outline));
        Assert.EndsWith("closed", Assert.Single(hub.RunUntil(closedBy).Outline));
    }

    [Fact]
    public void A_simulation_s_incident_is_marked_and_kept_apart_though_the_node_is_an_old_one()
    {
        using TestHub hub = new TestHub().With(
            "abcd",
            (_, t) => -0.2 * t.During(20, 22),
            node => (node.IsSimulated, node.IsOld) = (node.DeviceId is "c" or "d", node.DeviceId == "d")
        );

        Assert.Equal(["system under ab closed", "system under cd closed"], hub.RunUntil(40).Outline);
        Assert.Equal([null, true], hub.Incidents.Select(incident => (bool?)incident["simulated"]));
    }

    [Fact]
    public void A_hub_for_one_area_takes_its_nodes_and_the_old_ones_that_it_is_told_of()
    {
        var settings = new HubSettings
        {
            Area = "North",
            Sites = new Dictionary<string, Results.Site> { ["d"] = new() { Area = "North" } },
        };
        using TestHub hub = new TestHub(settings).With(
            "abcde",
            (_, t) => -0.2 * t.During(20, 22),
            node => (node.Area, node.IsOld) = (node.DeviceId == "c" ? "South" : "North", node.DeviceId is "d" or "e")
        );

        Assert.Equal(["system under abd closed"], hub.RunUntil(40).Outline);
        Assert.Equal(3, hub.Watch.Fleet.Nodes.Count);
    }

    [Fact]
    public void The_traces_round_an_incident_are_kept_through_a_restart()
    {
        using TestHub hub = new TestHub()
            .With("abc", (node, t) => -0.2 * node.Among("b") * t.During(20, 21))
            .RunUntil(45);

        hub.Restart();
        JsonNode traces = JsonNode.Parse(hub.RunUntil(100).Store.TracesOf(1));

        Assert.Equal(["b", "a", "c"], traces["nodes"].AsArray().Select(node => (string)node["node"]));
        Assert.Equal(TestHub.Start + 10, (double)traces["start"], 0.01);
        Assert.Equal(210, traces["nodes"][0]["frequency_hz"].AsArray().Count);
        Assert.All(traces["nodes"][0]["frequency_hz"].AsArray(), (hz, at) =>
            Assert.Equal(at is >= 100 and < 110 ? 49.8 : 50, (double)hz, 0.002)
        );
    }

    [Fact]
    public void Whenever_the_hub_dies_each_incident_is_opened_and_closed_once() =>
        Gen.Int[5, 150]
            .Array[3]
            .ForAll(
                deaths =>
                {
                    using TestHub hub = new TestHub().With(
                        "abcde",
                        (node, t) =>
                            -0.2 * (t.During(20, 24) + node.Among("b") * t.During(40, 41))
                            + 0.04 * node.Among("e") * t.During(50, 130),
                        node => node.Link = (_, _) => [0.05, 3]
                    );

                    hub.RunUntil(200, dies: () => deaths.Contains((int)hub.Seconds));

                    Assert.Equal(
                        ["system under abcde closed", "local under b closed", "island slip e closed"],
                        hub.Outline
                    );
                    hub.AssertEachOpenedAndClosedOnce();
                },
                cases: 40
            );
}
