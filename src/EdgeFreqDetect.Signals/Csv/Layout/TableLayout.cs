using EdgeFreqDetect.Signals.Records;

namespace EdgeFreqDetect.Signals.Csv.Layout;

/// <summary>What a file's first lines say of its table: where it is, its columns, and which of them is the time.</summary>
internal sealed class TableLayout
{
    private const int QuotedCells = 4;
    private const int QuotedLength = 30;

    /// <param name="lines">The file's first lines that are not empty.</param>
    /// <param name="separator">The user's, if one was given.</param>
    public TableLayout(IReadOnlyList<string> lines, char? separator)
    {
        Shape = Dialects.Choose(lines, separator);
        if (Shape.Columns.Length > RecordLimits.MaxChannels + 1)
        {
            throw TooManyColumns();
        }

        LinesAbove = [.. lines.Take(Shape.FirstRow)];
        StatedRate = StatedRate.Find(LinesAbove, Shape);
        var headings = new Headings(LinesAbove, Shape);
        Names = headings.Names;
        Width = Math.Max(Shape.Width, Names.Count);

        CsvColumn[] columns = [.. Shape.Columns.Select(headings.Describe)];
        var times = new TimeColumns(Shape, columns);
        Signals = [.. columns.Where(times.IsSignal)];
        OtherClockFrom = times.OtherClockFrom;
        if (separator is null)
        {
            Dialects.RefuseSplitDecimals(Shape, Names.Count, Signals);
        }

        IsNewestFirst = times.IsNewestFirst;
        if (times.Time is { } time)
        {
            // Beside a stated rate, whole numbers with no unit are row numbers, whatever their heading.
            TimeUnit unit = TimeUnit.Of(time, times);
            bool isRowNumber = StatedRate is not null && !unit.IsKnown && times.IsCounter(time);
            Time = isRowNumber
                ? null
                : new TimeColumn(time.Index, unit, times.TimesOf(time).First().IsClock)
                {
                    DateIndex = times.FindDates(),
                    Fraction = times.Fraction is { } part
                        ? (part.Index, (decimal)TimeColumns.SecondsPerUnitOf(part).GetValueOrDefault())
                        : null,
                };
        }

        if (Signals.Count == 0)
        {
            IEnumerable<string> cells = Shape
                .Rows.Last()
                .Take(QuotedCells)
                .Select(cell => cell[..Math.Min(cell.Length, QuotedLength)]);
            throw new InvalidDataException(
                $"the table has no column of plain numbers beside its times, as in '{string.Join(' ', cells)}'"
            );
        }

        if (Signals.Count > RecordLimits.MaxChannels)
        {
            throw TooManyColumns();
        }
    }

    public TableShape Shape { get; }

    /// <inheritdoc cref="Headings.Names"/>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Cells in a row, by the rows or by the header.</summary>
    public int Width { get; }

    public IReadOnlyList<string> LinesAbove { get; }

    public StatedRate? StatedRate { get; }

    public TimeColumn? Time { get; }

    /// <summary>The signals from this index on have a time column of their own, at another pace.</summary>
    public int? OtherClockFrom { get; }

    public bool IsNewestFirst { get; }

    public IReadOnlyList<CsvColumn> Signals { get; }

    private static InvalidDataException TooManyColumns() =>
        new($"the table has over {RecordLimits.MaxChannels} columns, which is the limit");
}

/// <param name="Index">Its place among all the cells of a row.</param>
/// <param name="Unit">Of its values.</param>
/// <param name="IsClock">Whether it is written with hours and minutes.</param>
internal sealed record TimeColumn(int Index, TimeUnit Unit, bool IsClock)
{
    /// <summary>Where the date is, if it has a column of its own.</summary>
    public int? DateIndex { get; init; }

    /// <summary>Where the fraction of the second is, if it has a column of its own, and its unit.</summary>
    public (int Index, decimal Seconds)? Fraction { get; init; }
}
