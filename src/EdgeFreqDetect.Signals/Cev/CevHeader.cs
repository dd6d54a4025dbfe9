using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Files;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Text;

namespace EdgeFreqDetect.Signals.Cev;

/// <summary>
/// The start of an SEL compressed event report. It has pairs of lines, the first with names and the second with their
/// values. Then comes the heading of the rows: the analog channels, TRIG, and the status channels' names in one cell.
/// Every line ends with a checksum.
/// </summary>
internal sealed partial class CevHeader
{
    private const int MaxLines = 40;

    private readonly Dictionary<string, string> _facts = [];

    /// <summary>Reads up to the first row.</summary>
    public CevHeader(LineReader lines)
    {
        string[] heading = ReadFacts(lines);
        TriggerColumn = Array.IndexOf(heading, "TRIG");
        FrequencyColumn = Array.FindIndex(heading, name => name is "FREQ" or "FREQ(Hz)");
        Channels = [.. heading.Take(TriggerColumn).Select(Describe)];
        StatusNames =
        [
            .. (heading.Length > TriggerColumn + 2 ? heading[TriggerColumn + 1] : "")
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(RecordLimits.Shortened),
        ];
        if (Channels.Count is 0 or > RecordLimits.MaxChannels || StatusNames.Count > RecordLimits.MaxStatusChannels)
        {
            throw Wrong(
                $"has {Channels.Count} analog and {StatusNames.Count} status channels; the limits are 1 to {RecordLimits.MaxChannels}, and {RecordLimits.MaxStatusChannels}"
            );
        }

        SamplesPerCycle = Number("SAM/CYC_A") is >= 1 and <= 100_000 and var perCycle
            ? perCycle
            : throw Wrong("does not give its samples a cycle, SAM/CYC_A");
        FrequencyHz = Number("FREQ") is >= 10 and <= 1000 and var trackedHz
            ? trackedHz
            : throw Wrong("does not give the frequency that its samples follow, FREQ");
        NominalHz = Number("NFREQ") is >= 10 and <= 1000 and var statedHz
            ? statedHz
            : Mains.NearestNominalHz(FrequencyHz);
    }

    public IReadOnlyList<ChannelInfo> Channels { get; }

    /// <summary>A star stands for a bit that is not in use.</summary>
    public IReadOnlyList<string> StatusNames { get; }

    public int TriggerColumn { get; }

    /// <summary>-1 if the rows do not give the frequency.</summary>
    public int FrequencyColumn { get; }

    public double SamplesPerCycle { get; }

    /// <summary>What the relay was tracking at the trigger.</summary>
    public double FrequencyHz { get; }

    public double NominalHz { get; }

    /// <summary>NaN if it is not given.</summary>
    public double DeclaredRows => Math.Round(Number("NUM_OF_CYC") * SamplesPerCycle);

    /// <summary>A terminal's log may have a prompt and control characters before the report.</summary>
    public static bool Starts(ByteSource bytes) => FirstLine().IsMatch(Encoding.Latin1.GetString(bytes.Peek(256)));

    /// <param name="triggerSeconds">From the first row. The report's own time is the trigger's.</param>
    public RecordOrigin OriginWith(double? triggerSeconds)
    {
        string stated = string.Join(' ', ((string[])["YEAR", "MONTH", "DAY", "HOUR", "MIN", "SEC"]).Select(Text));
        bool hasTime = DateTime.TryParseExact(
            stated,
            "yyyy M d H m s",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateTime time
        );
        double sinceSeconds = (Number("MSEC") / 1000) - triggerSeconds ?? double.NaN;
        return new RecordOrigin
        {
            Station = Text("SID"),
            Device = Text("RID") is not "" and var relay
                ? relay
                : Text("FID").Replace("FID=", "", StringComparison.Ordinal),
            Start =
                hasTime && time.Year is > 1970 and < 2200 && Math.Abs(sinceSeconds) < 1e6
                    ? time.AddSeconds(sinceSeconds).ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture)
                    : "",
            TriggerSeconds = triggerSeconds,
        };
    }

    private static InvalidDataException Wrong(string problem) => new($"this SEL event report (CEV) {problem}");

    // "VA(kV)", or in older relays "VAkV". FREQ may have no unit.
    private static ChannelInfo Describe(string heading) =>
        NameAndUnit().Match(heading) is { Success: true } parts
            ? new ChannelInfo(RecordLimits.Shortened(parts.Groups["name"].Value), parts.Groups["unit"].Value)
            : new ChannelInfo(RecordLimits.Shortened(heading), heading == "FREQ" ? "Hz" : "");

    [GeneratedRegex("""^[\x00-\x20]*"FID",""", RegexOptions.Multiline)]
    private static partial Regex FirstLine();

    [GeneratedRegex(@"^(?<name>[^(]+?)(\((?<unit>[^()]{1,12})\)|(?<unit>kV))$")]
    private static partial Regex NameAndUnit();

    private string[] ReadFacts(LineReader lines)
    {
        var cells = new Cells(',');
        string[]? names = null;
        for (int count = 0; count < MaxLines && lines.TryReadFilled(out ReadOnlySpan<char> line); count++)
        {
            string[] row = cells.Split(line.TrimStart('\u0002')).ToArray();
            if (names is not null)
            {
                foreach ((string name, string value) in names.Zip(row))
                {
                    _facts.TryAdd(name, value);
                }

                names = null;
            }
            else if (row.Contains("TRIG"))
            {
                return row;
            }
            else
            {
                names = row.Length > 1 ? row : null;
            }
        }

        throw Wrong("has no heading with TRIG above its rows; it is cut short, or is a summary with no samples");
    }

    private string Text(string name) => RecordLimits.Shortened(_facts.GetValueOrDefault(name, ""));

    private double Number(string name) =>
        double.TryParse(Text(name), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : double.NaN;
}
