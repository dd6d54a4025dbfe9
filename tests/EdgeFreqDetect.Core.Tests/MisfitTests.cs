using CsCheck;
using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Core.Tests;

public class MisfitTests
{
    // Real mains recordings have both: phase steps too small to block, and a sound card's gain going up and down.
    [Theory, Slow]
    [InlineData(0.5, 0, 1)]
    [InlineData(0.5, 0, 3)]
    [InlineData(0, 0.085, 1)]
    [InlineData(0.3, 0.05, 3)]
    public void Small_glitches_widen_sigma_and_block_nothing(double degrees, double gainStep, int channels)
    {
        var random = new Random(3);
        double[] times = [.. Enumerable.Range(0, 240).Select(i => 2 + (i / 2.0) + (0.4 * random.NextDouble()))];
        bool IsGlitched(double t) => ~Array.BinarySearch(times, t) % 2 == 1;
        var signal = new TestSignal(50)
        {
            Seconds = 122,
            Channels = channels,
            SnrDb = 65,
            Shape = (_, t, phase) =>
                IsGlitched(t) ? (1 + gainStep) * Math.Cos(phase + double.DegreesToRadians(degrees)) : Math.Cos(phase),
        };

        Bench bench = Bench.Run(signal.At(49.95));

        Reading[] measured = [.. bench.Readings.Where(r => r.IsMeasured)];
        double[] sigmasOff = [.. measured.Select(r => Math.Abs(r.FrequencyHz - 49.95) / r.SigmaHz)];
        Bench.Note(
            $"{bench.ShareMeasured:P1} measured, worst {sigmasOff.Max():0.0} sigma, median {sigmasOff.Median():0.00}"
        );
        Assert.InRange(bench.ShareMeasured, 0.97, 1);
        Assert.InRange(sigmasOff.Average(off => off > 6 ? 1 : 0), 0, 0.001);
        Assert.InRange(sigmasOff.Median(), 0.45, 0.8);
        Assert.InRange(measured.Average(r => r.Exceeds ? 1 : 0), 0, 0.001);
    }

    [Fact]
    public void A_ramp_is_no_misfit()
    {
        var signal = new TestSignal(50)
        {
            Seconds = 5,
            SnrDb = 60,
            Turns = t => (50 * t) - Math.Pow(Math.Max(0, t - 3), 2) / 2,
        };

        Assert.All(Bench.Run(signal).MeasuredFrom(3.2), r => Assert.InRange(r.SigmaHz / signal.BoundHz(), 0.8, 1.4));
    }

    // The currents start from nothing. For 0.6 s the transformers saturate, and each phase's angle wanders in its own
    // way.
    [Fact]
    public void A_motor_start_on_currents_alone_raises_nothing() =>
        Gen.Select(Property.Uniform(0.03, 0.5), Property.Uniform(0.05, 0.2), Property.Uniform(0.3, 0.8), Gen.Int[0, 2])
            .ForAll(given =>
            {
                (double startSeconds, double wanderRadians, double secondShare, int soundPhase) = given;
                double Current(int channel, double since, double phase)
                {
                    double share = ((channel - soundPhase + 3) % 3) switch
                    {
                        0 => 0,
                        1 => 1,
                        _ => secondShare,
                    };
                    double bend =
                        since < 0.6 ? share * wanderRadians * Math.Pow(Math.Sin(Math.PI * since / 0.6), 2) : 0;
                    return ((1 - (bend / 3)) * Math.Cos(phase + bend)) + (share * Math.Exp(-since / 0.03));
                }

                var signal = new TestSignal(50)
                {
                    Seconds = 2,
                    Channels = 3,
                    RateHz = 1200,
                    SnrDb = 55,
                    Seed = (int)(startSeconds * 1e6),
                    Shape = (channel, t, phase) => t < startSeconds ? 0 : Current(channel, t - startSeconds, phase),
                };

                Bench bench = Bench.Run(
                    signal.At(50.02).Render(),
                    new DetectorSettings(Bench.SettingsFor(signal)) { CurrentChannels = 0b111 }
                );

                Assert.Empty(
                    bench.Excursions.Select(e => (e.TimeSeconds - startSeconds, e.FrequencyHz, e.WindowCycles))
                );
                Assert.InRange(bench.WorstErrorHz(1.4, 50.02), 0, 0.005);
            });

    [Fact]
    public void Channels_that_disagree_give_a_sigma_that_covers_them_both()
    {
        Bench bench = Bench.Run(Bench.DisagreeingChannels with { Seconds = 3 });

        Assert.Empty(bench.Events);
        Assert.All(bench.MeasuredFrom(1.2), r => Assert.InRange(r.SigmaHz, 0.07, 0.14));
    }

    [Fact]
    public void A_real_excursion_is_still_raised_while_the_channels_disagree_a_little()
    {
        var signal = new TestSignal(50)
        {
            Seconds = 3,
            Channels = 3,
            SnrDb = 60,
            Shape = (channel, t, phase) => Math.Cos(phase + (channel == 0 ? 2 * Math.PI * 0.03 * t : 0)),
        };

        Assert.InRange(Assert.Single(Bench.Run(signal.Step(50, 49.8, 2)).Events).TimeSeconds, 2, 2.08);
    }
}
