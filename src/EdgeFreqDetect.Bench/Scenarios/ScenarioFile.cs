using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Settings.Files;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Csv;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Bench.Scenarios;

/// <summary>Scenarios by name, from a TOML file, or from a CSV frequency series.</summary>
/// <param name="terminal">For warnings.</param>
/// <param name="givenNominalHz">From an option or a configuration. A series per unit needs it.</param>
public sealed class ScenarioFile(Terminal terminal, double? givenNominalHz)
{
    /// <summary>Over a year, which is what a node's history holds.</summary>
    public const double MaxSeconds = 4e7;

    private const int Version = 1;
    private const int MaxChanges = 1000;
    private const int MaxNameLength = 64;

    // A series that starts further than this share from nominal is of something else.
    private const double MaxStartingOffset = 0.2;

    private readonly List<string> _filesRead = [];

    public static string Choices =>
        $"{string.Join(", ", BuiltInScenarios.All.Select(scenario => scenario.Name))}, a .toml file, or a .csv frequency series";

    /// <summary>The scenario's own file, and any series that it names.</summary>
    public IReadOnlyList<string> FilesRead => _filesRead;

    public Scenario Find(string name)
    {
        if (BuiltInScenarios.Find(name) is { } builtIn)
        {
            return builtIn;
        }

        if (
            Path.GetExtension(name).ToLowerInvariant()
            is ".csv"
                or ".tsv"
                or ".txt"
                or ".zip"
                or ".gz"
                or ".xlsx"
                or ".xls"
                or ".mat"
        )
        {
            return WithSeries(Blank(name, "a frequency series"), name, column: null);
        }

        if (!Path.HasExtension(name) && !Path.Exists(name))
        {
            throw new UsageException($"There is no scenario '{name}'; give {Choices}.");
        }

        _filesRead.Add(name);
        return TomlFile.Load(name, (root, directory) => Read(root, directory, name));
    }

    private static Scenario Blank(string path, string description) =>
        new(Path.GetFileName(path), description, 0)
        {
            Channels = Scenario.ThreePhases,
            SnrDb = double.PositiveInfinity,
        };

    private Scenario WithSeries(Scenario scenario, string path, string? column)
    {
        _filesRead.Add(path);
        FrequencySeries series = InputException.Naming(path, () =>
            FrequencySeries.Read(UserFile.OpenRead(path), column, givenNominalHz ?? scenario.NominalHz, warning =>
                terminal.Warn($"{path}: {warning}")
            )
        );
        double seconds = series.Points[^1].Seconds;
        if (seconds > MaxSeconds)
        {
            throw new InputException($"{path}: it lasts {seconds:g6} s, and the limit is {MaxSeconds:0} s");
        }

        // Deviations suit any nominal frequency.
        double firstHz = series.Points[0].Hz;
        double? baseHz = series.IsDeviation ? null : scenario.NominalHz ?? Mains.NearestNominalHz(firstHz);
        if (baseHz is { } gridHz && Math.Abs((firstHz / gridHz) - 1) > MaxStartingOffset)
        {
            throw new InputException(
                $"{path}: it starts at {firstHz:g6} Hz, which is no frequency of a {gridHz} Hz grid; "
                    + "if the values are deviations, head the column 'deviation (mHz)'"
            );
        }

        return scenario with
        {
            NominalHz = scenario.NominalHz ?? baseHz,
            BaseHz = baseHz,
            DurationSeconds = seconds,
            Series = series,
        };
    }

    private Scenario Read(ConfigSection root, string directory, string path)
    {
        root.CheckVersion(Version);
        Scenario blank = Blank(path, root.Text("description") ?? "from a file") with
        {
            NominalHz = root.Measure("nominal", Quantity.Hertz, DetectorKeys.MinNominalHz, DetectorKeys.MaxNominalHz),
        };
        string? column = root.Text("series_column");
        Scenario start = root.Text("series") is { } series
            ? WithSeries(blank, Path.Combine(directory, series), column)
            : blank;
        IReadOnlyList<Tone> channels = ReadChannels(root);
        Scenario scenario = start with
        {
            DurationSeconds = root.Measure("duration", Quantity.Seconds, 0.001, MaxSeconds) ?? start.DurationSeconds,
            Channels = channels,
            RatedVolts = root.Measure("voltage", Quantity.Volts, 1e-3, 1e7) ?? start.RatedVolts,
            RatedAmperes = root.Measure("current", Quantity.Amperes, 1e-3, 1e7) ?? start.RatedAmperes,
            SnrDb = root.Measure("snr", Quantity.Decibels, -40, 200) ?? start.SnrDb,
            Seed = root.Whole("seed", 0, int.MaxValue) ?? start.Seed,
            DcLevel = Share(root, "dc", min: -100) ?? 0,
            Unbalance = Share(root, "unbalance") ?? 0,
            Deviation = ReadFrequencyChanges(root),
            Modulations = Each(root, "modulation", part => new Modulation(
                part.Required("frequency", Quantity.Hertz, 0, 1e4),
                Share(part, "amplitude") ?? 0,
                double.DegreesToRadians(part.Measure("phase", Quantity.Degrees, 0, 360) ?? 0)
            )),
            Harmonics = Each(root, "harmonic", part => new Harmonic(
                part.Whole("order", 2, 1000) ?? throw part.Missing("order"),
                Share(part, "level") ?? throw part.Missing("level")
            )),
            Interferences = Each(root, "tone", part => new Interference(
                part.Required("frequency", Quantity.Hertz, 0, 1e6),
                Share(part, "level") ?? throw part.Missing("level")
            )),
            PhaseJumps = Each(root, "phase_jump", part => new PhaseJump(
                At(part),
                part.Required("angle", Quantity.Degrees, -360, 360),
                Mask(part, channels)
            )),
            Sags = Each(root, "sag", part => new Sag(
                At(part),
                At(part) + (part.Measure("duration", Quantity.Seconds, 0, MaxSeconds) ?? double.PositiveInfinity),
                Share(part, "remaining") ?? throw part.Missing("remaining"),
                Mask(part, channels)
            )),
        };
        root.RefuseUnknownKeys();
        return scenario.DurationSeconds > 0 ? scenario : throw root.Missing("duration");
    }

    private static IReadOnlyList<Tone> ReadChannels(ConfigSection root)
    {
        Tone[] tones = Each(root, "channel", part => new Tone(
            part.Text("name") is { } name && IsChannelName(name)
                ? name
                : throw part.Wrong(
                    "name",
                    $"must be up to {MaxNameLength} characters that start with a letter or a digit, with no comma, semicolon or quote"
                ),
            Share(part, "level") ?? 1,
            part.Measure("angle", Quantity.Degrees, -360, 360) ?? 0,
            part.Choice("kind", "voltage", "current") == "current"
        ));
        return tones.Length == 0 ? Scenario.ThreePhases
            : tones.Length <= DetectorSettings.MaxChannels ? tones
            : throw root.Wrong("channel", $"is given {tones.Length} times; the most is {DetectorSettings.MaxChannels}");
    }

    // COMTRADE has no quoting, and a spreadsheet takes a cell that starts with a sign for a formula.
    private static bool IsChannelName(string name) =>
        name.Length is > 0 and <= MaxNameLength
        && char.IsLetterOrDigit(name[0])
        && !name.Any(character => char.IsControl(character) || character is ',' or ';' or '"');

    private static FrequencyPoint[] ReadFrequencyChanges(ConfigSection root)
    {
        static FrequencyPoint[] Change(double from, double seconds, double byHz) =>
            [new(0, 0), new(from, 0), new(from + seconds, byHz)];

        FrequencyPoint[] offset = [new(0, root.Measure("offset", Quantity.Hertz, -1e4, 1e4) ?? 0)];
        FrequencyPoint[][] steps = Each(root, "step", part =>
            Change(At(part), 0, part.Required("by", Quantity.Hertz, -1e4, 1e4))
        );
        FrequencyPoint[][] ramps = Each(root, "ramp", part =>
        {
            double seconds = part.Required("duration", Quantity.Seconds, 0, MaxSeconds);
            return Change(At(part), seconds, seconds * part.Required("rate", Quantity.HertzPerSecond, -1e4, 1e4));
        });
        return steps.Concat(ramps).Aggregate(offset, Scenario.AddDeviations);
    }

    private static T[] Each<T>(ConfigSection root, string key, Func<ConfigSection, T> read) =>
        root.Sections(key) is { Count: <= MaxChanges } sections
            ? [.. sections.Select(read)]
            : throw root.Wrong(key, $"is given more than {MaxChanges} times");

    private static double At(ConfigSection part) => part.Required("at", Quantity.Seconds, 0, MaxSeconds);

    private static double? Share(ConfigSection part, string key, double min = 0) =>
        part.Measure(key, Quantity.Percent, min, 1000) / 100;

    private static int Mask(ConfigSection part, IReadOnlyList<Tone> channels) =>
        part.Wholes("channels", 1, channels.Count)?.Distinct().Sum(number => 1 << (number - 1)) ?? ~0;
}
