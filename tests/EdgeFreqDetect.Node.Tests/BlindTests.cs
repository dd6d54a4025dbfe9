using EdgeFreqDetect.Core;
using EdgeFreqDetect.Results;
using EdgeFreqDetect.Signals.Simulation;
using static EdgeFreqDetect.Tests.Support.SimulatedNode;

namespace EdgeFreqDetect.Node.Tests;

/// <summary>A node that measures nothing says so, and why.</summary>
public class BlindTests
{
    private const string Shedding = "[[stage]]\nunder = '48 Hz'\ndelay = '200 ms'\npin = 23\n";

    // The simulator plays 0.424 V RMS, which a scale of 36 makes 15.3 V.
    [Theory]
    [InlineData("[[channel]]\nname = 'L1'\nscale = '36 V'\nrated = '230 V'", 0, @"L1 is at 15\.2\d* V.*230 V.*scale")]
    [InlineData("[[channel]]\nname = 'L1'\ninput = 7", 0, "L1 has no mains tone.*wiring")]
    [InlineData("[[stage]]\nunder = '58 Hz'\npin = 23", -10, @"at 50\.0 Hz.* is 60 Hz; check detector.nominal")]
    [InlineData("[detector]\nnominal = '50 Hz'", 10.3, @"at 60\.3 Hz.* is 50 Hz; check detector.nominal")]
    [InlineData("[detector]\nkind = 'compact'\n[[channel]]", -10, @"at 50\.0 Hz.*detector.nominal")]
    [InlineData("[detector]\nkind = 'compact'\n[[channel]]\nscale = '36 V'\nrated = '230 V'", 0, "check its scale")]
    public void A_blind_start_raises_signal_lost_and_names_its_cause(string mistake, double offsetHz, string cause)
    {
        SimulatedNode node = Run(ThreePins + mistake, new Scenario("", "", 5) { Deviation = [new(0, offsetHz)] });

        EventReport lost = Assert.Single(node.Events);
        NodeStatus status = node.Context.Status();
        Assert.Equal(("signal_lost", GridState.NoSignal, false), (lost.Kind, status.State, status.IsHealthy));
        Assert.InRange(lost.TimeSeconds, 3, 3.2);
        Assert.Matches(cause, Assert.Single(status.Problems).Cause);
        Assert.Matches($"measuring has failed: .*{cause}", node.Log);
        Assert.DoesNotContain(node.Readings, reading => reading.IsMeasured);
        Assert.Empty(node.RisesOf(UnderPin).Concat(node.RisesOf(OverPin)).Concat(node.RisesOf(23)));
        Assert.Equal(3, node.RisesOf(HeartbeatPin).Length);
    }

    [Fact]
    public void A_signal_that_comes_late_is_restored_once_and_its_excursion_follows()
    {
        SimulatedNode node = Run("", new Scenario("", "", 6) { Sags = [new(0, 4, 0)], Deviation = [new(0, -0.5)] });

        Assert.Equal(["signal_lost", "signal_restored", "under"], node.Events.Select(e => e.Kind));
        Assert.Empty(node.Context.Status().Problems);
    }

    [Fact]
    public void A_grid_that_dies_is_shown_but_is_not_the_fault_of_the_node()
    {
        SimulatedNode node = Run(ThreePins, new Scenario("", "", 6) { Sags = [new(1, 7, 0)] });

        NodeStatus status = node.Context.Status();
        Assert.Equal("signal_lost", Assert.Single(node.Events).Kind);
        Assert.Equal((Part.Signal, true), (Assert.Single(status.Problems).Part, status.IsHealthy));
        Assert.Equal(6, node.RisesOf(HeartbeatPin).Length);
    }

    [Fact]
    public void A_grid_that_falls_to_the_other_nominal_frequency_is_an_excursion()
    {
        var island = new Scenario("", "", 7) { Deviation = [new(0, 0), new(0.5, 0), new(2, -10)] };

        SimulatedNode node = Run("", island);

        Assert.Equal("under", Assert.Single(node.Events).Kind);
        Assert.Equal(50, node.Readings[^1].FrequencyHz, 0.01);
    }

    [Theory]
    [InlineData(-5, 0, 0.2)]
    [InlineData(-10, 1.3, 1.7)]
    public void A_start_in_a_falling_island_still_trips(double startHz, double fromSeconds, double toSeconds)
    {
        var island = new Scenario("", "", 4) { Deviation = [new(0, startHz), new(1, startHz), new(3, startHz - 8)] };

        SimulatedNode node = Run(Shedding, island);

        Assert.Equal(["under", "stage_trip"], node.Events.Select(e => e.Kind));
        Assert.InRange(node.Events[0].TimeSeconds, fromSeconds, toSeconds);
    }

    [Fact]
    public void A_long_window_is_given_time_to_fill() =>
        Assert.Empty(Run("[detector]\nwindow = 300\n[[channel]]", new Scenario("", "", 9)).Events);

    private static SimulatedNode Run(string configuration, Scenario scenario) =>
        new SimulatedNode($"{configuration}\n[captures]\nquota_mb = 0") { Scenario = scenario }.Run();
}
