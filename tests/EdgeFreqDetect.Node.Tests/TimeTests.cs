using CsCheck;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Devices.Simulation;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Node.Timing;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals.Simulation;
using MathNet.Numerics.Distributions;

namespace EdgeFreqDetect.Node.Tests;

public class TimeTests
{
    private const string Auto =
        "[detector]\nnominal = '50 Hz'\n[adc]\nclock = '8.192 MHz'\nclock_correction = 'auto'\n[[channel]]\ninput = 5\n";

    // 0.1 mHz at 50 Hz.
    private const double GoalPpm = 2;

    [Fact]
    public void A_drifting_crystal_is_learnt_within_an_hour_under_wandering_ntp() =>
        Gen.Select(Property.Uniform(60, 7200), Property.Uniform(0, 7), Gen.OneOfConst(-50, 50), Gen.OneOfConst(-1, 1))
            .ForAll(given =>
            {
                (double wanderPeriod, double phase, int ppm, int ppmPerHour) = given;
                var filter = new DriftFilter(known: null);
                for (double t = 0; t <= 3600; t += DriftFilter.IntervalSeconds)
                {
                    double sampleSeconds = t * (1 + (1e-6 * (ppm + (ppmPerHour * t / 7200))));
                    filter.Add(sampleSeconds, t + (0.002 * Math.Sin((2 * Math.PI * t / wanderPeriod) + phase)));
                }

                Assert.Equal(ppm + ppmPerHour, filter.Correction.Ppm, GoalPpm);
            });

    // 1 mHz at 60 Hz is 16 ppm.
    [Fact]
    public void No_step_or_slew_of_the_time_spoils_the_correction() =>
        Gen.Select(Property.Uniform(0, 5000), Property.Uniform(-3, 1), Property.Uniform(0, 2.7), Gen.OneOfConst(-1, 1))
            .ForAll(
                given =>
                {
                    (double start, double logSize, double logLength, int sign) = given;
                    var filter = new DriftFilter(known: null);
                    for (double t = 0; t <= 9000; t += DriftFilter.IntervalSeconds)
                    {
                        double shift =
                            sign * Math.Pow(10, logSize) * Math.Clamp((t - start) / Math.Pow(10, logLength), 0, 1);
                        filter.Add(t * (1 + 50e-6), t + shift);

                        Assert.Equal(50, filter.Correction?.Ppm ?? 50, 16.0);
                    }

                    Assert.Equal(50, filter.Correction.Ppm, GoalPpm);
                },
                cases: 2000
            );

    // The system's clock as timesyncd and the kernel's loop keep it, with answers that are each some 5 ms off.
    [Fact]
    public void Under_timesyncd_the_correction_is_as_good_as_it_says()
    {
        List<double> errorsInSigmas = [];
        for (int seed = 0; seed < 40; seed++)
        {
            var network = new Normal(0, 0.005, new Random(seed));
            var filter = new DriftFilter(known: null);
            double offset = 0,
                toSlew = 0,
                drift = 30e-6;
            int poll = 32,
                polledAt = 0;
            for (int t = 1; t <= 12 * 3600; t++)
            {
                // After six hours the server is gone, and the temperature moves the system's own crystal.
                drift += t == 6 * 3600 ? 10e-6 : 0;
                if (t == polledAt + poll && t < 6 * 3600)
                {
                    (toSlew, polledAt) = (network.Sample() - offset, t);
                    drift += toSlew / (2 * poll);
                    poll = Math.Min(2 * poll, 2048);
                }

                double slewed = toSlew / (poll / 4.0);
                (offset, toSlew) = (offset + drift + slewed, toSlew - slewed);
                if (t % DriftFilter.IntervalSeconds == 0)
                {
                    filter.Add(t * (1 + 50e-6), t + offset, errorSeconds: 0.01 + (500e-6 * (t - polledAt)));
                    errorsInSigmas.Add(
                        Math.Abs((filter.Correction?.Ppm - 50) / filter.Correction?.UncertaintyPpm ?? 0)
                    );
                }
            }

            Assert.NotNull(filter.Correction);
        }

        TestContext.Current.TestOutputHelper.WriteLine($"at worst {errorsInSigmas.Max():0.0} sigmas off");
        Assert.InRange(errorsInSigmas.Max(), 0, 3);
    }

    [Fact]
    public void With_no_synchronisation_the_correction_is_held_and_grows_less_certain()
    {
        var filter = new DriftFilter(new LearntCorrection(50, UncertaintyPpm: 1));

        filter.Hold(sampleSeconds: 3 * 3600);

        Assert.Equal(50, filter.Correction.Ppm, 1e-6);
        Assert.Equal(2, filter.Correction.UncertaintyPpm, 1e-6);
    }

    [Fact, Slow]
    public void A_node_learns_its_correction_and_has_it_at_once_after_a_restart()
    {
        using var folder = new ScratchFolder();
        string configuration = $"data_dir = '{folder.Root}'\n{Auto}[simulator]\nclock_error = '50 ppm'\n";
        SimulatedNode Run(double seconds) =>
            new SimulatedNode(configuration)
            {
                Scenario = BuiltInScenarios.Quiet with { DurationSeconds = seconds },
            }.Run();
        static double MeanHz(IEnumerable<Reading> readings) => readings.Average(reading => reading.FrequencyHz);

        SimulatedNode first = Run(2400),
            second = Run(12);

        Assert.Empty(first.Events);
        Assert.Equal(49.9975, MeanHz(first.Readings[100..600]), 0.0001);
        Assert.Equal(50, MeanHz(first.Readings[^500..]), 0.0001);
        Assert.Equal(50, MeanHz(second.Readings[^500..]), 0.0001);
    }

    // On the steep part of a known sine, a sample's value says when it was taken.
    [Theory]
    [InlineData("ads131m08", 100)]
    [InlineData("mcp3208", 0)]
    public void Utc_is_the_time_of_the_sample_however_late_it_is_handled(string chip, int clockErrorPpm)
    {
        var faults = new SimulatedFaults
        {
            JitterSeconds = 50e-6,
            StallSeconds = 0.002,
            ClockErrorPpm = clockErrorPpm,
        };
        var settings = new NodeSettings
        {
            Adc = new() { ClockHz = 8_192_000 },
            Simulator = new() { Chip = chip, Faults = faults },
        };
        using Board board = Board.Simulated(settings, new Sine(), isPaced: false);
        DateTimeOffset start = board.Clock.UtcNow;
        (double low, double high) = board.RangeVolts;
        float[] frame = new float[1];
        List<double> errors = [];

        for (int n = 0; n < 10 * board.Source.SampleRateHz; n++)
        {
            board.Source.Read(frame);
            double stamped = (board.UtcAt(n / board.Source.SampleRateHz) - start).TotalSeconds;
            double units = (frame[0] - ((low + high) / 2)) * 4 / (high - low);
            double slope = 2 * Math.PI * 50 * Math.Cos(2 * Math.PI * 50 * stamped);
            errors.Add(Math.Abs(slope) > 250 ? (units - Math.Sin(2 * Math.PI * 50 * stamped)) / slope : double.NaN);
        }

        Assert.InRange(errors.Where(double.IsFinite).Max(Math.Abs), 0, 50e-6);
    }

    private sealed class Sine : IWaveform
    {
        public int Channels => 1;

        public double Sample(int channel, double seconds) => Math.Sin(2 * Math.PI * 50 * seconds);
    }
}
