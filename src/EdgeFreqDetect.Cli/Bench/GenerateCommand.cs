using System.CommandLine;
using EdgeFreqDetect.Cli.Replay;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Simulation;
using EdgeFreqDetect.Signals.Writing;

namespace EdgeFreqDetect.Cli.Bench;

/// <summary><c>edgefreq generate</c>: a scenario as a file for a sound card, a waveform generator or a relay test set.</summary>
internal sealed class GenerateCommand : Command
{
    private const int SamplesPerCycle = 48;
    private const double MaxFrames = 1e9;

    private readonly Terminal _terminal;
    private readonly Argument<string> _scenario = new("SCENARIO") { Description = $"One of {ScenarioFile.Choices}." };
    private readonly Option<string?> _output = CheckedOption.Text("--output", "FILE", "What to write: .wav, .csv, .cfg (with its .dat) or .cff.");
    private readonly Option<string?> _channels = CheckedOption.Text("--channels", "1,2,3|NAMES", "The channels to write. [default: all]");
    private readonly Option<double?> _nominal = DetectorOptions.NominalOption("the scenario's; otherwise 60");

    private readonly Option<double?> _rate = CheckedOption.Number(
        "--rate", "HZ", "Samples a second. [default: 48 a cycle]", "a number of samples a second up to 1e7", value => value is > 0 and <= 1e7);

    private readonly Option<double?> _duration = CheckedOption.Number(
        "--duration", "SECONDS", "The length. [default: the scenario's]", "a positive number of seconds", value => value is >= 0.001 and <= ScenarioFile.MaxSeconds);

    public GenerateCommand(Terminal terminal)
        : base("generate", "Write a scenario as a waveform file.")
    {
        _terminal = terminal;
        _output.Required = true;
        Add(_scenario);
        foreach (Option option in (Option[])[_output, _nominal, _rate, _duration, _channels])
        {
            Add(option);
        }

        SetAction(Generate);
    }

    private static Action<Rendering, Stream> Text(Action<Rendering, TextWriter> write) => (rendering, stream) =>
    {
        using var text = new StreamWriter(stream, leaveOpen: true) { NewLine = "\r\n" };
        write(rendering, text);
    };

    private static (string Path, Action<Rendering, Stream> Write)[] FilesFor(string path)
    {
        string WithExtension(string extension) => Path.ChangeExtension(path, Path.GetExtension(path).Any(char.IsLower) ? extension : extension.ToUpperInvariant());
        return Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".wav" => [(path, WavWriter.Write)],
            ".csv" => [(path, Text(WaveformCsvWriter.Write))],
            ".cff" => [(path, Text(ComtradeWriter.WriteCombined))],
            ".cfg" or ".dat" => [(WithExtension(".dat"), Text(ComtradeWriter.WriteData)), (WithExtension(".cfg"), Text((rendering, text) => ComtradeWriter.WriteConfig(rendering, text)))],
            _ => throw CommandException.Usage($"--output must end in .wav, .csv, .cfg or .cff, not '{path}'."),
        };
    }

    private static Rendering Render(Scenario scenario, int[] channels, double nominalHz, double rateHz)
    {
        var waveform = new ScenarioWaveform(scenario, nominalHz);
        string? problem = rateHz < DetectorSettings.MinSamplesPerCycle * nominalHz ? $"--rate {rateHz} is fewer than {DetectorSettings.MinSamplesPerCycle} samples a cycle"
            : 2 * waveform.HighestHz >= rateHz ? $"the scenario reaches {waveform.HighestHz:0.#} Hz, which would alias at {rateHz} samples a second; raise --rate"
            : waveform.LowestHz <= 0 ? $"the scenario takes the frequency down to {waveform.LowestHz:0.#} Hz"
            : scenario.DurationSeconds * rateHz is < 2 or > MaxFrames ? $"{scenario.DurationSeconds * rateHz:0} samples is not from 2 to {MaxFrames:0}"
            : null;
        Tone[] tones = [.. channels.Select(channel => scenario.Channels[channel])];
        return problem is not null ? throw CommandException.Usage($"Cannot generate: {problem}.") : new Rendering(() => new ChannelSelector(new ScenarioWaveform(scenario, nominalHz).SampleAt(rateHz), channels, rateHz))
        {
            NominalHz = nominalHz,
            Channels = [.. tones.Select(tone => new ChannelInfo(tone.Name, tone.IsCurrent ? "A" : "V"))],
            UnitsPerSample = [.. tones.Select(tone => Math.Sqrt(2) * (tone.IsCurrent ? scenario.RatedAmperes : scenario.RatedVolts))],
        };
    }

    private void Generate(ParseResult parsed)
    {
        string name = parsed.GetRequiredValue(_scenario);
        (string Path, Action<Rendering, Stream> Write)[] files = FilesFor(parsed.GetValue(_output) ?? "");
        Scenario scenario = ScenarioFile.Find(name, _terminal);
        if (files.Any(file => ((string?[])[name, scenario.SeriesPath]).Any(input => input is not null && Path.GetFullPath(input) == Path.GetFullPath(file.Path))))
        {
            throw CommandException.Usage("--output would overwrite the scenario's own file.");
        }

        scenario = scenario with { DurationSeconds = parsed.GetValue(_duration) ?? scenario.DurationSeconds };
        double nominalHz = parsed.GetValue(_nominal) ?? scenario.NominalHz ?? new DetectorSettings().NominalHz;
        string[] names = [.. scenario.Channels.Select(tone => tone.Name)];
        int[] channels = parsed.GetValue(_channels) is { } list ? ChannelList.Parse(list, names, "the scenario") : [.. Enumerable.Range(0, names.Length)];
        Rendering rendering = Render(scenario, channels, nominalHz, parsed.GetValue(_rate) ?? Math.Ceiling(SamplesPerCycle * nominalHz));
        foreach ((string path, Action<Rendering, Stream> write) in files)
        {
            UserFile.Replace(path, stream => write(rendering, stream));
        }

        _terminal.Output.WriteLine(Terminal.Printable(
            $"Wrote {string.Join(" and ", files.Select(file => file.Path))}: {rendering.Frames} samples of {string.Join(", ", channels.Select(channel => names[channel]))} at {rendering.SampleRateHz} a second, nominal {nominalHz} Hz"));
        _terminal.Output.Flush();
    }
}
