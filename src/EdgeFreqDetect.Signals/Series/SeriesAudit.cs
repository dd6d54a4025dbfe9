using EdgeFreqDetect.Signals.Csv.Layout;

namespace EdgeFreqDetect.Signals.Series;

/// <summary>Finds what would make a series play as something that no grid did. It changes nothing, since it may be true.</summary>
internal static class SeriesAudit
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
        string? sources = SeriesLabels.SignOfSources(layout)
            ?? SignOfSources([.. points.Take(JudgedRows).Select(point => point.Hz)]);
        string?[] findings =
        [
            Gaps(points, stepSeconds),
            SeriesLabels.UnreadDates(layout),
            sources is null
                ? Spikes(points)
                : $"{sources}, so the rows may be of two sources or more; they are played as one",
        ];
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
        if (points.Count < MinRows)
        {
            return null;
        }

        // The first and last rows have a neighbour on one side only, so a near row stands in on the other.
        (double Seconds, double Hz, double LeapHz, int Age) leap = default;
        foreach (
            ((_, double before), (double seconds, double hz)) in Pairs(points.Prepend(points[2]).Append(points[^3]))
        )
        {
            double stepHz = hz - before;
            if (++leap.Age <= SpikeRows && leap.LeapHz != 0 && Math.Abs((stepHz / leap.LeapHz) + 1) < 0.2)
            {
                return $"the value of {leap.Hz:0.###} Hz at {leap.Seconds:0.###} s stands apart from its neighbours; it and any others like it are played as they are";
            }

            leap = Math.Abs(stepHz) > SpikeHz ? (seconds, hz, stepHz, 0) : leap;
        }

        return null;
    }

    // Rows of sources that take turns are more like those some way back than like their neighbours.
    private static string? SignOfSources(double[] hertz)
    {
        double ChangeOver(int rows) =>
            hertz.Zip(hertz.Skip(rows), (earlier, later) => Math.Abs(later - earlier)).Average();
        int sources = Enumerable
            .Range(2, MaxSources - 1)
            .FirstOrDefault(rows =>
                hertz.Length >= 5 * rows && ChangeOver(1) > (3 * ChangeOver(rows)) + MinSourceOffsetHz
            );
        return sources == 0 ? null : $"the values repeat every {sources} rows";
    }

    private static IEnumerable<(T Earlier, T Later)> Pairs<T>(IEnumerable<T> items)
    {
        T earlier = items.First();
        foreach (T later in items.Skip(1))
        {
            yield return (earlier, later);
            earlier = later;
        }
    }
}
