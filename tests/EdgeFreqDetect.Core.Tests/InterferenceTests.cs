using MathNet.Numerics.Statistics;
using static EdgeFreqDetect.Tests.Support.Incident;

namespace EdgeFreqDetect.Core.Tests;

public class InterferenceTests
{
    private static readonly Incident SubSynchronous = new(50)
    {
        Seconds = 5,
        ToneHz = 17,
        ToneLevel = t => 0.05 * Step(t),
    };

    public static TheoryData<string> Nuisances =>
        [.. RelayScenarios.Nuisances.Keys.Except(["interharmonic", "arc furnace"])];

    // The tone is too weak for anything to get through the tapered window, which leaves it Gaussian noise.
    [Theory, Slow]
    [InlineData(0, 1)]
    [InlineData(0.2, 3)]
    public void The_test_keeps_its_size_on_the_tapered_window(double deadbandHz, int phases)
    {
        Incident atEdge = SubSynchronous with { Seconds = 600, DeviationHz = _ => deadbandHz };

        List<Reading> readings = Bench
            .Run(atEdge.ToSignal(phases) with { SnrDb = 40 }, deadbandHz, alpha: 0.01)
            .MeasuredFrom(5);

        double share = readings.Average(r => r.Exceeds ? 1 : 0);
        double scatter = readings.Select(r => (r.FrequencyHz - 50 - deadbandHz) / r.SigmaHz).RootMeanSquare();
        Bench.Note($"{share:P2} of readings exceed, and they scatter by {scatter:0.00} sigma");
        Assert.All(readings, r => Assert.Equal(10, WindowCycles(r), 0.1));
        Assert.InRange(share, 0.004, 0.015);
        Assert.InRange(scatter, 0.85, 1.15);
    }

    [Theory, Slow, MemberData(nameof(Nuisances))]
    public void Interference_with_phase_jumps_and_faults_raises_nothing_30_mHz_inside_the_band(string kind)
    {
        for (int seed = 0; seed < 8; seed++)
        {
            var draw = new RelayScenarios(seed % 2 == 0 ? 50 : 60, seed);
            Incident nuisance = RelayScenarios.Nuisances[kind](draw);
            (double degrees, double left) = (draw.EitherWay(0.5, 40), draw.Between(0.3, 0.9));
            (double jumpSeconds, double faultLength) = (draw.Between(1.2, 1.5), draw.Between(0.04, 0.2));
            Incident disturbed = nuisance with
            {
                Seconds = 3.2,
                DeviationHz = _ => 0.17 * Math.Sign(degrees),
                Positive = t =>
                    nuisance.Positive(t)
                    * Turn(degrees * Step(t - jumpSeconds))
                    * (t > 2.5 && t < 2.5 + faultLength ? left * Turn(-20) : 1),
            };

            Assert.Empty(Bench.Run(disturbed.ToSignal(seed % 4 < 2 ? 1 : 3, seed), deadbandHz: 0.2).Excursions);
        }
    }

    [Fact]
    public void A_phase_jump_in_interference_widens_sigma()
    {
        Incident jump = SubSynchronous with { Positive = t => Turn(10 * Step(t - 3)) };

        Assert.All(Bench.Run(jump.ToSignal(3)).Between(3).Where(r => r.IsMeasured), r =>
            Assert.Equal(50, r.FrequencyHz, 6 * r.SigmaHz)
        );
    }

    [Fact]
    public void A_phase_jump_in_interference_is_not_learnt_as_noise()
    {
        Incident jump = SubSynchronous with { Positive = t => Turn(40 * Step(t - 3)) };

        Bench bench = Bench.Run(jump.ToSignal(3));

        Assert.InRange(bench.Between(5.5)[0].SigmaHz / bench.Between(4.4)[0].SigmaHz, 0.5, 4);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(10)]
    public void The_window_grows_with_its_instants_in_order_and_is_given_back_afterwards(int window)
    {
        Incident burst = SubSynchronous with { Seconds = 8, ToneLevel = t => t is > 0 and < 2 ? 0.05 : 0 };

        Bench bench = Bench.Run(burst.ToSignal(3), window: window);

        Assert.All(bench.Readings.Zip(bench.Readings.Skip(1)), pair =>
            Assert.True(pair.Second.CenterSeconds > pair.First.CenterSeconds)
        );
        Assert.All(bench.Between(2.5, 3.5), r => Assert.Equal(10, WindowCycles(r), 0.1));
        Assert.All(bench.MeasuredFrom(8.5), r => Assert.Equal(window, WindowCycles(r), 0.1));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    [InlineData(40)]
    public void White_noise_and_a_fault_now_and_then_are_no_interference(double snrDb)
    {
        Incident faults = new(50) { Seconds = 60, Positive = t => t % 2 > 1.9 ? 0.6 * Turn(-15) : 1 };

        Bench bench = Bench.Run(faults.ToSignal(3) with { SnrDb = snrDb });

        Assert.All(bench.Between(0.1), r => Assert.Equal(4, WindowCycles(r), 0.1));
    }

    [Fact]
    public void Fixed_point_measures_through_it_as_floating_point_does()
    {
        TestSignal signal = (SubSynchronous with { DeviationHz = t => Ramp(t - 2, -0.5) }).ToSignal(3);
        var settings = new DetectorSettings(Bench.SettingsFor(signal)) { Arithmetic = Arithmetic.FixedPoint };

        Bench floating = Bench.Run(signal);
        Bench integer = Bench.Run(signal.Render(), settings);

        Assert.Equal(Assert.Single(floating.Events).TimeSeconds, Assert.Single(integer.Events).TimeSeconds, 0.02);
        Assert.All(floating.MeasuredFrom(2.5).Zip(integer.MeasuredFrom(2.5)), pair =>
            Assert.Equal(pair.First.FrequencyHz, pair.Second.FrequencyHz, 1e-5)
        );
    }

    [Fact]
    public void Measuring_through_it_allocates_nothing()
    {
        Incident ringing = SubSynchronous.RingingDown(-10, 1);
        TestSignal signal = (
            ringing with
            {
                DeviationHz = t => Ramp(t - 1, -1, limit: 1) + ringing.DeviationHz(t - 3),
                Positive = t => ringing.Positive(t - 3),
                Negative = t => ringing.Negative(t - 3),
            }
        ).ToSignal(3);
        float[] samples = signal.Render();
        var bench = new Bench { Readings = { Capacity = 1000 }, Events = { Capacity = 100 } };
        var detector = new FrequencyDetector(Bench.SettingsFor(signal), bench);
        detector.Process(samples, 0, samples.Length / 3);

        long allocated = Allocated.By(() => detector.Process(samples, 0, samples.Length / 3));

        Assert.Equal(0, allocated);
        Assert.Contains(bench.Readings, r => WindowCycles(r) > 9);
    }

    private static double WindowCycles(Reading reading) => 2 * 50 * (reading.TimeSeconds - reading.CenterSeconds);
}
