using System.CommandLine;
using EdgeFreqDetect.Cli.Configuration;
using EdgeFreqDetect.Cli.Replay;
using EdgeFreqDetect.Cli.Run;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Devices.Linux;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Cli.Bench;

/// <summary><c>edgefreq calibrate</c>: the clock correction, from a tone of known frequency in a recording or at the ADC.</summary>
internal sealed class CalibrateCommand : Command
{
    private const int MinMeans = 4;
    private const double DefaultSeconds = 30;

    // No crystal is this far off, so the tone is probably not the stated one.
    private const double SuspectPpm = 500;
    private const double SuspectErrorPpm = 2;

    private readonly Terminal _terminal;
    private readonly RecordingOptions _recording;
    private readonly NodeOptions _node;
    private readonly Argument<string?> _file = new("FILE") { Description = "A recording of the tone. Without one, the node's ADC is sampled.", Arity = ArgumentArity.ZeroOrOne };

    private readonly Option<double?> _reference = CheckedOption.Number(
        "--reference", "HZ", "The tone's true frequency.", "a frequency from 1 to 100000 Hz", value => value is >= DetectorOptions.MinNominalHz and <= DetectorOptions.MaxNominalHz);

    private readonly Option<double?> _duration = CheckedOption.Number("--duration", "SECONDS", $"How long to sample the ADC. [default: {DefaultSeconds}]", "a positive number of seconds", value => value > 0);

    public CalibrateCommand(Terminal terminal)
        : base("calibrate", $"Find the clock correction from a reference tone. Reads {ConfigFile.InstalledPath} if there is no FILE or --config.")
    {
        _terminal = terminal;
        _reference.Required = true;
        Add(_file);
        Add(_reference);
        Add(_duration);
        _recording = new RecordingOptions(this);
        _node = new NodeOptions(this);
        SetAction(Calibrate);
    }

    private void Calibrate(ParseResult parsed)
    {
        double referenceHz = parsed.GetValue(_reference).GetValueOrDefault();

        // The detector is set to the tone, with no correction, and with a band so wide that no reading waits for a pick-up.
        var settings = new DetectorSettings { NominalHz = referenceHz, DeadbandHz = referenceHz / 2 };
        var meter = new ToneMeter(referenceHz);
        if (parsed.GetValue(_file) is { } path)
        {
            using Recording recording = _recording.Open(parsed, path, _terminal).Settle(_recording.Channels(parsed), referenceHz);
            recording.Play(settings, _ => meter, progress: _ => { });
        }
        else
        {
            SampleAdc(parsed, settings, meter);
        }

        Report(meter, referenceHz);
    }

    private void SampleAdc(ParseResult parsed, DetectorSettings settings, ToneMeter meter)
    {
        NodeSettings node = _node.Read(parsed, _node.ConfigPath(parsed) ?? ConfigFile.InstalledOrNone);
        double seconds = parsed.GetValue(_duration) ?? DefaultSeconds;
        using Board board = node.Adc.IsSimulated ? Board.Simulated(node, new ScenarioWaveform(BuiltInScenarios.Quiet, settings.NominalHz), isPaced: false) : Board.Real(node);
        _terminal.Say($"sampling {(node.Adc.IsSimulated ? "the simulator, not a real ADC," : $"the {node.Adc.Source}")} for {seconds} s");
        _ = node.Adc.IsSimulated || RealTime.TryRaiseThisThread();
        DetectorInput input = CommandException.Naming("adc", () => new DetectorInput(board.Source, settings.NominalHz, framesAtOnce: 1));
        var detector = new FrequencyDetector(input.Fit(settings), meter);
        while (input.Seconds < seconds)
        {
            input.Feed(detector);
        }
    }

    private void Report(ToneMeter meter, double referenceHz)
    {
        double ppm = 1e6 * ((referenceHz / meter.MeanHz) - 1), errorPpm = 1e6 * meter.StandardErrorHz / referenceHz;
        if (meter.Means < MinMeans || Math.Abs(ppm) > DetectorSettings.MaxClockCorrectionPpm)
        {
            throw CommandException.BadInput(meter.Means < MinMeans
                ? $"at least 2.5 s of a steady tone near {referenceHz} Hz is needed, and there was less"
                : $"the tone is at {meter.MeanHz:0.000} Hz, over 1% from --reference {referenceHz}; no clock is that far off");
        }

        double rounded = Math.Round(ppm, 2) + 0.0;
        _terminal.Output.WriteLine($"The {referenceHz} Hz reference reads {meter.MeanHz:0.000000} Hz with no correction.");
        _terminal.Output.WriteLine($"Clock correction: {rounded:0.00} ppm, standard error {errorPpm:0.00} ppm");
        _terminal.Output.WriteLine($"Under [adc], set clock_correction = \"{rounded:0.00} ppm\"; or give --clock-correction {rounded:0.00}");
        _terminal.Output.Flush();
        if (errorPpm > SuspectErrorPpm || Math.Abs(ppm) > SuspectPpm)
        {
            _terminal.Warn(errorPpm > SuspectErrorPpm ? "the tone is noisy or wanders; the mains is no reference" : "that is more than a crystal's error; check the reference");
        }
    }
}
