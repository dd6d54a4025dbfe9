using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Cli.Tests;

[Slow]
public class CircuitTests
{
    [Theory]
    [InlineData("front-end.cir", 50)]
    [InlineData("front-end.cir", 60)]
    [InlineData("current-input.cir", 50)]
    [InlineData("current-input.cir", 60)]
    public void Ngspice_the_circuit_s_formula_and_the_manual_agree(string netlist, int hz)
    {
        string folder = Path.Combine(Prerequisite.RepositoryRoot, "hardware");
        string output = Tool.Run("ngspice", "-b", Path.Combine(folder, netlist));
        double Measured(string name) =>
            double.Parse(
                Regex.Match(output, $@"{name}_{hz}hz *= *(\S+)").Groups[1].Value,
                CultureInfo.InvariantCulture
            );

        Complex gain = GainOf(netlist, new Complex(0, 2 * Math.PI * hz));

        Assert.Equal(1 / gain.Magnitude, Measured("scale"), 0.05);
        Assert.Equal(-gain.Phase * 180 / Math.PI, Measured("phase_correction"), 0.01);
        Assert.Matches(
            $@"`scale` at {hz} Hz .*\b{Measured("scale"):0} [VA][\s\S]*`phase_correction` at {hz} Hz .*\b{Measured("phase_correction"):0.0} deg",
            File.ReadAllText(Path.Combine(folder, "README.md"))
        );
    }

    // Both are ladders. From 1 V at the ADC, each rung adds a current to ground or a drop in series.
    private static Complex GainOf(string netlist, Complex s)
    {
        Complex amperes = (1 / 330e3) + (s * 100e-9);
        Complex volts = 1 + (4700 * amperes);
        amperes += volts * s * 680e-9;
        if (netlist == "front-end.cir")
        {
            amperes += volts / 680;
            return 10.5 / 230 / (volts + (amperes * (10_020 + (s * 5e-3))));
        }

        volts += 680 * amperes;
        amperes += volts / 10;
        volts += 200 * amperes;
        return 1 / (3000 * (amperes + (volts / (s * 60))));
    }
}
