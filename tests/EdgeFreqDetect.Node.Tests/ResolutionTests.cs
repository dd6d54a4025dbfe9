using EdgeFreqDetect.Signals.Simulation;
using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Node.Tests;

public class ResolutionTests
{
    // A simulated chip's noise is half a code, rounding included, and the tone fills half of its range.
    [Theory]
    [InlineData("mcp3008", 10)]
    [InlineData("mcp3208", 12)]
    public void A_chip_s_bits_cost_what_the_bound_says(string chip, int bits)
    {
        const double Samples = 4 * 48;
        double amplitudeCodes = (1 << bits) / 4;
        double snr = amplitudeCodes * amplitudeCodes / (2 * 0.25);
        double boundHz = 2880 / (2 * Math.PI) * Math.Sqrt(12 / (snr * Samples * ((Samples * Samples) - 1)));

        SimulatedNode node = new SimulatedNode($"[[channel]]\n[simulator]\nchip = '{chip}'")
        {
            Scenario = BuiltInScenarios.Quiet with { SnrDb = double.PositiveInfinity, DurationSeconds = 20 },
        }.Run();

        double errorHz = node
            .Readings.Where(reading => reading.IsMeasured)
            .Select(reading => reading.FrequencyHz - 60)
            .RootMeanSquare();
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{chip}: {1000 * errorHz:0.00} mHz RMS, and the bound is {1000 * boundHz:0.00}"
        );
        Assert.InRange(errorHz / boundHz, 0.9, 1.2);
        Assert.Empty(node.Events);
    }
}
