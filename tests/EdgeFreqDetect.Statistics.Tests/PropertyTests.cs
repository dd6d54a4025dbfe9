using System.Numerics;
using CsCheck;
using MathNet.Numerics;

namespace EdgeFreqDetect.Statistics.Tests;

public class PropertyTests
{
    private static readonly Gen<Case> Cases = Gen.Select(
            Gen.Int[1, 8],
            Gen.Int[2, 80],
            Property.Uniform(0.05, 3),
            Property.Uniform(-2, 2),
            Gen.Int
        )
        .Select(
            (sensors, samples, gamma, logSnr, seed) =>
            {
                var random = new Random(seed);
                Complex[] amplitudes =
                [
                    .. Enumerable
                        .Range(0, sensors)
                        .Select(_ => Complex.FromPolarCoordinates(0.2 + random.NextDouble(), 7 * random.NextDouble())),
                ];
                var model = new SinusoidModel(
                    samples,
                    gamma,
                    100,
                    [.. amplitudes.Select(_ => (0.5 + random.NextDouble()) * Math.Pow(10, -logSnr))]
                );
                double delta = 100 * (random.NextDouble() - 0.5) / (gamma * samples);
                return new Case(model, amplitudes, delta, model.Sample(amplitudes, delta, random), random);
            }
        );

    [Fact, Slow]
    public void The_GLMPU_verdict_ignores_each_channels_phase_and_the_order_of_channels()
    {
        int rejections = 0;
        Cases.ForAll(given =>
        {
            int[] order = [.. Enumerable.Range(0, given.Model.Sensors).OrderBy(_ => given.Random.Next())];
            Complex[][] changed =
            [
                .. order
                    .Select(m => (m, Turn: Complex.FromPolarCoordinates(1, 7 * given.Random.NextDouble())))
                    .Select(by => given.X[by.m].Select(sample => sample * by.Turn).ToArray()),
            ];
            var reordered = new SinusoidModel(
                given.Model.Samples,
                given.Model.Gamma,
                100,
                [.. order.Select(m => given.Model.Variances[m])]
            );
            bool rejects = new ConditionalTest(given.Model, 0.1).Rejects(given.X);

            Assert.Equal(rejects, new ConditionalTest(reordered, 0.1).Rejects(changed));
            Assert.Equal(1, reordered.Glmpu(changed).Exact() / given.Model.Glmpu(given.X).Exact(), 1e-8);
            rejections += rejects ? 1 : 0;
        });

        Assert.InRange(rejections, 30, 170);
    }

    [Fact]
    public void The_derivatives_match_finite_differences_of_the_log_likelihood() =>
        Cases.ForAll(given =>
        {
            double step = 0.1 / (given.Model.Gamma * given.Model.Samples);
            Complex[] estimated = given.Model.EstimateAmplitudes(given.X);
            foreach (
                (Complex[] amplitudes, Derivatives actual) in ((Complex[], Derivatives)[])
                    [
                        (given.Amplitudes, given.Model.Lmpu(given.X, given.Amplitudes)),
                        (estimated, given.Model.Glmpu(given.X)),
                    ]
            )
            {
                double below = given.LogLikelihood(amplitudes, -step),
                    at = given.LogLikelihood(amplitudes, 0),
                    above = given.LogLikelihood(amplitudes, step);
                Assert.Equal(
                    (above - below) / (2 * step),
                    actual.First,
                    1e-5 * (Math.Abs(actual.First) + (1000 * step * Math.Abs(actual.Second)))
                );
                Assert.Equal(
                    (above - (2 * at) + below) / (step * step),
                    actual.Second,
                    1e-5 * (Math.Abs(actual.Second) + (Math.Abs(at) / (1000 * step * step)))
                );
            }
        });

    [Fact]
    public void The_LRT_is_half_the_log_likelihood_ratio_and_the_GLRT_all_of_it() =>
        Cases.ForAll(given =>
        {
            (double statistic, double delta) = given.Model.Glrt(given.X, new FftSearch(given.Model));
            double Profile(double at) => given.LogLikelihood(given.Model.EstimateAmplitudes(given.X, at), at);

            Assert.Equal(
                (given.LogLikelihood(given.Amplitudes, given.Delta) - given.LogLikelihood(given.Amplitudes, 0)) / 2,
                given.Model.Lrt(given.X, given.Amplitudes, given.Delta),
                1e-7
            );
            Assert.Equal(Profile(delta) - Profile(0), statistic, 1e-7);
        });

    [Fact, Slow]
    public void The_FFT_search_finds_the_peak_of_a_fine_grid_or_a_higher_one() =>
        Cases.ForAll(
            given =>
            {
                const int Points = 20_000;
                double band = 2 * Math.PI * 100 / given.Model.Gamma;

                GlrtResult grid = given.Model.Glrt(given.X, new GridSearch(given.Model, Points)),
                    fft = given.Model.Glrt(given.X, new FftSearch(given.Model));

                Assert.InRange(fft.Statistic - grid.Statistic, -1e-8, double.MaxValue);
                Assert.Equal(0, Math.IEEERemainder(fft.Delta - grid.Delta, band), band / Points);
                Assert.InRange(fft.Delta, -band / 2, band / 2);
            },
            cases: 400
        );

    [Theory, Slow]
    [InlineData(48, 6, 60)]
    [InlineData(48, 6, -10)]
    [InlineData(2, 1, -10)]
    [InlineData(7, 2, -30)]
    public void The_conditional_tests_have_their_size_at_any_SNR(int samples, int sensors, double snrDb)
    {
        var model = new SinusoidModel(
            samples,
            0.3,
            377,
            [.. Enumerable.Range(1, sensors).Select(m => m * Math.Pow(10, -snrDb / 10))]
        );
        Complex[] amplitudes = [.. Enumerable.Repeat(Complex.One, sensors)];
        var test = new ConditionalTest(model, 0.05);

        bool[][] verdicts = MonteCarlo.Run(50_000, seed: 1, random =>
        {
            Complex[][] x = model.Sample(amplitudes, 0, random);
            return (bool[])[test.Rejects(x), test.RejectsAbove(x), test.RejectsBelow(x)];
        });

        Assert.All([0, 1, 2], kind => Assert.Equal(0.05, verdicts.Average(verdict => verdict[kind] ? 1 : 0), 0.004));
    }

    [Fact]
    public void The_one_sided_tests_look_to_their_own_side()
    {
        var model = new SinusoidModel(48, 2 * Math.PI / 48, 377, [0.01]);
        var test = new ConditionalTest(model, 0.001);
        Complex[][] above = model.Sample([1], 20, new Random(1)),
            below = model.Sample([1], -20, new Random(1));

        Assert.Equal(
            [true, false, false, true],
            [test.RejectsAbove(above), test.RejectsBelow(above), test.RejectsAbove(below), test.RejectsBelow(below)]
        );
        Assert.False(test.Rejects([new Complex[48]]) || test.RejectsAbove([new Complex[48]]));
    }

    [Theory, Slow]
    [InlineData(0.5)]
    [InlineData(0.01)]
    [InlineData(1e-6)]
    [InlineData(1e-12)]
    public void The_quantile_has_its_tail_for_any_rho(double alpha)
    {
        var test = new ConditionalTest(new SinusoidModel(2, 1, 1, [1]), alpha);
        Property
            .Uniform(-3, 3)
            .ForAll(
                exponent =>
                {
                    // Integrated over Z2, where the product integrates over Z1.
                    double rho = Math.Pow(10, exponent),
                        q = test.Quantile(rho);
                    double tail = Enumerable
                        .Range(-12_000, 24_000)
                        .Select(step => step * 0.001)
                        .Sum(z =>
                            0.001
                            * Math.Exp(-z * z / 2)
                            / Constants.Sqrt2Pi
                            * SpecialFunctions.Erfc(Math.Sqrt(Math.Max(0, q - (rho * z)) / 2))
                        );
                    Assert.Equal(1, tail / alpha, 0.005);
                },
                cases: 60
            );
    }

    [Fact]
    public void Monte_Carlo_repeats_for_a_seed_and_never_within_a_run()
    {
        double[] first = MonteCarlo.Run(5001, seed: 3, random => random.NextDouble());

        Assert.Equal(first, MonteCarlo.Run(5001, seed: 3, random => random.NextDouble()));
        Assert.Equal(10_002, first.Union(MonteCarlo.Run(5001, seed: 4, random => random.NextDouble())).Count());
    }

    private sealed record Case(SinusoidModel Model, Complex[] Amplitudes, double Delta, Complex[][] X, Random Random)
    {
        public double LogLikelihood(Complex[] amplitudes, double delta) =>
            -X.SelectMany(
                    (sensor, m) =>
                        sensor.Select(
                            (sample, n) =>
                                Math.Pow(
                                    (
                                        sample
                                        - (
                                            amplitudes[m]
                                            * Complex.FromPolarCoordinates(
                                                1,
                                                Model.Gamma * (Model.Omega0 + delta) / Model.Omega0 * n
                                            )
                                        )
                                    ).Magnitude,
                                    2
                                ) / Model.Variances[m]
                        )
                )
                .Sum();
    }
}
