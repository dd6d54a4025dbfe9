using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace EdgeFreqDetect.Statistics.Tests;

public class GeneralTestTests
{
    [Theory, Slow]
    [InlineData(10, 0.05)]
    [InlineData(25, 0.1)]
    public void For_a_Gaussian_variance_it_finds_the_known_unbiased_test(int n, double alpha)
    {
        // That test accepts c1 < S < c2, where S is χ² with n − 1 degrees of freedom and χ² with n + 1 is as dense at
        // both ends.
        double Upper(double c1) => ChiSquared.InvCDF(n - 1, 1 - alpha + ChiSquared.CDF(n - 1, c1));
        double c1 = Bisection.FindRoot(
                c => ChiSquared.PDF(n + 1, c) - ChiSquared.PDF(n + 1, Upper(c)),
                0.1,
                ChiSquared.InvCDF(n - 1, 0.99 * alpha),
                1e-9
            ),
            c2 = Upper(c1);

        // The statistic is then (S − c1)·(S − c2)/4.
        double kappa2 = ((c1 + c2) / 2) - n - 2,
            kappa1 = (n / 2.0) + (n * n / 4.0) + (kappa2 * n / 2) - (c1 * c2 / 4);

        var test = GlmpuTest.Calibrate(new GaussianVariance(n), nuisance: 3.0, alpha, trials: 400_000);

        TestContext.Current.TestOutputHelper.WriteLine(
            $"κ1 {test.Kappa1:0.00} for {kappa1:0.00}, κ2 {test.Kappa2:0.00} for {kappa2:0.00}; limits {c1:0.00} and {c2:0.00}"
        );
        Assert.InRange(Math.Abs(kappa2), 0.3, 10);
        Assert.Equal(kappa2, test.Kappa2, 0.08);
        Assert.Equal(1, test.Kappa1 / kappa1, 0.02);
        Assert.Equal(
            [true, false, false, true],
            ((double[])[0.98 * c1, 1.02 * c1, 0.99 * c2, 1.01 * c2]).Select(s =>
                test.Rejects([Math.Sqrt(s / 2), -Math.Sqrt(s / 2), .. new double[n - 2]])
            )
        );
    }

    [Fact, Slow]
    public void For_the_sinusoid_it_finds_kappa2_near_0_and_holds_its_size()
    {
        var model = new SinusoidModel(8, Math.PI / 4, 1, [1, 1]);
        Complex[] amplitudes = [2, new(0, 1)];

        var test = GlmpuTest.Calibrate(model, amplitudes, alpha: 0.05, trials: 100_000);

        // L′ has a standard deviation of 16 here.
        Assert.Equal(0, test.Kappa2, 1.0);
        Assert.Equal(
            0.05,
            MonteCarlo
                .Run(50_000, seed: 9, random => test.Rejects(model.Sample(amplitudes, 0, random)))
                .Average(rejects => rejects ? 1 : 0),
            0.004
        );
    }
}
