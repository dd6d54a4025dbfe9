using EdgeFreqDetect.Bench.Calibration;
using EdgeFreqDetect.Cli.Options;
using EdgeFreqDetect.Replay;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;
using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Cli.Commands;

/// <summary>
/// <c>edgefreq calibrate</c>: the clock correction, from a tone of known frequency in a recording or at the ADC.
/// </summary>
internal sealed class CalibrateCommand : Command
{
    private const double DefaultSeconds = 30;

    private readonly Terminal _terminal;
    private readonly InputOptions _recording;
    private readonly NodeOptions _node;
    private readonly Argument<string?> _file = new("FILE")
    {
        Description = "A recording of the tone. Without one, the node's ADC is sampled.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<double?> _reference = CheckedOption.Number(
        "--reference",
        "HZ",
        "The tone's true frequency.",
        "a frequency from 1 to 100000 Hz",
        value => value is >= DetectorKeys.MinNominalHz and <= DetectorKeys.MaxNominalHz
    );

    private readonly Option<double?> _duration = CheckedOption.Number(
        "--duration",
        "SECONDS",
        $"How long to sample the ADC. [default: {DefaultSeconds}]",
        "a positive number of seconds",
        value => value > 0
    );

    public CalibrateCommand(Terminal terminal, TimeProvider time)
        : base(
            "calibrate",
            $"Find the clock correction from a reference tone. Reads {ConfigFile.InstalledPath} if there is no FILE or --config."
        )
    {
        _terminal = terminal;
        _reference.Required = true;
        Add(_file);
        Add(_reference);
        Add(_duration);
        _recording = new InputOptions(this);
        _node = new NodeOptions(this, time);
        SetAction(Calibrate);
    }

    private void Calibrate(ParseResult parsed)
    {
        var calibrator = new Calibrator(parsed.GetValue(_reference).GetValueOrDefault(), _terminal);
        if (parsed.GetValue(_file) is { } path)
        {
            using UserRecording recording = _recording.Open(parsed, path, _terminal);
            calibrator.FromRecording(recording, _recording.Channels(parsed));
        }
        else
        {
            NodeSettings node = _node.Read(parsed, _node.ConfigPath(parsed) ?? ConfigFile.InstalledOrNone);
            calibrator.FromAdc(node, parsed.GetValue(_duration) ?? DefaultSeconds);
        }
    }
}
