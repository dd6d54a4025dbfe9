using EdgeFreqDetect.Bench.Conformance;
using EdgeFreqDetect.Cli.Options;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Cli.Commands;

/// <summary><c>edgefreq conformance</c>: measured against limit for the tests of IEEE C37.118.1.</summary>
internal sealed class ConformanceCommand : Command
{
    private const int MaxWindowCycles = 60;

    private readonly Terminal _terminal;
    private readonly Option<string?> _class = CheckedOption.Choice(
        "--class",
        "The class to test. [default: both; P for the compact detector]",
        "P",
        "M"
    );
    private readonly Option<string?> _nominal = CheckedOption.Choice(
        "--nominal",
        "The nominal frequency. [default: both]",
        "50",
        "60"
    );
    private readonly Option<string?> _phases = CheckedOption.Choice(
        "--phases",
        "How many phases. The standard has three. [default: 3]",
        "1",
        "3"
    );
    private readonly Option<string?> _chip = CheckedOption.Choice(
        "--chip",
        "Pass the signals through this simulated ADC and its driver. [default: ideal samples]",
        AdcSettings.Ads131M08
    );
    private readonly Option<bool> _taper = new("--taper") { Description = "Taper the window." };

    private readonly Option<double?> _window = CheckedOption.Number(
        "--window",
        "CYCLES",
        "Test this window, untapered unless --taper is given, in place of the class's own.",
        $"a whole number of cycles from {DetectorSettings.MinWindowCycles} to {MaxWindowCycles}",
        value => double.IsInteger(value) && value is >= DetectorSettings.MinWindowCycles and <= MaxWindowCycles
    );

    public ConformanceCommand(Terminal terminal)
        : base("conformance", "Run the frequency, ROCOF and phasor tests of IEEE C37.118.1 on simulated signals.")
    {
        _terminal = terminal;
        Array.ForEach(
            [DetectorOptions.OptionFor(DetectorKeys.Kind), _class, _nominal, _window, _taper, _phases, _chip],
            Add
        );
        SetAction(Test);
    }

    private int Test(ParseResult parsed)
    {
        var report = new ConformanceReport(_terminal.Output, usesAdc: parsed.GetValue(_chip) is not null);
        double? kind = DetectorOptions.ValueOf(parsed, DetectorKeys.Kind);
        double? window = parsed.GetValue(_window);
        Stated options = new Stated()
            .With(DetectorKeys.Kind, kind)
            .With(DetectorKeys.Window, window)
            .With(DetectorKeys.Taper, parsed.GetValue(_taper) ? 1 : null);

        // Class M needs a longer window than the compact detector has.
        string? className = parsed.GetValue(_class) ?? (kind == (int)DetectorKind.Compact ? "P" : null);
        foreach (
            PerformanceClass limits in PerformanceClass.All.Where(named => named.Name == (className ?? named.Name))
        )
        {
            DetectorSettings settings = new Resolver { Options = options }
                .Resolve(window is null ? limits.Window : new Stated(), _terminal)
                .Detector;
            foreach (
                int nominalHz in ((int[])[50, 60]).Where(hertz =>
                    $"{hertz}" == (parsed.GetValue(_nominal) ?? $"{hertz}")
                )
            )
            {
                report.Add(
                    limits,
                    new DetectorSettings(settings)
                    {
                        NominalHz = nominalHz,
                        Channels = parsed.GetValue(_phases) == "1" ? 1 : 3,
                    }
                );
            }
        }

        return report.Conclude() ? 0 : ExitCodes.Failure;
    }
}
