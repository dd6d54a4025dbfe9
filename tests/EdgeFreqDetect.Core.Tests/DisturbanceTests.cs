using CsCheck;

namespace EdgeFreqDetect.Core.Tests;

public class DisturbanceTests
{
    private static readonly double[] JumpDegrees = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 45, 60];

    public static MatrixTheoryData<double, double> NominalsAndSnrs =>
        new([50, 60], [20, 40, 60, double.PositiveInfinity]);

    [Theory, Slow, MemberData(nameof(NominalsAndSnrs))]
    public void A_phase_jump_on_one_phase_or_all_raises_no_event(double nominalHz, double snrDb)
    {
        foreach (double degrees in JumpDegrees.Concat(JumpDegrees.Select(degrees => -degrees)))
        {
            RideThrough(nominalHz, snrDb, (_, phase) => Math.Cos(phase + double.DegreesToRadians(degrees)));
        }
    }

    [Theory, Slow, MemberData(nameof(NominalsAndSnrs))]
    public void A_sag_raises_no_event(double nominalHz, double snrDb)
    {
        foreach (double level in (double[])[0.99, 0.95, 0.9, 0.7, 0.5])
        {
            foreach (double cycles in (double[])[0.5, 1, 1.7, 3, 6, 100])
            {
                RideThrough(nominalHz, snrDb, (since, phase) =>
                    since * nominalHz < cycles ? level * Math.Cos(phase) : Math.Cos(phase)
                );
            }
        }
    }

    [Theory, Slow, MemberData(nameof(NominalsAndSnrs))]
    public void A_fault_with_a_sag_a_jump_and_decaying_DC_raises_no_event(double nominalHz, double snrDb)
    {
        foreach (double cycles in (double[])[1, 2.3, 5])
        {
            RideThrough(nominalHz, snrDb, (since, phase) =>
                since * nominalHz < cycles
                    ? (0.5 * Math.Cos(phase - 0.6)) + (0.4 * Math.Exp(-since / 0.03))
                    : Math.Cos(phase - 0.1)
            );
        }
    }

    [Theory, Slow, MemberData(nameof(NominalsAndSnrs))]
    public void Clipping_raises_no_event(double nominalHz, double snrDb)
    {
        foreach (double limit in (double[])[0.95, 0.8, 0.5])
        {
            RideThrough(nominalHz, snrDb, (_, phase) => Math.Clamp(Math.Cos(phase), -limit, limit));
            RideThrough(nominalHz, snrDb, (_, phase) => Math.Min(Math.Cos(phase), limit));
            RideThrough(nominalHz, snrDb, (_, phase) => Math.Clamp(Math.Cos(phase) / limit, -1, 1));
        }
    }

    [Theory, Slow, MemberData(nameof(NominalsAndSnrs))]
    public void A_channel_that_is_lost_and_returns_raises_no_event_and_the_others_carry_on(
        double nominalHz,
        double snrDb
    )
    {
        for (int trial = 0; trial < 48; trial++)
        {
            double lostSeconds = 1 + (trial / (48 * nominalHz));
            double stuckAt = trial % 2 * 0.7;
            var signal = new TestSignal(nominalHz)
            {
                Seconds = 3,
                Channels = 3,
                SnrDb = snrDb,
                Seed = trial,
                Shape = (channel, t, phase) =>
                    channel == 1 && t >= lostSeconds && t < lostSeconds + 1 ? stuckAt : Math.Cos(phase),
            };

            Bench bench = Bench.Run(signal);

            Assert.Empty(bench.Events);
            Assert.All(bench.Between(1.25, 2).Concat(bench.Between(2.25)), r =>
                Assert.Equal(nominalHz, r.FrequencyHz, 0.0005 + (8 * signal.BoundHz()))
            );
        }
    }

    [Fact, Slow]
    public void No_mix_of_jump_and_sag_raises_an_event_even_at_start_up() =>
        Gen.Select(
                Property.Uniform(0.02, 0.5),
                Property.Uniform(0, 0.4),
                Property.Uniform(-1, 1),
                Property.Uniform(0.5, 1.5),
                Property.Uniform(15, 90),
                Property.Uniform(-0.045, 0.045),
                Gen.Int[1, 3]
            )
            .ForAll(
                given =>
                {
                    (
                        double start,
                        double length,
                        double size,
                        double level,
                        double snrDb,
                        double offsetHz,
                        int channels
                    ) = given;
                    double radians = Math.Pow(size, 5) * Math.PI / 3;
                    var signal = new TestSignal(50)
                    {
                        Seconds = start + 0.35,
                        Channels = channels,
                        SnrDb = snrDb,
                        Seed = (int)(start * 1e6),
                        Shape = (channel, t, phase) =>
                            t > start && t < start + length && channel < 2
                                ? Math.Min(level, 1) * Math.Cos(phase + radians)
                                : Math.Cos(phase),
                    };

                    Assert.Empty(Bench.Run(signal.At(50 + offsetHz)).Kinds);
                },
                cases: 5000
            );

    [Theory]
    [InlineData(1, 10)]
    [InlineData(1, -60)]
    [InlineData(1, 180)]
    [InlineData(0.5, 0)]
    [InlineData(1.1, 0)]
    public void A_disturbance_blocks_just_the_windows_that_hold_it(double level, double degrees)
    {
        var signal = new TestSignal(60)
        {
            Seconds = 2,
            SnrDb = 60,
            Shape = (_, t, phase) =>
                t < 60.5 / 60 ? Math.Cos(phase) : level * Math.Cos(phase + double.DegreesToRadians(degrees)),
        };

        List<Reading> readings = Bench.Run(signal).Readings;

        Assert.Equal([60, 61, 62, 63], Enumerable.Range(10, 110).Where(cycle => !readings[cycle].IsMeasured));
        Assert.All(readings[60..64], r =>
            Assert.Equal(
                (GridState.Blocked, double.NaN, double.NaN, double.NaN, false),
                (r.State, r.FrequencyHz, r.SigmaHz, r.RocofHzPerSecond, r.Exceeds)
            )
        );
        Assert.All(readings[64..], r => Assert.Equal(1, r.SigmaHz * level / signal.BoundHz(), 0.35));
    }

    // Starts a disturbance at 24 places in the cycle: on one channel, on one phase of three and on all
    // three, with the grid at nominal and 20 mHz inside either edge.
    private static void RideThrough(double nominalHz, double snrDb, Func<double, double, double> disturbed)
    {
        for (int trial = 0; trial < 24; trial++)
        {
            double startSeconds = 0.5 + (trial * 2.05 / (48 * nominalHz));
            int affected = trial % 3 == 1 ? 1 : 3;
            var signal = new TestSignal(nominalHz)
            {
                Seconds = 1.2,
                Channels = trial % 3 == 0 ? 1 : 3,
                SnrDb = snrDb,
                Seed = trial,
                Shape = (channel, t, phase) =>
                    t >= startSeconds && channel < affected ? disturbed(t - startSeconds, phase) : Math.Cos(phase),
            };

            Bench bench = Bench.Run(signal.At(nominalHz + (0.03 * ((trial / 3 % 3) - 1))));

            Assert.Empty(
                bench.Events.Select(e =>
                    $"{e.Kind} at {e.FrequencyHz} Hz, {e.TimeSeconds - startSeconds} s into trial {trial}"
                )
            );
            Assert.Equal(GridState.Normal, bench.Readings[^1].State);
        }
    }
}
