using System.CommandLine;
using System.CommandLine.Parsing;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Reporting;
using EdgeFreqDetect.Reporting.Output;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Cli.Replay;

/// <summary><c>edgefreq replay</c>: a recording through the detector, as fast as it goes.</summary>
internal sealed class ReplayCommand : Command
{
    private readonly Terminal _terminal;
    private readonly DetectorOptions _detector;
    private readonly Argument<string> _file = new("FILE") { Description = "A WAV recording." };

    private readonly Option<int[]?> _channels = new("--channels")
    {
        HelpName = "1,2,3",
        Description = "The channels to use, counted from 1. [default: all]",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = ParseChannels,
    };

    private readonly Option<double?> _rate = CheckedOption.Number(
        "--rate", "HZ", "The true sample rate, in place of the file's.", "a positive number of samples a second", value => value > 0);

    public ReplayCommand(Terminal terminal)
        : base("replay", "Run the detector over a recording.")
    {
        _terminal = terminal;
        Add(_file);
        Add(_channels);
        Add(_rate);
        _detector = new DetectorOptions(this);
        SetAction(Replay);
    }

    private static int[]? ParseChannels(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        int[] numbers = [.. text.Split(',').Select(part => int.TryParse(part, out int number) ? number : 0)];
        if (numbers.Min() < 1 || numbers.Length > DetectorSettings.MaxChannels || numbers.Distinct().Count() < numbers.Length)
        {
            result.AddError($"--channels must be up to {DetectorSettings.MaxChannels} different numbers from 1, such as 1,2,3, not '{text}'.");
        }

        return numbers;
    }

    private void Replay(ParseResult parsed)
    {
        using var recording = new Recording(parsed.GetRequiredValue(_file), parsed.GetValue(_channels) is { Length: > 0 } channels ? channels : null, parsed.GetValue(_rate));
        double nominalHz = _detector.NominalHz(parsed) ?? recording.FindNominalHz(_terminal);
        DetectorInput input = recording.AsInput(nominalHz);
        DetectorSettings settings = input.Fit(_detector.Apply(parsed, new DetectorSettings(), nominalHz));

        string length = recording.ExpectedSeconds is { } seconds ? $"{seconds:0.###} s at " : "";
        string title = $"{recording.Path}: {length}{recording.Samples.SampleRateHz:0.###} samples a second, nominal {nominalHz} Hz";
        IResultWriter writer = _detector.CreateWriter(parsed, _terminal.Output, title, settings, recording.ExpectedSeconds);
        var summary = new RunSummary(settings);
        var detector = new FrequencyDetector(settings, input.InSourceTime(new ReplayListener(writer, summary)));
        var progress = new ReplayProgress(_terminal, recording);
        while (input.Feed(detector))
        {
            progress.Update();
        }

        progress.Finish();
        summary.DurationSeconds = recording.SecondsRead;
        writer.WriteSummary(summary);
        _terminal.Output.Flush();
        WarnOfShortfall(recording, summary);
    }

    private void WarnOfShortfall(Recording recording, RunSummary summary)
    {
        DetectorSettings settings = summary.Settings;
        string? nothingMeasured = summary.Readings switch
        {
            { Measured: > 0 } => null,
            { Count: var cycles } when cycles <= Math.Max(4, settings.WindowCycles) => "the recording is too short for a reading",
            _ => $"no steady tone was found near {settings.NominalHz} Hz (see --nominal, --channels and --rate)",
        };
        if ((recording.Truncation ?? nothingMeasured) is { } cause)
        {
            _terminal.Warn($"{recording.Path}: {cause}");
        }
    }
}
