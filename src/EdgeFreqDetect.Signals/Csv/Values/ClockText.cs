using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Signals.Csv.Values;

/// <summary>A time that is written with hours or minutes, in one of ISO 8601's spellings or a spreadsheet's.</summary>
/// <param name="WholeSeconds">What the date, the hours, the minutes and the zone come to.</param>
/// <param name="Seconds">The rest as it was written, but with a point as its decimal mark.</param>
/// <param name="Kind">What the sum counts.</param>
internal readonly partial record struct ClockText(long WholeSeconds, string Seconds, TimeKind Kind)
{
    private const long SecondsPerDay = (long)Units.SecondsPerDay;

    private const string Fraction = "([.,][0-9]{1,20})?";
    private const string Zone = "(?<sign>[-+])(?<zh>[0-9]{2})(:?(?<zm>[0-9]{2}))?";

    // Dates with slashes are left out unless the year is first: 03/04/2024 may be in March or in April.
    private static readonly string[] DateFormats =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "yyyyMMdd",
        "d.M.yyyy",
        "d-MMM-yyyy",
        "d MMM yyyy",
    ];
    private static readonly string[] DayFirstFormats = ["d/M/yyyy", "d/M/yy", "d/MMM/yy"];
    private static readonly string[] MonthFirstFormats = ["M/d/yyyy", "M/d/yy"];

    /// <summary>For a date such as 03/04/2024, its days since 1970 if it can be read in either order.</summary>
    public (long? DayFirst, long? MonthFirst) DoubtfulDay { get; private init; }

    public static bool IsDate(string cell) => DayOf(cell) is not null || DoubtfulDayOf(cell) != default;

    public static ClockText? Parse(ReadOnlySpan<char> cell)
    {
        // Nearly every cell is a plain number, which must not cost a match.
        bool mayBeCompact =
            cell is ['2', '0', ..] && cell.Length >= 14 && !cell[..14].ContainsAnyExceptInRange('0', '9');
        if (cell.Length > NumberFormat.MaxLength || !(mayBeCompact || cell.ContainsAny(':', 'T')))
        {
            return null;
        }

        string text = cell.ToString();
        if (Duration().Match(text) is { Success: true } duration)
        {
            return Of(duration, Whole(duration, "d") * SecondsPerDay, TimeKind.Duration);
        }

        Match clock = Extended().Match(text) is { Success: true } extended ? extended : Basic().Match(text);
        if (!clock.Success)
        {
            return null;
        }

        long? day = DayOf(clock.Groups["date"].Value);
        long zoneSeconds = (3600 * Whole(clock, "zh")) + (60 * Whole(clock, "zm"));
        long toUtc = clock.Groups["sign"].Value == "-" ? zoneSeconds : -zoneSeconds;
        return Of(clock, ((day ?? 0) * SecondsPerDay) + toUtc, day is null ? TimeKind.TimeOfDay : TimeKind.Date) with
        {
            DoubtfulDay = day is null ? DoubtfulDayOf(clock.Groups["date"].Value) : default,
        };
    }

    private static (long? DayFirst, long? MonthFirst) DoubtfulDayOf(string date)
    {
        string slashed = date.Replace('-', '/').Replace('.', '/');
        return date == "" ? default : (DayBy(slashed, DayFirstFormats), DayBy(slashed, MonthFirstFormats));
    }

    private static long? DayBy(string date, string[] formats) =>
        DateTime.TryParseExact(date, formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime day)
            ? (day - DateTime.UnixEpoch).Days
            : null;

    private static ClockText Of(Match match, long baseSeconds, TimeKind kind)
    {
        long hours = Whole(match, "h");
        if (match.Groups["half"].Success)
        {
            hours = (hours % 12) + (match.Groups["half"].Value is "P" or "p" ? 12 : 0);
        }

        string seconds = match.Groups["s"].Success ? match.Groups["s"].Value.Replace(',', '.') : "0";
        return new ClockText(baseSeconds + (3600 * hours) + (60 * Whole(match, "m")), seconds, kind);
    }

    private static long Whole(Match match, string group) =>
        match.Groups[group].Success ? long.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;

    // Days since 1970.
    private static long? DayOf(string date)
    {
        if (DayBy(date, DateFormats) is { } day)
        {
            return day;
        }

        Match counted = WeekOrOrdinalDate().Match(date);
        if (!counted.Success)
        {
            return null;
        }

        // Week 1 is the one with the 4th of January in it.
        int year = (int)Whole(counted, "year");
        bool hasWeek = counted.Groups["week"].Success;
        DateTime first = hasWeek ? ISOWeek.GetYearStart(year) : new DateTime(year, 1, 1);
        return (first - DateTime.UnixEpoch).Days
            + (hasWeek ? 7 * (Whole(counted, "week") - 1) : 0)
            + Whole(counted, "day")
            - 1;
    }

    // 2024-03-05T10:00:00.5+01:00, 05/03/2024 10:00 AM, 10:00:00,5. With no date the seconds are needed, since 10:00
    // may be minutes and seconds.
    [GeneratedRegex(
        @"^((?<date>\w{1,9}[-/. ]\w{1,9}[-/. ][0-9]{1,4}|[0-9]{4}-?[0-9]{3,4})([T_]| +)|(?=.*:.*:))"
            + $"(?<h>[0-9]{{1,2}}):(?<m>[0-9]{{2}})(:(?<s>[0-9]{{2}}{Fraction}))?"
            + $@"\s?((?<half>[AP])M)? ?[A-Z]{{0,4}} ?({Zone})?(\[.*\])?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Extended();

    // 20240305T100000.5Z, and the same with no T.
    [GeneratedRegex(
        "^((?<date>20[0-9]{2}[01][0-9][0-3][0-9])T?|(?<date>[0-9]{4}(W[0-9]{3}|[0-9]{3}))?T)"
            + $"(?<h>[0-2][0-9])(?<m>[0-5][0-9])(?<s>[0-5][0-9]{Fraction})(Z|{Zone})?$"
    )]
    private static partial Regex Basic();

    // ISO's PT1M0.5S, pandas' 0 days 00:01:00.5, and a spreadsheet's 01:00.5.
    [GeneratedRegex(
        $"^(P((?<d>[0-9]{{1,5}})D)?T(?=[0-9])((?<h>[0-9]{{1,5}})H)?((?<m>[0-9]{{1,5}})M)?((?<s>[0-9]{{1,9}}{Fraction})S)?"
            + $"|(?<d>[0-9]{{1,5}}) days?,? (?<h>[0-9]{{1,2}}):(?<m>[0-9]{{2}}):(?<s>[0-9]{{2}}{Fraction})"
            + "|(?<m>[0-9]{1,2}):(?<s>[0-9]{2}[.,][0-9]{1,20}))$"
    )]
    private static partial Regex Duration();

    [GeneratedRegex("^(?<year>[12][0-9]{3})-?(W(?<week>[0-9]{2})-?(?<day>[1-7])|(?<day>[0-9]{3}))$")]
    private static partial Regex WeekOrOrdinalDate();
}
