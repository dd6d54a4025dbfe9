using EdgeFreqDetect.Core;
using EdgeFreqDetect.Results.Alarms;

namespace EdgeFreqDetect.Results.Tests;

public class StageTests
{
    private static readonly TestSignal Grid = new(60) { Seconds = 4, SnrDb = 55 };

    [Theory]
    [InlineData(62.5, "OF2", 0.16)]
    [InlineData(56, "UF2", 0.16)]
    [InlineData(61.5, "OF1", 300)]
    [InlineData(58, "UF1", 300)]
    public void The_IEEE_1547_preset_trips_after_its_delay(double frequencyHz, string name, double delaySeconds)
    {
        Change trip = Assert.Single(
            Run((Grid with { Seconds = delaySeconds + 2 }).Step(60, frequencyHz, 1), [.. StageSettings.Ieee1547])
        );

        Assert.Equal((name, true), (trip.Name, trip.IsTripped));
        Assert.InRange(trip.Seconds - 1, delaySeconds, delaySeconds + (4 / 60.0));
    }

    [Theory]
    [InlineData(0.4, 0)]
    [InlineData(0.7, 2)]
    public void Only_an_excursion_longer_than_the_delay_trips_and_it_clears_afterwards(
        double seconds,
        int expectedChanges
    )
    {
        List<Change> changes = Run(
            Grid.Pulse(60, 59.3, 1, 1 + seconds),
            new StageSettings("a", StageKind.Under, 59.5, 0.5)
        );

        Assert.Equal(((bool[])[true, false]).Take(expectedChanges), changes.Select(change => change.IsTripped));
    }

    [Theory]
    [InlineData(0.01, 2)]
    [InlineData(0.9, 3.4)]
    public void The_timer_runs_through_a_short_gap_but_restarts_after_a_long_one(
        double gapSeconds,
        double expectedSeconds
    )
    {
        TestSignal signal = Grid with
        {
            Shape = (_, t, phase) => t >= 1.5 && t < 1.5 + gapSeconds ? double.NaN : Math.Cos(phase),
        };

        Change trip = Assert.Single(Run(signal.Step(60, 60.7, 1), new StageSettings("a", StageKind.Over, 60.5, 1)));

        Assert.InRange(trip.Seconds, expectedSeconds, expectedSeconds + 0.1);
    }

    [Theory]
    [InlineData(0.9, 0)]
    [InlineData(1.2, 1)]
    [InlineData(-1.2, 1)]
    public void A_ROCOF_stage_trips_on_a_steeper_ramp_in_either_direction(double hzPerSecond, int expectedTrips)
    {
        TestSignal signal = Grid with { Turns = t => (60 * t) + (hzPerSecond * Math.Pow(Math.Max(0, t - 1), 2) / 2) };

        List<Change> changes = Run(signal, new StageSettings("a", StageKind.Rocof, 1, 0.5));

        Assert.Equal(expectedTrips, changes.Count);
        Assert.All(changes, trip => Assert.InRange(trip.Seconds, 1.5, 1.8));
    }

    [Fact, Slow]
    public void No_phase_jump_trips_a_sensitive_stage_with_no_delay() => Assert.All(Enumerable.Range(0, 400), trial =>
        {
            double radians = Math.Pow(0.6, trial % 16) * (trial % 32 < 16 ? 1 : -1),
                jumpSeconds = 1 + (trial / 9000.0);
            TestSignal signal = Grid with
            {
                Seconds = 1.6,
                Seed = trial,
                Shape = (_, t, phase) => Math.Cos(phase + (t > jumpSeconds ? radians : 0)),
            };

            Assert.Empty(
                Run(
                    signal,
                    new("under", StageKind.Under, 59.995, 0),
                    new("over", StageKind.Over, 60.005, 0),
                    new("rocof", StageKind.Rocof, 0.05, 0)
                )
            );
        });

    private static List<Change> Run(TestSignal signal, params StageSettings[] stages)
    {
        var settings = new DetectorSettings();
        var listener = new Listener();
        float[] samples = signal.Render();
        new FrequencyDetector(settings, new Pipeline(settings, stages, listener, _ => null)).Process(
            samples,
            0,
            samples.Length
        );
        return listener.Changes;
    }

    private sealed record Change(string Name, bool IsTripped, double Seconds);

    private sealed class Listener : IResultWriter
    {
        public List<Change> Changes { get; } = [];

        public void WriteEvent(in EventReport report)
        {
            if (report.Stage is not null)
            {
                Changes.Add(new Change(report.Stage, report.Kind == "stage_trip", report.TimeSeconds));
            }
        }
    }
}
