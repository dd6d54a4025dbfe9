using CsCheck;
using static EdgeFreqDetect.Tests.Support.Incident;

namespace EdgeFreqDetect.Core.Tests;

public class DyingLineTests
{
    private static readonly Incident Grid = new(60) { LeadSeconds = 1 };

    [Fact, Slow]
    public void A_tripped_line_that_rings_down_is_never_taken_for_the_grid() =>
        Gen.Select(
                Property.Uniform(0.1, 1),
                Property.Uniform(-16, -4),
                Property.Uniform(0.3, 4),
                Property.Uniform(0.3, 0.55)
            )
            .ForAll(
                given =>
                {
                    (double faultSeconds, double shiftHz, double timeConstant, double positive) = given;
                    Incident line = Grid.RingingDown(shiftHz, timeConstant, positive) with
                    {
                        LeadSeconds = faultSeconds,
                        Seconds = 4,
                    };

                    Bench bench = Bench.Run(line.ToSignal(3, (int)(faultSeconds * 1e6)));

                    Assert.Empty(bench.Excursions);
                    Assert.DoesNotContain(bench.Between(faultSeconds + 0.08), r => r.IsMeasured);
                },
                cases: 100
            );

    // The modes of a line that was sound when it opened beat against each other, so at times it is balanced.
    [Theory]
    [InlineData(0.55, 0, 0.3)]
    [InlineData(0.75, 0.12, 0.2)]
    public void A_line_whose_unbalance_comes_and_goes_stays_dying(double positive, double least, double beat)
    {
        Incident line = Grid with
        {
            Seconds = 4,
            DeviationHz = t => -12 * Step(t),
            Positive = t => t < 0 ? 1 : positive * Decay(t, 2),
            Negative = t => Decay(t, 2) * (least + (beat * Math.Abs(Math.Cos(0.5 + (Math.PI * t / 0.3))))),
        };

        Assert.Empty(Bench.Run(line.ToSignal(3)).Excursions);
    }

    [Fact]
    public void A_ring_down_is_blocked_as_implausible_and_then_as_undervoltage_and_the_reclosed_line_is_measured_at_once()
    {
        Incident ringing = Grid.RingingDown(-12, 0.8);
        Incident reclosed = ringing with
        {
            Seconds = 3,
            DeviationHz = t => t < 2 ? ringing.DeviationHz(t) : 0,
            Positive = t => t < 2 ? ringing.Positive(t) : 1,
            Negative = t => t < 2 ? ringing.Negative(t) : 0,
        };

        Bench bench = Bench.Run(reclosed.ToSignal(3));

        Assert.All(bench.Between(1.15, 1.5), r => Assert.Equal(BlockReason.Implausible, r.Reason));
        Assert.All(bench.Between(1.9, 3), r => Assert.Equal(BlockReason.Undervoltage, r.Reason));
        Assert.Equal([EventKind.SignalLost, EventKind.SignalRestored], bench.Kinds);
        Assert.InRange(bench.WorstErrorHz(3.15, 60), 0, 0.01);
    }

    [Fact]
    public void One_channel_cannot_tell_and_raises_the_event() =>
        Assert.InRange(SecondsToEvent(Grid.RingingDown(-12, 1), phases: 1), 0.06, 0.16);

    [Fact]
    public void A_record_that_opens_on_a_decaying_tone_raises_the_event_too()
    {
        var signal = new TestSignal(50) { SnrDb = 50, Shape = (_, t, phase) => Math.Exp(-t / 0.8) * Math.Cos(phase) };

        Assert.InRange(Assert.Single(Bench.Run(signal.At(46)).Excursions).TimeSeconds, 0, 0.2);
    }

    [Theory]
    [InlineData(0.45, 0, 0, 0.07)]
    [InlineData(1.2, 0, 0, 0.07)]
    [InlineData(0.8, 0.15, 0, 0.07)]
    [InlineData(2 / 3.0, 1 / 3.0, 0.05, 0.13)]
    [InlineData(0.5, 0.4, 1, 1.1)]
    public void An_island_is_raised_at_once_if_it_is_balanced_and_otherwise_when_it_has_been_steady(
        double positive,
        double negative,
        double earliestSeconds,
        double latestSeconds
    )
    {
        foreach (double stepHz in (double[])[-12, -4, 3, 14])
        {
            Incident island = Grid with
            {
                Seconds = 1.5,
                DeviationHz = t => stepHz * Step(t),
                Positive = t => t < 0 ? 1 : positive,
                Negative = t => negative * Step(t),
            };

            Assert.InRange(SecondsToEvent(island), earliestSeconds, latestSeconds);
        }
    }

    [Fact]
    public void The_unbalance_of_a_passing_step_does_not_make_a_low_island_suspect() =>
        Assert.All(Enumerable.Range(0, 24), trial =>
        {
            Incident island = Grid with
            {
                DeviationHz = t => 8 * Step(t),
                Positive = t => t < 0 ? 1 : 0.55 * Turn(15 * trial),
            };

            Assert.InRange(SecondsToEvent(island), 0, 0.1);
        });

    [Fact]
    public void A_change_within_two_percent_is_never_too_sudden()
    {
        TestSignal signal = Grid.RingingDown(-1, 3).ToSignal(3);
        var strict = new DetectorSettings(Bench.SettingsFor(signal)) { MaxRocofHzPerSecond = 1 };

        Assert.InRange(Bench.Run(signal.Render(), strict).Excursions.First().TimeSeconds, 1, 1.2);
    }

    [Fact]
    public void A_tone_that_is_still_there_after_five_seconds_is_believed_whatever_it_looks_like()
    {
        Incident island = Grid with
        {
            Seconds = 6,
            DeviationHz = t => -8 * Step(t),
            Positive = t => t < 0 ? 1 : 0.5 + (0.08 * Wave(t, 1)),
            Negative = t => 0.3 * Step(t),
        };

        Assert.InRange(SecondsToEvent(island), 5, 5.1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(200)]
    public void The_limit_on_ROCOF_can_be_eased_or_turned_off(double maxRocof)
    {
        TestSignal signal = Grid.RingingDown(-8, 1).ToSignal(3);
        var eased = new DetectorSettings(Bench.SettingsFor(signal)) { MaxRocofHzPerSecond = maxRocof };

        Assert.Empty(Bench.Run(signal).Excursions);
        Assert.InRange(Assert.Single(Bench.Run(signal.Render(), eased).Excursions).TimeSeconds, 1, 1.2);
    }

    private static double SecondsToEvent(Incident incident, int phases = 3) =>
        Bench.Run(incident.ToSignal(phases)).Excursions.First().TimeSeconds - incident.LeadSeconds;
}
