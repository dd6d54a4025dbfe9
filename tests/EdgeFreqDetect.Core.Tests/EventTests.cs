namespace EdgeFreqDetect.Core.Tests;

public class EventTests
{
    public static TheoryData<double> Nominals => [50, 60];

    public static MatrixTheoryData<double, int> NominalsAndSides => new([50, 60], [-1, 1]);

    [Theory, MemberData(nameof(NominalsAndSides))]
    public void A_step_across_the_edge_is_picked_up_within_three_cycles_wherever_it_falls(double nominalHz, int side)
    {
        double[] cycles =
        [
            .. Enumerable
                .Range(0, 480)
                .Select(trial =>
                {
                    double stepSeconds = 0.5 + (trial / (96 * nominalHz));
                    var signal = new TestSignal(nominalHz)
                    {
                        Channels = 3,
                        SnrDb = 60,
                        Seconds = 0.8,
                        Seed = trial,
                    };
                    FrequencyEvent pickup = Assert.Single(
                        Bench.Run(signal.Step(nominalHz + (side * 0.03), nominalHz + (side * 0.07), stepSeconds)).Events
                    );
                    Assert.Equal(KindOf(side), pickup.Kind);
                    Assert.Equal(nominalHz + (side * 0.07), pickup.FrequencyHz, 0.01);
                    return (pickup.TimeSeconds - stepSeconds) * nominalHz;
                }),
        ];

        Bench.Note($"pick-up in {cycles.Min():0.00} to {cycles.Max():0.00} cycles, {cycles.Average():0.00} on average");
        Assert.All(cycles, delay => Assert.InRange(delay, 0, 3));
    }

    [Theory]
    [InlineData(0.2, 3)]
    [InlineData(1, 3)]
    [InlineData(3, 3.5)]
    [InlineData(10, 6)]
    [InlineData(25, 6)]
    public void A_large_step_is_picked_up_promptly_too(double stepHz, double mostCycles)
    {
        for (int trial = 0; trial < 96; trial++)
        {
            int side = (2 * (trial % 2)) - 1;
            double stepSeconds = 0.5 + (trial / (96 * 60.0));
            var signal = new TestSignal(60)
            {
                Channels = 1 + (trial % 3),
                SnrDb = 60,
                Seed = trial,
            };

            FrequencyEvent pickup = Assert.Single(Bench.Run(signal.Step(60, 60 + (side * stepHz), stepSeconds)).Events);

            Assert.Equal(KindOf(side), pickup.Kind);
            Assert.InRange((pickup.TimeSeconds - stepSeconds) * 60, 0, mostCycles);
        }
    }

    [Fact]
    public void A_deviation_too_faint_for_the_fast_window_is_found_by_the_reading_window()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            TestSignal signal = new TestSignal(60)
            {
                Seconds = 2,
                SnrDb = 20,
                Seed = seed,
            }.Step(60, 59.2, 1);

            FrequencyEvent pickup = Assert.Single(Bench.Run(signal).Events);

            Assert.Equal(EventKind.Under, pickup.Kind);
            Assert.InRange((pickup.TimeSeconds - 1) * 60, 0, 9);
        }
    }

    [Theory, Slow]
    [InlineData(50, 1, double.PositiveInfinity, 4)]
    [InlineData(60, 1, 40, 4)]
    [InlineData(50, 3, 40, 4)]
    [InlineData(60, 3, double.PositiveInfinity, 4)]
    [InlineData(60, 1, 50, 2)]
    [InlineData(50, 1, 50, 20)]
    public void A_steady_tone_from_half_to_1_8_times_nominal_is_reported_on_its_side(
        double nominalHz,
        int channels,
        double snrDb,
        int window
    )
    {
        foreach (int hundredths in Enumerable.Range(50, 131).Where(hundredths => hundredths != 100))
        {
            double trueHz = nominalHz * hundredths / 100;
            int side = Math.Sign(trueHz - nominalHz);

            Bench bench = Bench.Run(
                new TestSignal(nominalHz)
                {
                    Channels = channels,
                    SnrDb = snrDb,
                    Seed = hundredths,
                }.At(trueHz),
                window: window
            );

            Assert.Equal((trueHz, KindOf(side)), (trueHz, Assert.Single(bench.Events).Kind));
            Assert.All(bench.MeasuredFrom(0.5), r =>
            {
                Assert.Equal((side < 0 ? GridState.Under : GridState.Over, true), (r.State, r.Exceeds));
                Assert.Equal(trueHz, r.FrequencyHz, 0.001 + (6 * r.SigmaHz));
            });
            Assert.True(
                Math.Abs(hundredths - 100) < 5 || bench.Readings.All(r => r.State != GridState.Normal),
                $"{trueHz} Hz was called normal"
            );
        }
    }

    [Theory]
    [InlineData(50, 0.05, 60)]
    [InlineData(60, 0.05, 60)]
    [InlineData(60, 0.05, double.PositiveInfinity)]
    [InlineData(60, 0, 60)]
    [InlineData(50, 0.2, 40)]
    public void One_excursion_gives_one_event_and_a_clear_within_a_second(
        double nominalHz,
        double deadbandHz,
        double snrDb
    )
    {
        Bench bench = Bench.Run(
            new TestSignal(nominalHz)
            {
                Seconds = 5,
                Channels = 3,
                SnrDb = snrDb,
            }.Pulse(nominalHz, nominalHz - 0.4, 1, 3),
            deadbandHz
        );

        Assert.Equal([EventKind.Under, EventKind.Clear], bench.Kinds);
        Assert.InRange(bench.Events[1].TimeSeconds, 3, 4);
        Assert.All(bench.Between(1.2, 3), r => Assert.Equal(GridState.Under, r.State));
        Assert.All(bench.Between(4), r => Assert.Equal(GridState.Normal, r.State));
    }

    [Theory]
    [InlineData(70, 0.008)]
    [InlineData(55, 0.01)]
    [InlineData(40, 0.01)]
    public void A_frequency_that_hovers_at_the_edge_does_not_chatter(double snrDb, double wobbleHz)
    {
        var signal = new TestSignal(60)
        {
            Seconds = 60,
            Channels = 3,
            SnrDb = snrDb,
            Turns = t => (59.95 * t) - (0.1 * Math.Min(t, 1)) + (wobbleHz * Math.Sin(t)),
        };

        Assert.Equal([EventKind.Under], Bench.Run(signal).Kinds);
    }

    [Fact]
    public void A_swing_from_under_to_over_clears_in_between() =>
        Assert.Equal(
            [EventKind.Under, EventKind.Clear, EventKind.Over],
            Bench.Run(new TestSignal(60) { Seconds = 2, SnrDb = 60 }.Step(59.8, 60.2, 1)).Kinds
        );

    [Theory, MemberData(nameof(Nominals))]
    public void A_dip_soon_after_a_fault_is_picked_up_as_fast_as_ever(double nominalHz)
    {
        var signal = new TestSignal(nominalHz)
        {
            Seconds = 2,
            Channels = 3,
            SnrDb = 60,
            Shape = (_, t, phase) => t is > 1 and < 1.1 ? 0.5 * Math.Cos(phase - 0.5) : Math.Cos(phase),
        };

        FrequencyEvent pickup = Assert.Single(Bench.Run(signal.Step(nominalHz - 0.03, nominalHz - 0.07, 1.2)).Events);

        Assert.InRange((pickup.TimeSeconds - 1.2) * nominalHz, 0, 3);
    }

    [Fact]
    public void Flicker_and_heavy_harmonics_do_not_hide_a_deviation()
    {
        var signal = new TestSignal(50)
        {
            Seconds = 3,
            SnrDb = 60,
            Shape = (_, t, phase) =>
                (1 + (0.1 * Math.Sin(2 * Math.PI * 5 * t)))
                * (Math.Cos(phase) + (0.1 * Math.Cos(2 * phase)) + (0.3 * Math.Cos(3 * phase))),
        };

        Bench bench = Bench.Run(signal.Step(50, 49.5, 2));

        Assert.InRange(Assert.Single(bench.Events).TimeSeconds, 2, 2.2);
        Assert.Equal(GridState.Under, bench.MeasuredFrom(2.2)[^1].State);
    }

    private static EventKind KindOf(int side) => side < 0 ? EventKind.Under : EventKind.Over;
}
