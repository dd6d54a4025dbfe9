namespace EdgeFreqDetect.Bench.Conformance;

/// <summary>Runs a class's tests, and prints what was measured against each limit.</summary>
public sealed class ConformanceReport(TextWriter output, bool usesAdc = false)
{
    // The test signals peak at 1, and at a little more with their interference.
    private const double FullScale = 2;

    private const int RowWidth = 71;

    private int _failures;

    public void Add(PerformanceClass limits, DetectorSettings settings)
    {
        string options =
            settings.Kind == DetectorKind.Compact
                ? "--detector compact"
                : $"--window {settings.WindowCycles}{(settings.IsTapered ? " --taper" : "")}";
        output.WriteLine(
            $"Class {limits.Name} at {settings.NominalHz} Hz: {options}, {settings.Channels} phase(s), one report a cycle"
        );
        // csharpier-ignore
        output.WriteLine($"  {"Test",-34}{"Frequency",-24}{"ROCOF",-24}Phasor");
        var suite = new ConformanceSuite(limits, new DetectorSettings(settings) { FullScale = FullScale }, usesAdc);
        foreach (TestResult result in suite.Run())
        {
            WriteRow(result.Name, FiguresOf(result), result.Passes);
        }

        foreach (Figure figure in suite.RunTimingTests())
        {
            WriteRow(
                figure.Name,
                Against(figure.Measured, figure.Limit, figure.Unit, "0.0").PadLeft(RowWidth),
                figure.Passes
            );
        }

        if (suite.Latency((int)settings.NominalHz) is { Passes: false } fastest)
        {
            output.WriteLine(
                $"  {fastest.Name} is {fastest.Measured:0.0} ms, over {fastest.Limit:0.0} ms: no class is claimed at that rate."
            );
        }

        output.WriteLine();
        output.Flush();
    }

    /// <summary>Prints the verdict. True if all passed.</summary>
    public bool Conclude()
    {
        output.WriteLine(_failures == 0 ? "All tests pass." : $"{_failures} test(s) FAIL.");
        output.WriteLine(
            "Harmonics 24 to 50 are not tested: at 48 samples a cycle they alias, and are left to the analog filter."
        );
        output.WriteLine("This is a simulation of the software alone, with an ideal clock. It is no certification.");
        output.Flush();
        return _failures == 0;
    }

    private static string FiguresOf(TestResult result)
    {
        (double frequency, double rocof) = (result.Frequency, result.Rocof);
        if (result.IsInCycles)
        {
            return Against(frequency, result.Limits.Frequency, "cycles", "0.0")
                + " "
                + Against(rocof, result.Limits.Rocof, "cycles", "0.0")
                + " "
                + Against(result.Tve, result.Limits.Tve, "cycles", "0.0");
        }

        return Against(1000 * frequency, 1000 * result.Limits.Frequency, "mHz", "0.00")
            + " "
            + Against(rocof, result.Limits.Rocof, "Hz/s", "0.000")
            + " "
            + Against(100 * result.Tve, 100 * result.Limits.Tve, "% TVE", "0.000");
    }

    private static string Against(double measured, double? limit, string unit, string format)
    {
        string figure = double.IsFinite(measured) ? measured.ToString(format, provider: null) : "blocked";
        string bound = limit is null ? "(no limit)" : $"of {limit:0.###} {unit}";
        return $"{figure.PadLeft(8)} {bound.PadRight(14)}";
    }

    private void WriteRow(string name, string figures, bool passes)
    {
        output.WriteLine($"  {name.PadRight(32)}{figures} {(passes ? "pass" : "FAIL")}");
        _failures += passes ? 0 : 1;
    }
}
