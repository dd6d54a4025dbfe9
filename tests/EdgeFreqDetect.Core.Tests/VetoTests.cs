using EdgeFreqDetect.Core.Pickup;
using static EdgeFreqDetect.Tests.Support.Incident;

namespace EdgeFreqDetect.Core.Tests;

/// <summary>Each guard stops a signal that no other does, says so, and lets a lasting excursion through in time.</summary>
public class VetoTests
{
    private static readonly Incident Grid = new(50) { LeadSeconds = 1.004 };

    private static readonly Dictionary<string, (Incident Nuisance, Veto Veto, PickupTuning Off)> Guards = new()
    {
        ["a small phase jump"] = (
            Grid with
            {
                Positive = t => Turn(0.8 * Step(t)),
            },
            Veto.PickupTime,
            new() { WaitWindows = 0, WaitAfterJumpCycles = 0 }
        ),
        ["a phase jump that is smeared over most of a cycle"] = (
            Grid with
            {
                Positive = t => Turn(40 * Math.Clamp(t / 0.018, 0, 1)),
            },
            Veto.PickupTime,
            new() { WaitAfterJumpCycles = 0 }
        ),
        ["a phase that settles after a switching"] = (
            Grid with
            {
                Positive = t => Turn(6 * Rise(t, 0.05)),
            },
            Veto.Fading,
            new() { FadedShare = 0 }
        ),
        ["a load that comes on over two cycles"] = (
            Grid with
            {
                Positive = t => (1 - (0.09 * Load(t))) * Turn(-2 * Load(t)),
            },
            Veto.VoltageChange,
            new() { RadiansPerSwing = 0 }
        ),
        ["a fault that deepens for two cycles"] = (
            Grid with
            {
                Positive = t => (1 - (0.4 * Load(t))) * Turn(-70 * Load(t)),
            },
            Veto.VoltageChange,
            new() { WaitAfterDipCycles = 0 }
        ),
        ["a ring-down"] = (Grid.RingingDown(-10, 1), Veto.DyingLine, new() { DyingUnbalance = 1 }),
    };

    public static TheoryData<string> GuardedSignals => [.. Guards.Keys];

    [Theory, MemberData(nameof(GuardedSignals))]
    public void A_guard_is_all_that_stops_its_signal_and_the_readings_name_it(string name)
    {
        (Incident nuisance, Veto veto, PickupTuning off) = Guards[name];
        TestSignal signal = nuisance.ToSignal(phases: 3);

        Bench guarded = Bench.Run(signal);

        Assert.Empty(guarded.Excursions);
        Assert.Contains(veto, guarded.Readings.Select(r => r.HeldBy));
        Assert.NotEmpty(Bench.Run(signal, off).Excursions);
    }

    [Fact]
    public void Nothing_is_held_while_the_grid_is_quiet_or_its_excursion_has_been_raised()
    {
        Bench bench = Bench.Run((Grid with { DeviationHz = t => -0.1 * Step(t) }).ToSignal(3));

        double raisedSeconds = Assert.Single(bench.Excursions).TimeSeconds;
        Assert.All(bench.Between(0, 1).Concat(bench.Between(raisedSeconds)), r => Assert.Equal(Veto.None, r.HeldBy));
    }

    [Fact]
    public void A_deviation_that_fades_but_stays_outside_is_raised_after_six_cycles()
    {
        Incident settling = Grid with { DeviationHz = t => (0.1 * Step(t)) + (0.2 * Decay(t, 0.02)) };

        Assert.InRange(CyclesToEvent(settling), 5, 6.6);
    }

    [Theory]
    [InlineData(6, 0.008, Veto.None)]
    [InlineData(6, 0.004, Veto.Fading)]
    [InlineData(16, 0.008, Veto.Fading)]
    [InlineData(16, 0.02, Veto.None)]
    public void A_fall_that_noise_can_explain_is_no_fading(int spanHops, double sigmaHz, Veto expected)
    {
        var evidence = new Evidence
        {
            SpanHops = spanHops,
            RunHops = spanHops + 1,
            PeakExcessHz = 0.1,
            ExcessHz = 0.055,
            SigmaHz = sigmaHz,
            HopsSinceDip = 100,
            IsInRange = true,
        };

        Assert.Equal(expected, new PickupPolicy(new PickupTuning(), nominalHz: 50).Judge(evidence));
    }

    [Fact]
    public void A_deviation_is_raised_after_four_cycles_however_the_voltage_moves()
    {
        Incident swinging = Grid with { DeviationHz = t => 0.3 * Step(t), Positive = t => 1 + (0.15 * Wave(t, 6)) };

        Assert.InRange(CyclesToEvent(swinging), 3.5, 4.8);
    }

    [Fact]
    public void An_island_that_begins_with_a_phase_jump_is_not_taken_to_be_fading()
    {
        Incident island = Grid with { DeviationHz = t => 2 * Step(t), Positive = t => Turn(30 * Step(t)) };

        Assert.InRange(CyclesToEvent(island), 0, 3);
    }

    [Fact]
    public void Channels_that_disagree_are_doubted_for_two_seconds()
    {
        Bench bench = Bench.Run(Bench.DisagreeingChannels with { Seconds = 4 });

        Assert.All(bench.Between(1.2, 3), r => Assert.Equal(Veto.Disagreement, r.HeldBy));
        Assert.InRange(Assert.Single(bench.Excursions).TimeSeconds, 3, 3.1);
    }

    // As when current transformers saturate: the phases drift together, while each amplitude goes its own way.
    [Fact]
    public void The_ladder_leaves_out_cycles_in_which_the_channels_disagree()
    {
        var signal = new TestSignal(50)
        {
            Seconds = 2.5,
            Channels = 2,
            SnrDb = 50,
            Shape = (channel, t, phase) =>
                (1 + (0.5 * (channel - 0.5) * Math.Clamp(t - 1, 0, 0.8)))
                * Math.Cos(phase + (2 * Math.PI * 0.06 * Math.Clamp(t - 1.1, 0, 0.6))),
        };

        Assert.Empty(Bench.Run(signal).Excursions);
        FrequencyEvent unguarded = Bench
            .Run(signal, new PickupTuning { LongestDisagreementSeconds = 0 })
            .Excursions.First();
        Assert.InRange(unguarded.WindowCycles, 10, 256);
    }

    [Fact]
    public void A_tone_out_of_range_that_aliases_in_the_test_is_held_back()
    {
        Bench bench = Bench.Run(new TestSignal(50) { SnrDb = 60 }.At(125));

        Assert.Empty(bench.Excursions);
        Assert.Contains(Veto.OutOfRange, bench.Readings.Select(r => r.HeldBy));
    }

    [Fact]
    public void The_compact_detector_says_what_it_waits_for_too()
    {
        Bench bench = Bench.RunCompact(new TestSignal(50) { Seconds = 2, SnrDb = 60 }.Step(50, 49.92, 1));

        Reading[] held = [.. bench.Readings.Where(r => r is { State: GridState.Normal, Exceeds: true })];
        Assert.NotEmpty(held);
        Assert.All(bench.Readings, r => Assert.Equal(held.Contains(r) ? Veto.PickupTime : Veto.None, r.HeldBy));
    }

    private static double Load(double t) => Math.Clamp(t / 0.045, 0, 1);

    private static double CyclesToEvent(Incident incident) =>
        (Bench.Run(incident.ToSignal(phases: 3)).Excursions.First().TimeSeconds - incident.LeadSeconds) * 50;
}
