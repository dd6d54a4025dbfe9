using System.Globalization;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Settings.Detection;

/// <summary>
/// The line in a capture's HDR section that holds the node's settings, so that a replay decides as the node did.
/// </summary>
public static class CaptureHeader
{
    private const string Mark = "edgefreq-capture ";
    private const int Version = 1;

    // Every capture has these. Any other key may be missing from an older one, and then has its default.
    private static readonly string[] RequiredKeys =
    [
        "deadband",
        "alpha",
        "window",
        "taper",
        "longest_window",
        "jump",
        "clock_correction",
    ];

    private static IEnumerable<DetectorKey> HeaderKeys => DetectorKeys.All.Where(key => key.AffectsReplay);

    /// <param name="settings">The node's.</param>
    /// <param name="unitsPerSample">
    /// What each channel's samples are multiplied by in the capture, and so its rating too.
    /// </param>
    /// <param name="stages">The node's, each with as much of its delay as falls within the capture.</param>
    public static string For(
        DetectorSettings settings,
        IReadOnlyList<double> unitsPerSample,
        IReadOnlyList<StageSettings> stages
    )
    {
        IEnumerable<string> ratings = settings.RatedRms.Zip(unitsPerSample, (rated, units) =>
            (rated * units).ToString(CultureInfo.InvariantCulture)
        );
        IEnumerable<string> pairs = HeaderKeys.Select(key => $"{key.Name}={TextOf(key, key.Get(settings))}");
        string line =
            $"{Mark}version={Version} {string.Join(' ', pairs)} rated={string.Join('/', ratings.DefaultIfEmpty("0"))}";
        return stages.Count == 0 ? line : $"{line} stages={string.Join('/', stages.Select(TextOf))}";
    }

    /// <summary>What follows the settings on the same line. A replay has no use for it.</summary>
    public static string ForEvent(string kind, double depthHz, bool isSimulated) =>
        FormattableString.Invariant($" event={kind} depth={depthHz:0.####}{(isSimulated ? " simulated=1" : "")}");

    /// <summary>Finds that in the start of a capture's text. The first releases left it out.</summary>
    /// <exception cref="InvalidDataException">There is no header, or it is from a later release.</exception>
    public static (string Kind, double DepthHz) EventOf(string text)
    {
        string[] pairs = PairsIn(text) ?? throw new InvalidDataException("it has no header");
        string kind = ValueOf(pairs, "event") is { } name && Names.IsPlain(name) ? name : "";
        return (kind, ParseNumber("depth", ValueOf(pairs, "depth") ?? "0"));
    }

    public static bool IsOfSimulation(Recording recording) =>
        PairsIn(recording.Origin.Header) is { } pairs && ValueOf(pairs, "simulated") is not null;

    /// <summary>Null if the file is not a capture.</summary>
    /// <exception cref="InvalidDataException">The line is damaged, or from a later release.</exception>
    public static Stated? Read(Recording recording) =>
        PairsIn(recording.Origin.Header) is { } pairs ? Parse(pairs, recording.NominalHz) : null;

    private static string[]? PairsIn(string text)
    {
        string[]? pairs = text.Split('\r', '\n')
            .FirstOrDefault(line => line.StartsWith(Mark, StringComparison.Ordinal))
            ?.Split(' ');
        return pairs is null || ParseNumber("version", ValueOf(pairs, "version")) == Version
            ? pairs
            : throw new InvalidDataException("this capture is from a later release of edgefreq");
    }

    private static string? ValueOf(string[] pairs, string key) =>
        pairs.FirstOrDefault(pair => pair.StartsWith($"{key}=", StringComparison.Ordinal))?[(key.Length + 1)..];

    private static string TextOf(DetectorKey key, double value) =>
        key.Choices.Count > 0 ? key.Choices[(int)value] : value.ToString(CultureInfo.InvariantCulture);

    // A stage's name holds no colon, slash or space.
    private static string TextOf(StageSettings stage) =>
        FormattableString.Invariant(
            $"{stage.Name}:{stage.Kind.ToString().ToLowerInvariant()}:{stage.Limit}:{stage.DelaySeconds}"
        );

    private static StageSettings ParseStage(string text) =>
        text.Split(':') is [var name, ("under" or "over" or "rocof") and var kind, var limit, var delay]
        && Names.IsPlain(name)
        && ParseNumber("stages", limit) is > 0 and < double.PositiveInfinity and var limitValue
        && ParseNumber("stages", delay) is >= 0 and < double.PositiveInfinity and var delaySeconds
            ? new StageSettings(name, Enum.Parse<StageKind>(kind, ignoreCase: true), limitValue, delaySeconds)
            : throw Unreadable("stages");

    private static InvalidDataException Unreadable(string key) => new($"the capture's header has no readable {key}");

    private static double ParseNumber(string key, string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw Unreadable(key);

    private static Stated Parse(string[] pairs, double? nominalHz)
    {
        string? Text(string key) => ValueOf(pairs, key);
        string[] ratings = Text("rated")?.Split('/') ?? [];
        var stated = new Stated
        {
            NominalHz = nominalHz,
            RatedRms = [.. ratings.Select(text => ParseNumber("rated", text))],
            Stages = Text("stages")?.Split('/').Take(StageSettings.MaxStages).Select(ParseStage).ToArray(),
        };
        foreach (DetectorKey key in HeaderKeys)
        {
            string name = key.Name;
            if (Text(name) is not null || RequiredKeys.Contains(name))
            {
                double value =
                    key.Choices.Count > 0
                        ? key.ValueOf(Text(name)) ?? throw Unreadable(name)
                        : ParseNumber(name, Text(name));
                stated = stated with { Values = stated.Values.SetItem(key, value) };
            }
        }

        try
        {
            Resolver.DetectorOf(stated).Validate();
            return stated;
        }
        catch (ArgumentOutOfRangeException failure)
        {
            throw new InvalidDataException($"the capture's header has an impossible {failure.ParamName}");
        }
    }
}
