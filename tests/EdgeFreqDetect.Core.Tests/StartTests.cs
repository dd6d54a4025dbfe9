using CsCheck;
using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Core.Tests;

public class StartTests
{
    // As in most relay records: a few healthy cycles, a fault, and its clearing.
    [Fact]
    public void A_fault_in_the_first_200_ms_is_blocked_and_not_learnt_as_noise() =>
        Gen.Select(
                Property.Uniform(0.025, 0.2),
                Property.Uniform(0.04, 0.12),
                Property.Uniform(0.45, 0.8),
                Property.Uniform(-0.5, 0.5),
                Gen.Int[1, 3]
            )
            .ForAll(
                given =>
                {
                    (double faultSeconds, double length, double level, double radians, int channels) = given;
                    double clearedSeconds = faultSeconds + length;
                    var signal = new TestSignal(50)
                    {
                        Channels = channels,
                        SnrDb = 60,
                        Seed = (int)(faultSeconds * 1e6),
                        Shape = (_, t, phase) =>
                            (0.01 * Math.Cos(5 * phase))
                            + (
                                t > faultSeconds && t < clearedSeconds
                                    ? level * Math.Cos(phase + radians)
                                    : Math.Cos(phase)
                            ),
                    };

                    Bench bench = Bench.Run(signal);

                    Assert.Empty(bench.Events);
                    Assert.All(bench.Readings.Where(r => r.IsMeasured), r =>
                        Assert.Equal(50, r.FrequencyHz, Math.Min(0.25, 0.003 + (6 * r.SigmaHz)))
                    );
                    Assert.InRange(
                        bench.MeasuredFrom(clearedSeconds + 0.2).Take(10).Select(r => r.SigmaHz).Median()
                            / signal.BoundHz(),
                        0.4,
                        4
                    );
                },
                cases: 500
            );

    [Fact]
    public void A_swing_right_after_such_a_fault_is_picked_up()
    {
        var signal = new TestSignal(50)
        {
            Channels = 3,
            SnrDb = 60,
            Shape = (_, t, phase) => t is > 0.05 and < 0.13 ? 0.6 * Math.Cos(phase - 0.3) : Math.Cos(phase),
        };

        Assert.InRange(Assert.Single(Bench.Run(signal.Step(50, 50.15, 0.13)).Events).TimeSeconds, 0.13, 0.35);
    }

    [Fact]
    public void Each_blocked_reading_says_why_and_no_other_does()
    {
        var signal = new TestSignal(50)
        {
            Seconds = 5,
            Channels = 3,
            SnrDb = 60,
            Shape = (channel, t, phase) =>
                t switch
                {
                    > 1 and < 1.01 => double.NaN,
                    > 2 and < 3 => Math.Cos(phase + 0.5),
                    > 3 and < 3.5 => 0.2 * Math.Cos(phase),
                    > 4 and < 4.5 => channel == 0 ? 0 : 0.7 * Math.Cos(phase),
                    _ => Math.Cos(phase),
                },
        };

        Bench bench = Bench.Run(signal.Pulse(50, 43, 4, 4.5));

        BlockReason At(double seconds) => bench.Between(seconds)[0].Reason;
        Assert.Equal(
            [
                BlockReason.Settling,
                BlockReason.Gap,
                BlockReason.Disturbance,
                BlockReason.Undervoltage,
                BlockReason.Implausible,
            ],
            [At(0.03), At(1.03), At(2.03), At(3.3), At(4.3)]
        );
        Assert.All(bench.Readings, r => Assert.Equal(r.State == GridState.Blocked, r.Reason != BlockReason.None));
        Assert.Equal(BlockReason.Unconfirmed, Bench.Run(new TestSignal(50) { SnrDb = 60 }.At(48)).Readings[3].Reason);
    }
}
