using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Csv.Layout;
using EdgeFreqDetect.Signals.Csv.Values;

namespace EdgeFreqDetect.Signals.Series;

/// <summary>Finds what would make a series play as something that no grid did. It changes nothing, since it may be true.</summary>
internal static partial class SeriesAudit
{
    private const double GapSteps = 2.5;

    // A spike leaps at least this far, and comes most of the way back within a few rows. A hand-made dip does too, so
    // only a series of some length is judged.
    private const double SpikeHz = 0.2;
    private const int SpikeRows = 3;
    private const int MinRows = 12;

    private const int JudgedRows = 2000;
    private const int MaxSources = 8;

    // Sources that are closer than this play as one grid would.
    private const double MinSourceOffsetHz = 0.005;

    /// <summary>A warning for each kind of thing that is found.</summary>
    public static IEnumerable<string> Of(
        IReadOnlyList<(double Seconds, double Hz)> points,
        double stepSeconds,
        TableLayout layout
    )
    {
        string? sources = SourcesByLabel(layout)
            ?? SourcesByValue([.. points.Take(JudgedRows).Select(point => point.Hz)]);
        string?[] findings = [Gaps(points, stepSeconds), sources ?? (points.Count < MinRows ? null : Spikes(points))];
        return findings.OfType<string>();
    }

    private static string? Gaps(IReadOnlyList<(double Seconds, double Hz)> points, double stepSeconds)
    {
        int count = 0;
        (double From, double Length) longest = default;
        foreach (
            ((double from, _), (double to, _)) in Pairs(points)
                .Where(pair => pair.Later.Seconds - pair.Earlier.Seconds > GapSteps * stepSeconds)
        )
        {
            count++;
            longest = to - from > longest.Length ? (from, to - from) : longest;
        }

        double missingSeconds = longest.Length - stepSeconds;
        string hint =
            Math.Abs(missingSeconds - 3600) <= stepSeconds / 2 ? " (an hour, as where the clocks go forward)" : "";
        return count == 0
            ? null
            : $"{count} gap(s) are bridged by a straight line; the longest, after {longest.From:0.###} s, lacks {missingSeconds:0.###} s{hint}";
    }

    private static string? Spikes(IReadOnlyList<(double Seconds, double Hz)> points)
    {
        (double Seconds, double Hz, double LeapHz, int Age) leap = default;
        foreach (((_, double before), (double seconds, double hz)) in Pairs(points))
        {
            double stepHz = hz - before;
            if (++leap.Age <= SpikeRows && leap.LeapHz != 0 && Math.Abs((stepHz / leap.LeapHz) + 1) < 0.2)
            {
                return $"the value of {leap.Hz:0.###} Hz at {leap.Seconds:0.###} s leaps away and back; it and any others like it are played as they are";
            }

            leap = Math.Abs(stepHz) > SpikeHz ? (seconds, hz, stepHz, 0) : leap;
        }

        return null;
    }

    // Rows of sources that take turns are more like those some way back than like their neighbours.
    private static string? SourcesByValue(double[] hertz)
    {
        double ChangeOver(int rows) =>
            hertz.Zip(hertz.Skip(rows), (earlier, later) => Math.Abs(later - earlier)).Average();
        int sources = Enumerable
            .Range(2, MaxSources - 1)
            .FirstOrDefault(rows =>
                hertz.Length >= 5 * rows && ChangeOver(1) > (3 * ChangeOver(rows)) + MinSourceOffsetHz
            );
        return sources == 0 ? null : Mixed($"the values repeat every {sources} rows");
    }

    // A column that names the source keeps going back to a name that it has had.
    private static string? SourcesByLabel(TableLayout layout)
    {
        string[][] rows = [.. layout.Shape.Rows];
        IEnumerable<int> labels = Enumerable
            .Range(0, layout.Width)
            .Except(layout.Shape.Columns)
            .Concat(layout.Signals.Where(column => SourceName().IsMatch(column.Name)).Select(column => column.Index));
        foreach (int index in labels)
        {
            string[] cells =
            [
                .. rows.Select(row => TableShape.CellOf(row, index))
                    .Where(cell => cell != "" && !ClockText.IsDate(cell)),
            ];
            int returns = cells.Zip(cells.Skip(1)).Count(pair => pair.First != pair.Second) - cells.Distinct().Count();
            if (returns > Math.Max(2, rows.Length / 10))
            {
                return Mixed($"column {index + 1} takes turns");
            }
        }

        return null;
    }

    private static string Mixed(string sign) =>
        $"{sign}, so the rows may be of two sources or more; they are played as one";

    private static IEnumerable<(T Earlier, T Later)> Pairs<T>(IReadOnlyList<T> items)
    {
        T earlier = items[0];
        foreach (T later in items.Skip(1))
        {
            yield return (earlier, later);
            earlier = later;
        }
    }

    [GeneratedRegex(
        "(?<![a-z])(station|site|device|node|pmu|meter|source)?[ _]?(id|no)$|^(station|site|device|node|pmu|meter|source)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SourceName();
}
