using EdgeFreqDetect.Signals.Records;

namespace EdgeFreqDetect.Signals.Csv.Layout;

/// <summary>Finds a table's separator and decimal mark: those that make numbers of the most digits.</summary>
internal static class Dialects
{
    private const int JudgedLines = 100;

    // A fraction takes many values. A padded code or flag takes a few.
    private const int MaxCodes = 10;

    // Where two read alike, the earlier is taken.
    private static readonly char[] Separators = ['\t', ';', '|', ' ', ','];

    /// <param name="lines">The file's first lines.</param>
    /// <param name="separator">The user's, if one was given.</param>
    public static TableShape Choose(IReadOnlyList<string> lines, char? separator)
    {
        // The tab also stands for a table of one column.
        bool IsInUse(char mark) => mark == '\t' || lines.TakeLast(JudgedLines).Any(line => line.Contains(mark));

        // Where tabs do as well, spaces are part of the names and notes.
        bool hasTabs = lines.TakeLast(JudgedLines).Any(line => line.Contains('\t'));
        IEnumerable<char> separators = separator is { } given ? [given] : Separators.Where(IsInUse);
        TableShape[] shapes =
        [
            .. separators
                .SelectMany(mark => (TableShape[])[new(lines, mark, '.'), new(lines, mark, ',')])
                .Where(shape => shape.Columns.Length > 0 && shape.Rows.Any())
                .OrderByDescending(DigitsRead)
                .ThenBy(shape => hasTabs && shape.Separator == ' ')
                .ThenBy(GroupedCells)
                .ThenBy(CharactersNotRead),
        ];
        if (shapes.Length == 0)
        {
            throw new InvalidDataException(
                $"no table of numbers was found in its first {lines.Count} lines; it is not WAV, COMTRADE or CSV that can be read"
            );
        }

        return separator is null ? SettleCommas(shapes) : shapes[0];
    }

    /// <summary>
    /// Beside a column of clock times, "49,93" still reads as two sound numbers. The header shows it up by having too few
    /// names, and a fraction by its leading zeros.
    /// </summary>
    public static void RefuseSplitDecimals(TableShape shape, int names, IReadOnlyList<CsvColumn> signals)
    {
        string[] CellsOf(CsvColumn column) => [.. shape.CellsIn(column.Index).Where(shape.IsData)];
        bool IsSplit((CsvColumn Left, CsvColumn Right) pair)
        {
            string[] fractions = CellsOf(pair.Right);
            if (pair.Right.Index != pair.Left.Index + 1 || !fractions.All(cell => cell.All(char.IsAsciiDigit)))
            {
                return false;
            }

            bool hasLeadingZero = fractions.Any(cell => cell is ['0', _, ..]);
            if (names <= shape.Columns[^1])
            {
                return names > 0 || hasLeadingZero;
            }

            // The fraction may stand under the heading of a later column, such as one of notes.
            // But a logger that pads one whole number with zeros pads the one before it too.
            string[] wholes = CellsOf(pair.Left);
            bool isPadded = wholes.All(cell => cell.Length > 1 && cell.Length == wholes[0].Length);
            return hasLeadingZero && !isPadded && fractions.Distinct().Count() > MaxCodes;
        }

        bool hasOnlyWholeNumbers = signals.SelectMany(CellsOf).All(cell => !cell.AsSpan().ContainsAny('.', ','));
        if (shape.Separator == ',' && hasOnlyWholeNumbers && signals.Zip(signals.Skip(1)).Any(IsSplit))
        {
            throw SplitDecimals(shape);
        }
    }

    public static InvalidDataException SplitDecimals(TableShape shape) =>
        new(
            $"the CSV is ambiguous: the commas in '{RecordLimits.Shortened(string.Join(',', shape.Rows.Last()))}' may be both separators and decimal marks; "
                + "export it with semicolons or decimal points, or name every column in a header line and write no leading zeros"
        );

    private static IEnumerable<string[]> LastRows(TableShape shape) => shape.Rows.TakeLast(JudgedLines);

    private static IEnumerable<string> DataCells(TableShape shape, IEnumerable<string[]> rows) =>
        rows.SelectMany(row => shape.Columns.Select(column => TableShape.CellOf(row, column))).Where(shape.IsData);

    private static int DigitsRead(TableShape shape) =>
        DataCells(shape, LastRows(shape)).Sum(cell => cell.Count(char.IsAsciiDigit));

    private static int CharactersNotRead(TableShape shape) =>
        LastRows(shape).Sum(row => row.Where(shape.IsText).Sum(cell => cell.Length));

    private static int GroupedCells(TableShape shape) =>
        DataCells(shape, LastRows(shape)).Count(cell => cell.Contains(shape.Numbers.DecimalMark == '.' ? ',' : '.'));

    // "1,25" is one number or two. Only a header can tell.
    private static TableShape SettleCommas(TableShape[] shapes)
    {
        TableShape best = shapes[0];
        TableShape? split = Array.Find(shapes, IsWholeNumbersBetweenCommas);
        if (split is null || (best != split && best.Width > 1))
        {
            return best;
        }

        int? named = split.Above.LastOrDefault()?.Length;
        if (named == split.Width || (best == split && !LooksLikeSplitDecimals(split, named)))
        {
            return split;
        }

        return best != split && named == 1
            ? best
            : throw new InvalidDataException(
                $"the CSV is ambiguous: the commas in '{string.Join(',', split.Rows.Last())}' may be separators or decimal marks; "
                    + "add a header line, or give RecordingOptions.Separator"
            );
    }

    private static bool IsWholeNumbersBetweenCommas(TableShape shape) =>
        shape is { Separator: ',', Width: > 1 }
        && shape.Columns.Length == shape.Width
        && DataCells(shape, shape.Rows).All(cell => !cell.AsSpan().ContainsAny('.', ':', ','));

    // Fractions have leading zeros, and never a sign.
    private static bool LooksLikeSplitDecimals(TableShape shape, int? named)
    {
        string[] fractions = [.. shape.Rows.SelectMany(row => row.Where((_, column) => column % 2 == 1))];
        bool hasLeadingZero = fractions.Any(cell => cell is ['0', >= '0' and <= '9', ..]);
        return !fractions.Any(cell => cell.StartsWith('-')) && (named * 2 == shape.Width || hasLeadingZero);
    }
}
