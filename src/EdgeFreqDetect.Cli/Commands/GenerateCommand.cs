using EdgeFreqDetect.Bench.Generating;
using EdgeFreqDetect.Bench.Scenarios;
using EdgeFreqDetect.Cli.Options;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Cli.Commands;

/// <summary>
/// <c>edgefreq generate</c>: a scenario as a file for a sound card, a waveform generator or a relay test set.
/// </summary>
internal sealed class GenerateCommand : Command
{
    private readonly Terminal _terminal;
    private readonly Argument<string> _scenario = new("SCENARIO") { Description = $"One of {ScenarioFile.Choices}." };
    private readonly Option<string?> _output = CheckedOption.Text(
        "--output",
        "FILE",
        "What to write: .wav, .csv, .cfg (with its .dat), .cff, or .pcap for Sampled Values."
    );
    private readonly Option<string?> _channels = CheckedOption.Text(
        "--channels",
        "1,2,3|NAMES",
        "The channels to write. [default: all]"
    );
    private readonly Option<double?> _nominal = DetectorOptions.NominalOption("the scenario's; otherwise 60");

    private readonly Option<double?> _rate = CheckedOption.Number(
        "--rate",
        "HZ",
        "Samples a second. [default: 48 a cycle, or 80 in a .pcap]",
        "a number of samples a second up to 1e7",
        value => value is > 0 and <= 1e7
    );

    private readonly Option<double?> _duration = CheckedOption.Number(
        "--duration",
        "SECONDS",
        "The length. [default: the scenario's]",
        "a positive number of seconds",
        value => value is >= 0.001 and <= ScenarioFile.MaxSeconds
    );

    private readonly Option<string?> _stream = CheckedOption.Text(
        "--stream",
        "SVID",
        "The name of a .pcap's stream. [default: EDGEMU0101]"
    );

    private readonly Option<double?> _samplesPerFrame = CheckedOption.Number(
        "--samples-per-frame",
        "N",
        "In a .pcap. [default: 8 at 12800 and 15360 a second, 6 at 14400, otherwise 1]",
        $"a whole number from 1 to {RecordWriters.MaxSamplesPerFrame}",
        value => value is >= 1 and <= RecordWriters.MaxSamplesPerFrame && double.IsInteger(value)
    );

    public GenerateCommand(Terminal terminal)
        : base("generate", "Write a scenario as a waveform file.")
    {
        _terminal = terminal;
        _output.Required = true;
        Add(_scenario);
        Array.ForEach<Option>([_output, _nominal, _rate, _duration, _channels, _stream, _samplesPerFrame], Add);
        SetAction(Generate);
    }

    private void Generate(ParseResult parsed) =>
        new Generator(parsed.GetRequiredValue(_scenario), parsed.GetValue(_output) ?? "")
        {
            NominalHz = parsed.GetValue(_nominal),
            RateHz = parsed.GetValue(_rate),
            DurationSeconds = parsed.GetValue(_duration),
            Channels = parsed.GetValue(_channels),
            StreamName = parsed.GetValue(_stream),
            SamplesPerFrame = (int?)parsed.GetValue(_samplesPerFrame),
        }.Run(_terminal);
}
