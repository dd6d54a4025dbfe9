using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Csv;
using EdgeFreqDetect.Signals.Csv.Layout;
using EdgeFreqDetect.Signals.Timing;

namespace EdgeFreqDetect.Signals.Series;

/// <summary>Finds the column of a table that holds the frequency.</summary>
internal static partial class SeriesColumn
{
    private const int JudgedRows = 20;

    public static bool IsDeviation(CsvColumn column) => DeviationName().IsMatch(column.Name);

    public static bool IsPerUnit(CsvColumn column) =>
        column.Unit.Replace(".", "").Equals("pu", StringComparison.OrdinalIgnoreCase);

    /// <summary>Null if the unit is none of frequency.</summary>
    public static double? HertzPerUnit(CsvColumn column) =>
        (column.Unit == "" ? UnitInName().Match(column.Name).Value : column.Unit).ToLowerInvariant() switch
        {
            "hz" or "hertz" or "гц" => 1,
            "mhz" or "millihertz" or "мгц" => 1e-3,
            _ => null,
        };

    /// <returns>An index into the table's signals.</returns>
    public static int Choose(CsvTable table, string? name, Action<string> warn)
    {
        TableLayout layout = table.Layout;
        int signal = Find(table, name, warn);
        CsvColumn column = layout.Signals[signal];
        if (column.Index >= layout.OtherClockFrom)
        {
            throw new InvalidDataException(
                $"column {column.Index + 1} has times of its own; save the two in a file by themselves"
            );
        }

        CheckForSplitDecimals(layout, column.Index, warn);
        return signal;
    }

    // Whole hertz, a comma and more digits may be one number. They are, unless the header has a name for every cell.
    private static void CheckForSplitDecimals(TableLayout layout, int index, Action<string> warn)
    {
        bool IsWhole(int column) => layout.Shape.CellsIn(column).All(cell => cell.All(char.IsAsciiDigit));
        CsvColumn? next = layout.Signals.FirstOrDefault(signal => signal.Index == index + 1);
        if (layout.Shape.Separator != ',' || next is null || !IsWhole(index) || !IsWhole(next.Index))
        {
            return;
        }

        // Millihertz are often whole, and hertz seldom are.
        bool isWholeHertz = layout.Shape.CellsIn(index).All(cell => cell is "" or "0" or ['4' or '5' or '6', _]);
        if (next.Name == "" || (isWholeHertz && layout.Shape.Width > layout.Names.Count))
        {
            throw Dialects.SplitDecimals(layout.Shape);
        }

        if (isWholeHertz)
        {
            warn($"the frequency is played in whole hertz, but column {next.Index + 1} may hold its decimals");
        }
    }

    private static int Find(CsvTable table, string? name, Action<string> warn)
    {
        IReadOnlyList<CsvColumn> columns = table.Layout.Signals;
        int[] all = [.. Enumerable.Range(0, columns.Count)];
        if (name is not null)
        {
            return
                Array.FindAll(all, at => columns[at].Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                    is [var chosen]
                ? chosen
                : throw new InvalidDataException($"the series has no single column named '{name}'");
        }

        int[] possible =
        [
            .. all.Where(at =>
                columns[at].Unit == "" || IsPerUnit(columns[at]) || HertzPerUnit(columns[at]) is not null
            ),
        ];
        int[] named = [.. possible.Where(at => SaysFrequency(columns[at]))];
        int[] found = named.Length > 0 ? named : possible;

        // Beside a frequency, a deviation is the same thing again.
        found = Narrow(found, at => !IsDeviation(columns[at]));
        found = Narrow(found, at => IsNearMains(table, at));
        if (found is not [var only])
        {
            string names = string.Join(
                ", ",
                (found.Length > 0 ? found : all).Take(8).Select(at => $"'{columns[at].Name}'")
            );
            throw new InvalidDataException(
                $"the series is ambiguous: {(found.Length > 0 ? "any" : "none")} of the columns {names} could be the frequency; "
                    + "name one with series_column in a scenario file"
            );
        }

        if (named.Length != 1 && columns.Count > 1)
        {
            warn(
                $"column {columns[only].Index + 1} ('{columns[only].Name}') is taken as the frequency; series_column names another"
            );
        }

        return only;
    }

    private static int[] Narrow(int[] columns, Predicate<int> isLikelier) =>
        Array.FindAll(columns, isLikelier) is { Length: > 0 } likelier ? likelier : columns;

    private static bool SaysFrequency(CsvColumn column) =>
        (FrequencyName().IsMatch(column.Name) || HertzPerUnit(column) is not null) && !OtherName().IsMatch(column.Name);

    private static bool IsNearMains(CsvTable table, int column)
    {
        double hertzPerUnit = HertzPerUnit(table.Layout.Signals[column]) ?? 1;
        return Stamps
            .Read(() => table.OpenRows(), rows => hertzPerUnit * rows.ValueOf(column))
            .Take(JudgedRows)
            .All(hertz => hertz is 0 or (> 40 and < 70));
    }

    [GeneratedRegex(@"fre[qck]u?[eê]n|freq|fréq|частот|频率|^(d|delta|Δ)?[ _]?f($|[_ 0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex FrequencyName();

    [GeneratedRegex(
        @"devi|(?<![a-z])dev(?![a-z])|delta|Δ|^df|offset|error|abweich|отклон|^f[56]0(_|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DeviationName();

    // What is said of the frequency, and is not the frequency.
    [GeneratedRegex(
        "rocof|/dt|/s|nominal$|^nominal|set.?point|target|soll|quality|status|(?<![a-z])m(in|ax)(imum)?(?![a-z])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherName();

    [GeneratedRegex("(?<![a-z0-9])(?<![0-9] )m?hz(?![a-z/])", RegexOptions.IgnoreCase)]
    private static partial Regex UnitInName();
}
