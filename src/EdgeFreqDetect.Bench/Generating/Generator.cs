using EdgeFreqDetect.Bench.Scenarios;
using EdgeFreqDetect.Replay;
using EdgeFreqDetect.Settings.Files;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Bench.Generating;

/// <summary>
/// Writes a scenario as a file for a sound card, a waveform generator or a relay test set. What is null comes from the
/// scenario.
/// </summary>
public sealed record Generator(string ScenarioName, string OutputPath)
{
    private const int SamplesPerCycle = 48;
    private const int SampledValuesPerCycle = 80;
    private const string UsualStreamName = "EDGEMU0101";
    private const double MaxFrames = 1e9;

    public double? NominalHz { get; init; }

    public double? RateHz { get; init; }

    public double? DurationSeconds { get; init; }

    /// <summary>Numbers or names, as the user wrote them.</summary>
    public string? Channels { get; init; }

    /// <summary>For a pcap, as is the next.</summary>
    public string? StreamName { get; init; }

    public int? SamplesPerFrame { get; init; }

    private bool IsPcap => OutputPath.EndsWith(".pcap", StringComparison.OrdinalIgnoreCase);

    public void Run(Terminal terminal)
    {
        if (!IsPcap && (StreamName is not null || SamplesPerFrame is not null))
        {
            throw new UsageException("--stream and --samples-per-frame are for a .pcap.");
        }

        (string Path, Action<Rendering, Stream> Write)[] files = FilesFor(OutputPath);
        var scenarios = new ScenarioFile(terminal, NominalHz);
        Scenario scenario = scenarios.Find(ScenarioName);
        if (
            files
                .Select(file => Path.GetFullPath(file.Path))
                .Intersect(scenarios.FilesRead.Select(Path.GetFullPath))
                .Any()
        )
        {
            throw new UsageException("--output would overwrite the scenario's own file.");
        }

        scenario = scenario with { DurationSeconds = DurationSeconds ?? scenario.DurationSeconds };
        double nominalHz = NominalHz ?? scenario.NominalHz ?? new DetectorSettings().NominalHz;
        string[] names = [.. scenario.Channels.Select(tone => tone.Name)];
        int[] channels = Channels is null
            ? [.. Enumerable.Range(0, names.Length)]
            : ChannelList.Parse(Channels, names, "the scenario");
        channels = IsPcap ? ThreeOfEachKind(scenario, channels, terminal) : channels;
        double usualRateHz = Math.Ceiling((IsPcap ? SampledValuesPerCycle : SamplesPerCycle) * nominalHz);
        Rendering rendering = Render(scenario, channels, nominalHz, RateHz ?? usualRateHz);
        foreach ((string path, Action<Rendering, Stream> write) in files)
        {
            UserFile.Replace(path, stream => write(rendering, stream));
        }

        string paths = string.Join(" and ", files.Select(file => file.Path));
        string chosen = string.Join(", ", channels.Select(channel => names[channel]));
        string content =
            $"{rendering.Frames} samples of {chosen} at {rendering.SampleRateHz} a second, nominal {nominalHz} Hz";
        terminal.Output.WriteLine(Terminal.Printable($"Wrote {paths}: {content}"));
        terminal.Output.Flush();
    }

    private static int[] ThreeOfEachKind(Scenario scenario, int[] channels, Terminal terminal)
    {
        int[] surplus =
        [
            .. channels
                .GroupBy(channel => scenario.Channels[channel].IsCurrent)
                .SelectMany(kind => kind.Skip(RecordWriters.SampledValuePhases)),
        ];
        if (surplus.Length > 0)
        {
            string names = string.Join(", ", surplus.Select(channel => scenario.Channels[channel].Name));
            terminal.Warn($"a stream holds three voltages and three currents, so these are left out: {names}");
        }

        return [.. channels.Except(surplus)];
    }

    private Action<Rendering, Stream> PcapWriter() =>
        Names.IsPlain(StreamName ?? UsualStreamName)
            ? (samples, file) => samples.WritePcap(file, StreamName ?? UsualStreamName, SamplesPerFrame)
            : throw new UsageException($"--stream must be {Names.PlainNameRule}.");

    private (string Path, Action<Rendering, Stream> Write)[] FilesFor(string path)
    {
        string WithExtension(string extension) =>
            Path.ChangeExtension(
                path,
                Path.GetExtension(path).Any(char.IsLower) ? extension : extension.ToUpperInvariant()
            );
        return Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".wav" => [(path, RecordWriters.WriteWav)],
            ".csv" => [(path, RecordWriters.WriteCsv)],
            ".pcap" => [(path, PcapWriter())],
            ".cff" => [(path, RecordWriters.WriteCff)],
            ".cfg" or ".dat" =>
            [
                (WithExtension(".dat"), RecordWriters.WriteDat),
                (WithExtension(".cfg"), RecordWriters.WriteCfg),
            ],
            _ => throw new UsageException($"--output must end in .wav, .csv, .cfg, .cff or .pcap, not '{path}'."),
        };
    }

    private static Rendering Render(Scenario scenario, int[] channels, double nominalHz, double rateHz)
    {
        if (WhyNot(scenario, nominalHz, rateHz) is { } problem)
        {
            throw new UsageException($"Cannot generate: {problem}.");
        }

        Tone[] tones = [.. channels.Select(channel => scenario.Channels[channel])];
        return new Rendering(() => new ScenarioWaveform(scenario, nominalHz).SampleAt(rateHz, channels))
        {
            NominalHz = nominalHz,
            Channels = [.. tones.Select(tone => new ChannelInfo(tone.Name, tone.IsCurrent ? "A" : "V"))],
            UnitsPerSample =
            [
                .. tones.Select(tone => Math.Sqrt(2) * (tone.IsCurrent ? scenario.RatedAmperes : scenario.RatedVolts)),
            ],
        };
    }

    private static string? WhyNot(Scenario scenario, double nominalHz, double rateHz)
    {
        const int MinPerCycle = DetectorSettings.MinSamplesPerCycle;
        var waveform = new ScenarioWaveform(scenario, nominalHz);
        double frames = scenario.DurationSeconds * rateHz;
        return rateHz < MinPerCycle * nominalHz ? $"--rate {rateHz} is fewer than {MinPerCycle} samples a cycle"
            : 2 * waveform.HighestHz >= rateHz
                ? $"the scenario reaches {waveform.HighestHz:0.#} Hz, which would alias at {rateHz} samples a second; raise --rate"
            : waveform.LowestHz <= 0 ? $"the scenario takes the frequency down to {waveform.LowestHz:0.#} Hz"
            : frames is < 2 or > MaxFrames ? $"{frames:0} samples is not from 2 to {MaxFrames:0}"
            : null;
    }
}
