using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Core.Tests;

/// <summary>No real excursion is hidden: each is raised in time, and no reading calls it normal.</summary>
public class RelayTests
{
    private const double DeadbandHz = 0.2;

    // The compact detector may be slower, and in interference much slower, but never blind.
    private const double CompactDueSeconds = 0.35;
    private const double CompactDueInInterferenceSeconds = 2;

    public static TheoryData<string> Incidents => [.. RelayScenarios.Incidents.Keys];

    public static TheoryData<string> Nuisances => [.. RelayScenarios.Nuisances.Keys];

    [Theory, MemberData(nameof(Incidents))]
    public void An_incident_is_raised_in_time(string kind)
    {
        (Func<RelayScenarios, Incident> draw, double dueSeconds) = RelayScenarios.Incidents[kind];

        double[] delays = [.. Trials(24, draw).Select(trial => DelayOfFirstEvent(trial.Incident, trial.Bench))];

        Bench.Note($"median {delays.Median():0.000} s, slowest {delays.Max():0.000} s");
        Assert.All(delays, delay => Assert.InRange(delay, 0, dueSeconds));
    }

    [Theory, Slow, MemberData(nameof(Nuisances))]
    public void A_slow_fall_in_lasting_interference_is_measured_and_raised_in_time(string kind)
    {
        Assert.All(Trials(8, draw => SlowFall(kind, draw)), trial =>
        {
            // A tone near the grid's really does move the phase, and may bring the event forward a little.
            Assert.InRange(DelayOfFirstEvent(trial.Incident, trial.Bench), -0.05, 0.35);
            Assert.InRange(trial.Bench.Between(trial.Incident.LeadSeconds).Average(r => r.IsMeasured ? 1 : 0), 0.9, 1);
        });
    }

    [Theory, Slow, MemberData(nameof(Incidents))]
    public void The_compact_detector_raises_an_incident_in_time(string kind) =>
        Assert.All(Trials(24, RelayScenarios.Incidents[kind].Draw, isCompact: true), trial =>
            Assert.InRange(DelayOfFirstEvent(trial.Incident, trial.Bench), 0, CompactDueSeconds)
        );

    [Theory, Slow, MemberData(nameof(Nuisances))]
    public void The_compact_detector_raises_a_slow_fall_in_lasting_interference(string kind) =>
        Assert.All(Trials(8, draw => SlowFall(kind, draw), isCompact: true), trial =>
        {
            Assert.InRange(DelayOfFirstEvent(trial.Incident, trial.Bench), -0.05, CompactDueInInterferenceSeconds);
            Assert.InRange(trial.Bench.Between(trial.Incident.LeadSeconds).Average(r => r.IsMeasured ? 1 : 0), 0.5, 1);
        });

    // Such a relay measures over 3.5 cycles and then waits for 4, which makes 115 ms at 50 Hz.
    [Fact]
    public void A_slow_ramp_on_one_phase_is_raised_sooner_than_by_a_textbook_relay()
    {
        var ramp = new Incident(50) { DeviationHz = t => Incident.Ramp(t, -0.5) };

        Assert.All(Enumerable.Range(0, 20), seed =>
            Assert.InRange(DelayOfFirstEvent(ramp, Bench.Run(ramp.ToSignal(1, seed), DeadbandHz)), 0, 0.115)
        );
    }

    [Fact]
    public void A_deep_fall_beside_a_sub_synchronous_tone_is_never_called_normal()
    {
        static Incident Draw(RelayScenarios draw) =>
            RelayScenarios.Nuisances["sub-synchronous tone"](draw) with
            {
                Seconds = 4,
                DeviationHz = t => Incident.Ramp(t - 1, -1),
            };

        Assert.All(Trials(8, Draw), trial => Assert.InRange(DelayOfFirstEvent(trial.Incident, trial.Bench), 0, 0.35));
    }

    [Fact]
    public void A_fall_soon_after_a_burst_of_interference_is_raised_in_time()
    {
        static Incident Draw(RelayScenarios draw) =>
            RelayScenarios.Nuisances["sub-synchronous tone"](draw) with
            {
                Seconds = 3,
                ToneLevel = t => t < 1.5 ? 0.1 * Math.Clamp(t + 1, 0, 1) : 0,
                DeviationHz = t => Incident.Ramp(t - 2, -0.5),
            };

        Assert.All(Trials(8, Draw), trial => Assert.InRange(DelayOfFirstEvent(trial.Incident, trial.Bench), 0, 0.35));
    }

    [Theory]
    [InlineData(StageKind.Over, 62, 2.5, 14)]
    [InlineData(StageKind.Under, 56.5, -14, -4)]
    public void A_lasting_inverter_island_trips_IEEE_1547_within_its_delay_and_five_cycles(
        StageKind kind,
        double limitHz,
        double lowestStepHz,
        double highestStepHz
    )
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var draw = new RelayScenarios(60, seed);
            Incident island = draw.InverterIsland(draw.Between(lowestStepHz, highestStepHz)) with
            {
                LeadSeconds = draw.Between(1, 1.1),
            };
            var stage = new Stage(kind, limitHz, 0.16, new DetectorSettings());

            Reading trip = Bench.Run(island.ToSignal(seed % 2 == 0 ? 1 : 3, seed)).Readings.First(stage.Update);

            double crossingSeconds = island.CrossingSeconds(Math.Abs(limitHz - 60));
            Assert.InRange(trip.TimeSeconds, crossingSeconds + 0.16, island.LeadSeconds + 0.16 + (5 / 60.0));
        }
    }

    // The step and its opposite phase jump cancel in the reading's window, so only the fast window shows where it is.
    [Fact]
    public void A_reading_that_a_step_has_overtaken_is_not_called_normal()
    {
        for (int seed = 0; seed < 96; seed++)
        {
            var step = new Incident(50)
            {
                LeadSeconds = 1 + (seed / 4800.0),
                Seconds = 0.3,
                DeviationHz = t => 1.5 * Incident.Rise(t, 0.02),
                Positive = t => (1 - (0.08 * Incident.Step(t))) * Incident.Turn(-5 * Incident.Step(t)),
            };

            Assert.InRange(DelayOfFirstEvent(step, Bench.Run(step.ToSignal(3, seed), DeadbandHz)), 0, 0.1);
        }
    }

    private static Incident SlowFall(string nuisance, RelayScenarios draw) =>
        RelayScenarios.Nuisances[nuisance](draw) with
        {
            Seconds = 5,
            DeviationHz = t => Incident.Ramp(t - 2, -0.5, limit: 1),
        };

    // Takes turns at 50 and 60 Hz, and at one phase and three.
    private static IEnumerable<(Incident Incident, Bench Bench)> Trials(
        int count,
        Func<RelayScenarios, Incident> draw,
        bool isCompact = false
    )
    {
        for (int seed = 0; seed < count; seed++)
        {
            var scenarios = new RelayScenarios(seed % 2 == 0 ? 50 : 60, seed);
            Incident incident = draw(scenarios) with { LeadSeconds = scenarios.Between(1.5, 1.6) };
            TestSignal signal = incident.ToSignal(seed % 4 < 2 ? 1 : 3, seed);
            yield return (incident, isCompact ? Bench.RunCompact(signal, DeadbandHz) : Bench.Run(signal, DeadbandHz));
        }
    }

    private static double DelayOfFirstEvent(Incident incident, Bench bench)
    {
        double DeviationAt(double seconds) => incident.DeviationHz(seconds - incident.LeadSeconds);
        double crossingSeconds = incident.CrossingSeconds(DeadbandHz);
        double clearlyOutsideHz = DeadbandHz + (0.01 * incident.NominalHz);

        Assert.DoesNotContain(bench.Readings, r =>
            r.State == GridState.Normal && Math.Abs(DeviationAt(r.CenterSeconds)) > clearlyOutsideHz
        );
        Assert.DoesNotContain(bench.Readings, r => r is { State: GridState.Normal, Exceeds: true, HeldBy: Veto.None });
        FrequencyEvent first = bench.Excursions.First();
        Assert.Equal(DeviationAt(crossingSeconds + 1e-6) < 0 ? EventKind.Under : EventKind.Over, first.Kind);
        return first.TimeSeconds - crossingSeconds;
    }
}
