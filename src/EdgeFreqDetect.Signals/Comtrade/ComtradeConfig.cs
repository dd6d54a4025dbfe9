using System.Globalization;
using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Text;

namespace EdgeFreqDetect.Signals.Comtrade;

internal enum DataFormat
{
    Ascii,
    Binary,
    Binary32,
    Float32,
}

/// <summary>A channel whose value is Scale·code + Offset, for codes from Min to Max.</summary>
internal sealed record AnalogChannel(ChannelInfo Info, double Scale, double Offset, double Min, double Max);

/// <summary>The rate up to and including a row, counted from 1.</summary>
internal readonly record struct RateSegment(double RateHz, long LastRow);

/// <summary>A COMTRADE .cfg of any revision. Devices misstate the year, so each line is read by its shape.</summary>
internal sealed partial class ComtradeConfig
{
    private const int MaxFields = 64;
    private const int MaxRates = 100_000;

    private readonly LineReader _lines;

    public ComtradeConfig(LineReader lines)
    {
        _lines = lines;
        string[] names = Next("the station name");
        (int analogs, int statuses) = ReadCounts(ref names);
        Analogs = [.. Enumerable.Range(1, analogs).Select(ReadAnalog)];
        StatusNames = [.. Enumerable.Range(1, statuses).Select(ReadStatusName)];

        // The line frequency may be a blank line, which leaves the number of rates alone before the rates.
        List<double?> singles = [];
        string[] line;
        while ((line = Next("the sample rates")).Skip(1).All(field => field == "") && singles.Count < 2)
        {
            singles.Add(Number(line[0], "the line frequency or the number of rates"));
        }

        if (singles.Count == 0)
        {
            throw Wrong("the line frequency should stand here; the channel counts may be wrong");
        }

        LineHz = singles is [>= 1 and <= 100_000, _] ? singles[0] : null;
        (Rates, string[] start) = ReadRates(line);
        string[] trigger = Next("the trigger time");
        string type = Next("the file type")[0];
        Format =
            type.All(char.IsAsciiLetterOrDigit)
            && type is [>= 'A', ..]
            && Enum.TryParse(type, ignoreCase: true, out DataFormat format)
                ? format
                : throw Wrong($"the file type must be ASCII, BINARY, BINARY32 or FLOAT32, not '{Short(type)}'");

        // Timestamps count microseconds, or nanoseconds if the start time has that many digits.
        double multiplier = TryNumber(TryNext()?[0] ?? "") is > 0 and var given ? given : 1;
        SecondsPerStamp = multiplier * (ComtradeOrigin.IsInNanoseconds(start[^1]) ? 1e-9 : 1e-6);
        StartUtc = ComtradeOrigin.ToUtc(start, zone: TryNext()?[0] ?? "");
        Origin = ComtradeOrigin.Of([.. names.Select(Short)], [.. start.Select(Short)], trigger);
    }

    public IReadOnlyList<AnalogChannel> Analogs { get; }

    public IReadOnlyList<string> StatusNames { get; }

    public int StatusChannels => StatusNames.Count;

    public double? LineHz { get; }

    /// <summary>A rate of 0 means that the timestamps are the only clock.</summary>
    public IReadOnlyList<RateSegment> Rates { get; }

    public DataFormat Format { get; }

    public double SecondsPerStamp { get; }

    public DateTimeOffset? StartUtc { get; }

    public RecordOrigin Origin { get; }

    public long DeclaredRows => Rates[^1].LastRow;

    private static double? TryNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    private static string Short(string text) => RecordLimits.Shortened(text);

    [GeneratedRegex(@"^[0-9]*,([0-9]+) *A,?(?:([0-9]*) *D)?,*$", RegexOptions.IgnoreCase)]
    private static partial Regex CountsLine();

    private (int Analogs, int Statuses) ReadCounts(ref string[] names)
    {
        // The first line, with the names and the year, may be blank. Then the counts have been read in its place.
        Match counts = CountsLine().Match(string.Join(',', names));
        names = counts.Success ? [] : names;
        counts = counts.Success ? counts : CountsLine().Match(string.Join(',', Next("the channel counts")));
        if (!counts.Success)
        {
            throw Wrong("this is not a COMTRADE configuration: the channel counts, such as 8,4A,4D, are missing");
        }

        double analogs = TryNumber(counts.Groups[1].Value) ?? double.MaxValue,
            statuses = TryNumber("0" + counts.Groups[2].Value) ?? double.MaxValue;
        return analogs == 0 ? throw Wrong("the record has no analog channel")
            : analogs > RecordLimits.MaxChannels || statuses > RecordLimits.MaxStatusChannels
                ? throw Wrong(
                    $"{analogs:0} analog and {statuses:0} status channels is above the limits of {RecordLimits.MaxChannels} and {RecordLimits.MaxStatusChannels}"
                )
            : ((int)analogs, (int)statuses);
    }

    // n, name, phase, circuit, unit, a, b, skew, min, max [, primary, secondary, P or S]
    private AnalogChannel ReadAnalog(int number)
    {
        string what = $"analog channel {number}";
        string[] cells = Next(what);
        if (cells.Length < 7)
        {
            throw Wrong($"{what} has only {cells.Length} fields; the channel counts may be wrong");
        }

        // Commas in the name push the other fields along.
        int extra = cells[^1] is "P" or "p" or "S" or "s" ? Math.Max(0, cells.Length - 13) : 0;
        while (extra < cells.Length - 10 && cells[5 + extra] != "" && TryNumber(cells[5 + extra]) is null)
        {
            extra++;
        }

        string[] rest = [.. cells[(2 + extra)..], "", "", ""];
        string name = string.Join(',', cells[1..(2 + extra)]);
        return new AnalogChannel(
            new ChannelInfo(
                name == "" ? $"channel {number}" : Short(name),
                Unit: Short(rest[2]),
                Phase: Short(rest[0]),
                Circuit: Short(rest[1])
            ),
            Number(rest[3], $"the multiplier of {what}") ?? 1,
            Number(rest[4], $"the offset of {what}") ?? 0,
            TryNumber(rest[6]) ?? 0,
            TryNumber(rest[7]) ?? 0
        );
    }

    // n, name [, phase, circuit], normal state
    private string ReadStatusName(int number) =>
        Next($"status channel {number}") is [_, not "" and var name, ..] ? Short(name) : $"status {number}";

    // The count of rates is not relied on: they end where the start date begins.
    private (List<RateSegment> Rates, string[] Start) ReadRates(string[] line)
    {
        List<RateSegment> rates = [];
        for (; !line.Any(field => field.Contains(':')) && line.Any(field => field != ""); line = Next("the start time"))
        {
            double rateHz = Number(line[0], "a sample rate") ?? 0,
                lastRow = Number(line.ElementAtOrDefault(1) ?? "", "the last sample of a rate") ?? 0;
            RecordLimits.CheckRate(rateHz);
            rates.Add(
                rateHz >= 0 && rates.Count < MaxRates
                    ? new RateSegment(rateHz, (long)Math.Clamp(lastRow, 0, 1e13))
                    : throw Wrong($"a rate is negative, or there are over {MaxRates}")
            );
        }

        // Some devices give each rate's own count of samples, where the standard has a running total.
        bool hasRows = rates.Any(segment => segment.LastRow > 0);
        rates.RemoveAll(segment => hasRows && segment.LastRow == 0);
        if (rates.Zip(rates.Skip(1)).Any(pair => pair.Second.LastRow < pair.First.LastRow))
        {
            long total = 0;
            rates = [.. rates.Select(segment => segment with { LastRow = total += segment.LastRow })];
        }

        return (rates.Count == 0 ? [new RateSegment(0, 0)] : rates, line);
    }

    private double? Number(string text, string what) =>
        text == "" ? null : TryNumber(text) ?? throw Wrong($"{what} must be a number, not '{Short(text)}'");

    private string[]? TryNext() =>
        _lines.TryReadFilled(out ReadOnlySpan<char> line)
            ? line.ToString().Split(',', MaxFields, StringSplitOptions.TrimEntries)
            : null;

    private string[] Next(string what) =>
        TryNext() ?? throw new InvalidDataException($"the configuration is truncated: it ends before {what}");

    private InvalidDataException Wrong(string problem) =>
        new($"line {_lines.LineNumber} of the configuration: {problem}");
}
