using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Csv.Layout;
using EdgeFreqDetect.Signals.Csv.Values;

namespace EdgeFreqDetect.Signals.Series;

/// <summary>What the columns beside a series' times and frequencies say against playing it row after row.</summary>
internal static partial class SeriesLabels
{
    private const string Source = "station|site|device|node|pmu|meter|source|bus|sensor|feeder|location|unit";

    /// <summary>Null if no column names more than one source.</summary>
    public static string? SignOfSources(TableLayout layout)
    {
        int rows = layout.Shape.Rows.Count();
        foreach (int index in Enumerable.Range(0, layout.Width))
        {
            bool isHeaded = SourceName().IsMatch(HeadingOf(layout, index));
            if (!isHeaded && layout.Shape.Columns.Contains(index))
            {
                continue;
            }

            string[] cells = [.. layout.Shape.CellsIn(index).Where(cell => cell != "" && !ClockText.IsDate(cell))];
            int labels = cells.Distinct().Count();
            int returns = cells.Zip(cells.Skip(1)).Count(pair => pair.First != pair.Second) - labels;
            if (returns > Math.Max(2, rows / 10))
            {
                return $"column {index + 1} takes turns";
            }

            // A column headed "ID" that is new in most rows numbers the rows.
            if (isHeaded && labels > 1 && 2 * labels <= cells.Length)
            {
                return $"column {index + 1} has {labels} names";
            }
        }

        return null;
    }

    /// <summary>A warning if the times are only times of day, beside a column that is headed as their dates.</summary>
    public static string? UnreadDates(TableLayout layout)
    {
        static bool StartsWithHours(string cell) => cell.IndexOf(':') is 1 or 2;
        if (
            layout.Time is not { IsClock: true, DateIndex: null } time
            || !StartsWithHours(layout.Shape.CellsIn(time.Index).First())
        )
        {
            return null;
        }

        return Enumerable
            .Range(0, layout.Width)
            .Where(index => index != time.Index && DateName().IsMatch(HeadingOf(layout, index)))
            .Select(index =>
                $"column {index + 1} is not read as dates, so a missing day is not seen; write them as 2024-03-05, before the times"
            )
            .FirstOrDefault();
    }

    private static string HeadingOf(TableLayout layout, int index) => layout.Names.ElementAtOrDefault(index) ?? "";

    [GeneratedRegex($"(?<![a-z])({Source})?[ _]?(id|no)$|^({Source})([ _]?name)?$", RegexOptions.IgnoreCase)]
    private static partial Regex SourceName();

    [GeneratedRegex("(?<![a-z])(date|day|datum|fecha|дата|日期)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex DateName();
}
