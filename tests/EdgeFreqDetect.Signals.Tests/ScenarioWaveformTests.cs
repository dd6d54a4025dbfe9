using CsCheck;
using EdgeFreqDetect.Signals.Simulation;
using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Signals.Tests;

public class ScenarioWaveformTests
{
    [Fact]
    public void The_phase_is_the_integral_of_the_frequency() => Property.Uniform(0, 4).ForAll(t =>
    {
        var scenario = new Scenario("", "", 4)
        {
            SnrDb = double.PositiveInfinity,
            Channels = [new(2, 90)],
            Deviation = [new(0, 0), new(1, 0), new(2, -1), new(2, 0.5)],
            PhaseJumps = [new(3, 30)],
            Sags = [new(0.2, 0.6, 0.5)],
        };
        double slip = t < 1 ? 0 : t < 2 ? -(t - 1) * (t - 1) / 2 : -0.5 + (0.5 * (t - 2));
        double expected = (t is >= 0.2 and < 0.6 ? 1 : 2) * -Math.Sin((2 * Math.PI * ((50 * t) + slip)) + (t >= 3 ? Math.PI / 6 : 0));

        Assert.Equal(expected, new ScenarioWaveform(scenario, 50).Sample(0, t), 1e-9);
    });

    [Fact]
    public void The_noise_has_the_stated_SNR()
    {
        var waveform = new ScenarioWaveform(new Scenario("", "", 1) { SnrDb = 20, Channels = [new(3, 0)] }, 60);

        double variance = Enumerable.Range(0, 50_000).Select(_ => waveform.Sample(0, 0)).Variance();

        Assert.Equal(20, 10 * Math.Log10(9 / (2 * variance)), 0.1);
    }
}
