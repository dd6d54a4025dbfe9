using CsCheck;
using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Core.Tests;

public class ThreePhaseTests
{
    // On an isolated network an earth fault shifts the star point by a whole phase voltage.
    // When the arc goes out, that shift rings down at a frequency of its own.
    [Fact, Slow]
    public void A_zero_sequence_does_not_bend_the_readings() =>
        Gen.Select(
                Property.Uniform(-0.2, 0.6),
                Property.Uniform(44, 56),
                Property.Uniform(0.05, 1),
                Gen.Bool,
                Gen.Enum<Arithmetic>()
            )
            .ForAll(
                given =>
                {
                    (double faultSeconds, double ringHz, double decaySeconds, bool isReversed, Arithmetic arithmetic) =
                        given;
                    const double ClearedSeconds = 1;
                    double Phase(int channel, double t) =>
                        2 * Math.PI * ((50.01 * t) + ((isReversed ? channel : -channel) / 3.0));
                    double StarPoint(double t) =>
                        t < faultSeconds ? 0
                        : t < ClearedSeconds ? Math.Cos(Phase(0, t))
                        : Math.Exp((ClearedSeconds - t) / decaySeconds)
                            * Math.Cos(Phase(0, ClearedSeconds) + (2 * Math.PI * ringHz * (t - ClearedSeconds)));
                    var signal = new TestSignal(50)
                    {
                        Seconds = 3,
                        Channels = 3,
                        SnrDb = 60,
                        Amplitude = 0.4,
                        Shape = (channel, t, _) => Math.Cos(Phase(channel, t)) - StarPoint(t),
                    };

                    Bench bench = Bench.Run(
                        signal.Render(),
                        new DetectorSettings(Bench.SettingsFor(signal)) { Arithmetic = arithmetic }
                    );

                    Assert.Empty(bench.Events);

                    // The first sample of a sudden change may be taken for a spike, which costs the readings that hold
                    // it.
                    Assert.InRange(
                        bench.Between(0.4).Count(r => !(Math.Abs(r.FrequencyHz - 50.01) < 5 * signal.BoundHz())),
                        0,
                        4
                    );
                    Assert.All(bench.Readings.Where(r => r.IsMeasured), r =>
                        Assert.Equal(50.01, r.FrequencyHz, 0.001 + (6 * r.SigmaHz))
                    );
                },
                cases: 100
            );

    [Theory]
    [InlineData(0, 0b000111)]
    [InlineData(0, 0b111000)]
    [InlineData(0, 0b101010)]
    [InlineData(1, 0b000000)]
    public void The_phases_are_found_among_currents_or_after_a_neutral(int firstVoltage, int currents)
    {
        int[] voltages =
        [
            .. Enumerable
                .Range(firstVoltage, 6 - firstVoltage)
                .Where(channel => (currents & (1 << channel)) == 0)
                .Take(3),
        ];
        double Wave(int channel, double t)
        {
            int phase = Array.IndexOf(voltages, channel);
            double starPoint = t > 1 ? 0.3 * Math.Cos(2 * Math.PI * 48.5 * t) : 0;
            return phase >= 0 ? Math.Cos(2 * Math.PI * ((50 * t) - (phase / 3.0))) + starPoint
                : currents == 0 ? 0
                : Math.Cos(2 * Math.PI * 50 * t);
        }

        var signal = new TestSignal(50)
        {
            Seconds = 3,
            Channels = 6,
            SnrDb = 60,
            Shape = (channel, t, _) => Wave(channel, t),
        };

        Bench bench = Bench.Run(
            signal.Render(),
            new DetectorSettings(Bench.SettingsFor(signal)) { CurrentChannels = currents }
        );

        Assert.InRange(bench.WorstErrorHz(0.2, 50), 0, 0.002);
    }

    [Fact]
    public void Line_to_line_costs_no_accuracy_and_sigma_knows_it()
    {
        var signal = new TestSignal(60)
        {
            Seconds = 120,
            Channels = 3,
            SnrDb = 40,
        };

        List<Reading> readings = Bench.Run(signal).MeasuredFrom(1);

        Assert.InRange(readings.Select(r => r.FrequencyHz - 60).RootMeanSquare() / signal.BoundHz(), 1, 1.1);
        Assert.InRange(readings.Select(r => r.SigmaHz).Median() / signal.BoundHz(), 1, 1.1);
    }

    [Fact]
    public void One_noisy_phase_leaves_the_line_voltage_between_the_other_two()
    {
        var random = new Random(1);
        var signal = new TestSignal(60)
        {
            Seconds = 30,
            Channels = 3,
            SnrDb = 60,
            Shape = (channel, _, phase) => Math.Cos(phase) + (channel == 1 ? 0.2 * (random.NextDouble() - 0.5) : 0),
        };

        double errorHz = Bench.Run(signal).MeasuredFrom(1).Select(r => r.FrequencyHz - 60).RootMeanSquare();

        Assert.InRange(errorHz, 0, (signal with { Channels = 1 }).BoundHz());
    }

    [Fact]
    public void One_generator_on_all_three_inputs_is_measured_even_after_three_phases_were()
    {
        var signal = new TestSignal(50)
        {
            Seconds = 3,
            Channels = 3,
            SnrDb = 60,
            Shape = (channel, t, phase) => Math.Cos(phase + (t > 1 ? 2 * Math.PI * channel / 3 : 0)),
        };

        Bench bench = Bench.Run(signal);

        Assert.Empty(bench.Excursions);
        Assert.InRange(bench.WorstErrorHz(1.4, 50), 0, 0.002);
    }
}
