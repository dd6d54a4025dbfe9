using System.Numerics;
using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using MathNet.Numerics.Distributions;

namespace EdgeFreqDetect.Core.Tests;

/// <summary>The streaming GLMPU test against the paper's formula, window by window.</summary>
public class TwoSidedTestTests
{
    // L″ counts most in heavy noise, and a low threshold puts many windows near it.
    private const double Alpha = 0.4;

    [Theory]
    [InlineData(Arithmetic.FloatingPoint)]
    [InlineData(Arithmetic.FixedPoint)]
    public void It_rejects_where_the_second_derivative_and_the_square_of_the_first_pass_the_threshold(
        Arithmetic arithmetic
    )
    {
        var signal = new TestSignal(50) { Seconds = 20, SnrDb = 3 };
        var settings = new DetectorSettings(Bench.SettingsFor(signal, deadbandHz: 0, Alpha))
        {
            Arithmetic = arithmetic,
            FullScale = 8,
        };
        Kernel kernel = Kernel.For(settings);
        PhasorFilter filter = kernel.CreateFilter(settings, historyHops: 16);
        var channels = new ChannelBank(kernel.ForChecks, filter, settings);
        var test = new BandTest(kernel, filter.History, channels, Window.ForReadings(settings), settings);
        float[] samples = signal.Render();
        int decidedBySecondDerivative = 0;

        for (int hop = 1; hop * 12 <= samples.Length; hop++)
        {
            filter.Add(samples, (hop - 1) * 12, 12);
            filter.CloseBlock();
            channels.Update(endsCycle: hop % 4 == 0);
            (double first, double second, double threshold) = hop > 200 ? Formula(filter.History, channels) : default;
            double margin = (first * first) + second - threshold;
            if (Math.Abs(margin) > 1e-3 * threshold)
            {
                Assert.Equal(margin > 0, test.Run(noiseScale: 1).Side != Side.Inside);
                decidedBySecondDerivative += (margin > 0) == (margin - second > 0) ? 0 : 1;
            }
        }

        Assert.InRange(decidedBySecondDerivative, 10, 400);
    }

    // L′, L″ less its mean μ, and κ1 − μ, for four phasors a cycle apart.
    private static (double First, double Second, double Threshold) Formula(PhasorHistory history, ChannelBank channels)
    {
        double z = Normal.InvCDF(0, 1, 1 - (Alpha / 2));
        double noise = Quantiles.StudentInflation(z, channels.DegreesOfFreedom()) / channels.Weights[0];
        double[] k = [-1.5, -0.5, 0.5, 1.5];
        Complex[] y =
        [
            .. k.Select(index => history.At((int)(6 - (4 * index)), 0))
                .Select(phasor => new Complex(phasor.Real, phasor.Imaginary)),
        ];
        Complex Sum(int power) => y.Zip(k, (value, index) => value * Math.Pow(index, power)).Aggregate(Complex.Add);
        Complex amplitude = Sum(0) / 4;
        double energy = Math.Pow(amplitude.Magnitude, 2) / noise;
        double first = -2 * (amplitude * Complex.Conjugate(Sum(1))).Imaginary / noise;
        double second = -2 * (amplitude * Complex.Conjugate(Sum(2))).Real / noise;

        // Σk² is 5, and Σ(k² − mean k²)² is 4.
        double mean = -2 * energy * 5;
        double v1 = 2 * energy * 5;
        double v2 = 2 * energy * 4;
        return (first, second - mean, v1 * Quantiles.Glmpu(z * z, v2 / (v1 * v1)));
    }
}
