using CsCheck;
using EdgeFreqDetect.Core.Compact;
using static EdgeFreqDetect.Tests.Support.Incident;

namespace EdgeFreqDetect.Core.Tests;

/// <summary>Every doubt of the compact detector's comes to an end, and so does the phasor's range.</summary>
public class CompactDoubtTests
{
    private static readonly Incident Grid = new(50) { LeadSeconds = 1 };

    [Fact, Slow]
    public void A_step_to_any_frequency_in_the_full_detector_s_range_raises_its_event_and_is_read()
    {
        double worstShare = 0;
        double slowestSeconds = 0;
        Gen.Select(
                Gen.OneOf(Property.Uniform(0.5, 0.98), Property.Uniform(1.02, 1.85), Property.Uniform(1.1, 1.13)),
                Property.Uniform(0.5, 0.6),
                Property.Uniform(0.6, 1.1),
                Gen.OneOfConst(16, 20, 40, 48, 128),
                Gen.Int[1, 3]
            )
            .ForAll(
                given =>
                {
                    (double ratio, double stepSeconds, double level, int perCycle, int channels) = given;
                    var signal = new TestSignal(50)
                    {
                        RateHz = 50 * perCycle,
                        Channels = channels,
                        Seconds = 1.5,
                        SnrDb = 50,
                        Seed = (int)(stepSeconds * 1e6),
                        Shape = (_, t, phase) =>
                            0.05 + ((t < stepSeconds ? 1 : level) * (Math.Cos(phase) + (0.02 * Math.Cos(5 * phase)))),
                    };

                    Bench bench = Bench.RunCompact(signal.Step(50, 50 * ratio, stepSeconds));

                    Assert.Equal([ratio < 1 ? EventKind.Under : EventKind.Over], bench.Kinds);
                    slowestSeconds = Math.Max(slowestSeconds, bench.Events[0].TimeSeconds - stepSeconds);

                    // At the end of the phasor's range the tone may be handed over once, which blocks a few readings.
                    Reading[] measured = [.. bench.Between(1).Where(r => r.IsMeasured)];
                    Assert.InRange(measured.Length, 18, 25);
                    worstShare = Math.Max(worstShare, measured.Max(r => Math.Abs((r.FrequencyHz / 50 / ratio) - 1)));
                },
                cases: 1000
            );

        Bench.Note($"{slowestSeconds:0.000} s at the slowest, {worstShare:P2} off at most");
        Assert.InRange(slowestSeconds, 0, 0.35);
        Assert.InRange(worstShare, 0, 0.02);
    }

    [Theory]
    [InlineData(22, EventKind.Under)]
    [InlineData(40, EventKind.Under)]
    [InlineData(60, EventKind.Over)]
    [InlineData(80, EventKind.Over)]
    public void A_far_tone_that_is_there_from_the_start_is_raised_and_clears(double hz, EventKind kind)
    {
        Bench bench = Bench.RunCompact(new TestSignal(50) { Seconds = 2, SnrDb = 50 }.Step(hz, 50, 1));

        Assert.Equal([kind, EventKind.Clear], bench.Kinds);
        Assert.All(bench.Between(0.5, 1), r => Assert.Equal(hz, r.FrequencyHz, 3 * r.SigmaHz));
    }

    [Fact]
    public void A_far_tone_is_read_at_the_centre_of_the_window_with_its_rate()
    {
        var signal = new TestSignal(50) { Seconds = 1, Turns = t => (60 * t) + (10 * t * t) };

        List<Reading> readings = Bench.RunCompact(signal).MeasuredFrom(0.4);

        // A cycle is worth 0.4 Hz.
        Assert.Equal(0, readings.Average(r => r.FrequencyHz - 60 - (20 * r.CenterSeconds)), 0.15);
        Assert.Equal(20, readings.Average(r => r.RocofHzPerSecond), 1.0);
    }

    [Fact]
    public void A_far_tone_that_comes_back_slowly_is_read_finely_again()
    {
        Incident returning = Grid with { Seconds = 2, DeviationHz = t => 10 + Ramp(t, -8, limit: 9) };

        Reading last = Bench.RunCompact(returning.ToSignal(1)).Readings[^1];

        Assert.Equal(51, last.FrequencyHz, 0.02);
        Assert.InRange(last.SigmaHz, 0, 0.02);
    }

    [Fact]
    public void A_far_tone_is_not_read_across_a_phase_jump_nor_once_the_input_has_stuck() =>
        Assert.All(Enumerable.Range(0, 40), trial =>
        {
            double jumpSeconds = 0.5 + (trial * 0.0007);
            var signal = new TestSignal(50)
            {
                Seconds = 1.3,
                Shape = (_, t, phase) => t > 0.5 + jumpSeconds ? 0.8 : Math.Cos(phase + (t > jumpSeconds ? 1.5 : 0)),
            };

            Bench bench = Bench.RunCompact(signal.At(70));

            Assert.All(bench.Readings.Where(r => r.IsMeasured), r => Assert.Equal(70, r.FrequencyHz, 3.5));
            Assert.DoesNotContain(bench.Between(0.55 + jumpSeconds), r => r.IsMeasured);
        });

    [Fact]
    public void A_far_tone_that_lasts_three_cycles_raises_nothing() => Assert.All(Enumerable.Range(0, 20), trial =>
        {
            double startSeconds = 0.5 + (trial * 0.001);
            TestSignal signal = new TestSignal(50) { SnrDb = 60 }.Pulse(50, 70, startSeconds, startSeconds + 0.06);

            Assert.Empty(Bench.RunCompact(signal).Excursions);
        });

    [Fact]
    public void A_far_tone_inside_a_wide_band_is_no_excursion()
    {
        Bench bench = Bench.RunCompact(new TestSignal(50) { SnrDb = 50 }.At(60), deadbandHz: 15);

        Assert.Empty(bench.Events);
        Assert.InRange(bench.WorstErrorHz(0.5, 60), 0, 0.3);
    }

    [Fact]
    public void A_far_tone_is_found_on_whichever_channel_is_live()
    {
        var signal = new TestSignal(50)
        {
            Channels = 2,
            SnrDb = 60,
            Shape = (channel, _, phase) => channel * Math.Cos(phase),
        };

        Assert.Equal([EventKind.Over], Bench.RunCompact(signal.Step(50, 70, 0.5)).Kinds);
    }

    [Theory]
    [InlineData(1, 0.5, 0.4)]
    [InlineData(3, 0.7, 0)]
    [InlineData(3, 2 / 3.0, 1 / 3.0)]
    public void What_cannot_be_told_from_an_island_is_raised(int phases, double positive, double negative) =>
        Assert.All((double[])[-12, -4, 3, 14], stepHz =>
        {
            Incident island = Grid with
            {
                DeviationHz = t => stepHz * Step(t),
                Positive = t => t < 0 ? 1 : positive,
                Negative = t => negative * Step(t),
            };

            Assert.InRange(Bench.RunCompact(island.ToSignal(phases)).Excursions.First().TimeSeconds, 1, 1.25);
        });

    // A split-phase supply. Taken for a bus, it would be wholly unbalanced.
    [Fact]
    public void Three_voltages_that_are_no_bus_are_never_a_dying_line()
    {
        TestSignal one = new TestSignal(50) { SnrDb = 60 }.Step(50, 45, 0.5);
        float[] three = [.. one.Render().SelectMany(sample => (float[])[sample, -sample, sample])];
        var bench = new Bench();

        new DetectorSettings(Bench.CompactSettingsFor(one)) { Channels = 3 }
            .CreateDetector(bench)
            .Process(three, 0, three.Length / 3);

        Assert.DoesNotContain(bench.Readings, r => r.Reason == BlockReason.Implausible);
        Assert.InRange(bench.Excursions.First().TimeSeconds, 0.5, 0.63);
    }

    [Fact]
    public void On_a_clean_grid_at_the_edge_the_backstop_adds_no_event()
    {
        TestSignal onTheEdge = new TestSignal(50) { Seconds = 1000, SnrDb = 60 }.At(49.95);

        Assert.Empty(Bench.RunCompact(onTheEdge, alpha: 1e-3).Events);
    }

    [Fact]
    public void A_fall_is_raised_even_if_every_window_holds_a_fault()
    {
        Incident arcing = Grid with
        {
            DeviationHz = t => -0.8 * Step(t),
            Positive = t => 1 - (0.2 * Step(t) * (Math.Floor(t / 0.04) % 2)),
        };

        Bench bench = Bench.RunCompact(arcing.ToSignal(1));

        FrequencyEvent raised = Assert.Single(bench.Events);
        Assert.DoesNotContain(bench.Between(1.1), r => r.IsMeasured);
        Assert.InRange(raised.TimeSeconds, 1, 1.35);
        Assert.Equal(49.2, raised.FrequencyHz, 0.05);
    }

    // The noise is so loud that the margin beyond the edge counts for nothing.
    [Theory, Slow]
    [InlineData(1e-3)]
    [InlineData(1e-4)]
    [InlineData(2e-5)]
    public void Noise_on_the_edge_outlasts_the_backstop_less_often_than_alpha(double alpha)
    {
        const int Cycles = 3_000_000;
        var backstop = new Backstop(new DetectorSettings { DeadbandHz = 0, Alpha = alpha }, sides: 2);
        var noise = new MathNet.Numerics.Distributions.Normal(0, 100, new Random(1));
        (double newest, double second, double third, double oldest) = (0, 0, 0, 0);
        int excursions = 0;

        for (int cycle = 0; cycle < Cycles; cycle++)
        {
            (newest, second, third, oldest) = (noise.Sample(), newest, second, third);
            double slope = (0.3 * (newest - oldest)) + (0.1 * (second - third));
            excursions += backstop.HasLasted(slope, Side.Inside) ? 1 : 0;
        }

        Assert.InRange(excursions, 1, alpha * Cycles);
    }
}
