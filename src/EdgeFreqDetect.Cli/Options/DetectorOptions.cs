using EdgeFreqDetect.Bench.Conformance;
using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Cli.Options;

/// <summary>The options that <c>run</c> and <c>replay</c> share.</summary>
internal sealed class DetectorOptions
{
    private readonly Option<double?> _nominal = NominalOption(
        "from the configuration, a recording or a scenario; otherwise 60"
    );

    private readonly Option<string?> _class = CheckedOption.Choice(
        "--class",
        "The window for a class of IEEE C37.118.1: 4 cycles for P, 10 tapered for M.",
        "P",
        "M"
    );

    private readonly Option<double?> _rated = CheckedOption.Number(
        "--rated",
        "RMS",
        "The voltages' rated RMS value, in the recording's unit or in volts at the ADC; 0 to learn it. [default: learnt]",
        "an RMS value of 0 or more",
        value => value is >= 0 and <= 1e12
    );

    private readonly Option<string?> _format = CheckedOption.Choice(
        "--format",
        "Results on standard output. [default: text]",
        "text",
        "jsonl",
        "csv"
    );

    private readonly Option<bool> _eventsOnly = new("--events-only")
    {
        Description = "Leave the readings out of standard output.",
    };

    public DetectorOptions(Command command)
    {
        Array.ForEach(
            [_nominal, .. DetectorKeys.All.Select(OptionFor), _class, _rated, _format, _eventsOnly],
            command.Add
        );
    }

    public static Option<double?> NominalOption(string byDefault) =>
        CheckedOption.Number(
            "--nominal",
            "HZ",
            $"Nominal frequency. [default: {byDefault}]",
            $"a frequency from {DetectorKeys.MinNominalHz} to {DetectorKeys.MaxNominalHz} Hz",
            value => value is >= DetectorKeys.MinNominalHz and <= DetectorKeys.MaxNominalHz
        );

    public static Option OptionFor(DetectorKey key) =>
        key switch
        {
            { IsFlag: true } => new Option<bool>(key.Option) { Description = key.Help },
            { Choices.Count: > 0 } => CheckedOption.Choice(key.Option, key.Help, [.. key.Choices]),
            _ => CheckedOption.Number(key.Option, key.Placeholder, key.Help, key.Rule, key.Allows),
        };

    /// <summary>Null if the option was not given.</summary>
    public static double? ValueOf(ParseResult parsed, DetectorKey key) =>
        key switch
        {
            { IsFlag: true } => parsed.GetValue<bool>(key.Option) ? 1 : null,
            { Choices.Count: > 0 } => key.ValueOf(parsed.GetValue<string?>(key.Option)),
            _ => parsed.GetValue<double?>(key.Option),
        };

    public string? Format(ParseResult parsed) => parsed.GetValue(_format);

    public Stated Read(ParseResult parsed)
    {
        var stated = new Stated
        {
            NominalHz = parsed.GetValue(_nominal),
            RatedRms = parsed.GetValue(_rated) is { } rated
                ? [.. Enumerable.Repeat(rated, DetectorSettings.MaxChannels)]
                : null,
        };
        PerformanceClass? named = PerformanceClass.All.FirstOrDefault(named => named.Name == parsed.GetValue(_class));
        return DetectorKeys
            .All.Aggregate(stated, (sofar, key) => sofar.With(key, ValueOf(parsed, key)))
            .Over(named?.Window ?? new Stated());
    }

    public IResultWriter CreateWriter(
        ParseResult parsed,
        TextWriter output,
        string title,
        DetectorSettings settings,
        double? expectedSeconds
    )
    {
        IResultWriter writer = Format(parsed) switch
        {
            "jsonl" => new JsonLinesWriter(output),
            "csv" => new CsvWriter(output),
            _ => new TextTableWriter(output, Terminal.Printable(title), settings, expectedSeconds),
        };
        return parsed.GetValue(_eventsOnly) ? new EventsOnlyWriter(writer) : writer;
    }
}
