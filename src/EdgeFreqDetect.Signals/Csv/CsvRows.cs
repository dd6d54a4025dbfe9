using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Csv.Layout;
using EdgeFreqDetect.Signals.Csv.Values;
using EdgeFreqDetect.Signals.Text;
using EdgeFreqDetect.Signals.Timing;

namespace EdgeFreqDetect.Signals.Csv;

/// <summary>
/// One reading of a table, a row at a time. A cell that is no number is NaN, and spoils no other. A line that is no row
/// is passed over.
/// </summary>
/// <param name="lines">From the table's first row on.</param>
/// <param name="layout">Where things are.</param>
/// <param name="maxRows">Where to stop.</param>
internal sealed partial class CsvRows(LineReader lines, TableLayout layout, long maxRows) : IRows
{
    private readonly Cells _cells = new(layout.Shape.Separator);
    private readonly NumberFormat _numbers = layout.Shape.Numbers;
    private long _rows;
    private decimal _elapsed;

    /// <summary>The row's time cell, as written.</summary>
    public TimeCell Time { get; private set; }

    /// <summary>The row's time since the first row's, in the column's unit.</summary>
    public double Stamp => layout.Time is null ? double.NaN : (double)_elapsed;

    /// <summary>The cells that were asked for and said that the value was over range.</summary>
    public BadCells OverRange { get; private set; }

    /// <summary>The other cells that were asked for and held no number.</summary>
    public BadCells Missing { get; private set; }

    /// <summary>
    /// The first line that was passed over for want of a time, though it has a value and rows follow it.
    /// </summary>
    public long? FirstUntimedLine { get; private set; }

    public bool MoveNext()
    {
        long? untimedLine = null;
        while (_rows < maxRows && lines.TryReadFilled(out ReadOnlySpan<char> line))
        {
            _cells.Split(line);
            if (layout.Time is { } time ? TakeTime(time) : !IsNote())
            {
                FirstUntimedLine ??= untimedLine;
                _rows++;
                return true;
            }

            untimedLine ??= layout.Time is not null && HasValue() ? lines.LineNumber : null;
        }

        return false;
    }

    public float ValueOf(int channel) => (float)ExactValueOf(channel);

    /// <param name="channel">An index into the layout's signals.</param>
    public double ExactValueOf(int channel)
    {
        // A number beyond the last column means that the cells have shifted.
        ReadOnlySpan<char> cell = _cells[layout.Signals[channel].Index];
        bool hasShifted = _cells.Count > layout.Width && !double.IsNaN(_numbers.Value(_cells[layout.Width]));
        double value = hasShifted ? double.NaN : _numbers.Value(cell);
        if (double.IsNaN(value) && _numbers.IsOverRange(cell))
        {
            OverRange = OverRange.With(lines.LineNumber);
        }
        else if (double.IsNaN(value))
        {
            Missing = Missing.With(lines.LineNumber);
        }

        return value;
    }

    // LabVIEW can repeat these lines before every block of rows.
    [GeneratedRegex(@"^(Channels|Samples|Date|Time|Notes|Y_Unit_Label|X_Dimension|X0|Delta_X|X_Value)$")]
    private static partial Regex BlockHeading();

    private bool HasValue() => !double.IsNaN(_numbers.Value(_cells[layout.Signals[^1].Index]));

    // With no times, a line that is passed over moves all later samples. So a word in a sample's place is a missing
    // sample, and only a sentence or a line too short to be a row is a note.
    private bool IsNote()
    {
        ReadOnlySpan<char> first = _cells[0];
        if (first.IsEmpty || !double.IsNaN(_numbers.Value(first)) || _numbers.IsPlaceholder(first))
        {
            return false;
        }

        bool isTooShort = _cells.Count <= layout.Signals[^1].Index;
        bool isSentence = layout.Width == 1 && first.ContainsAny(' ', '#');
        return isTooShort || isSentence || (layout.Shape.HasLabelColumn && BlockHeading().IsMatch(first));
    }

    private bool TakeTime(TimeColumn column)
    {
        ReadOnlySpan<char> cell = column.DateIndex is { } date
            ? $"{_cells[date]} {_cells[column.Index]}"
            : _cells[column.Index];

        // A footer can have a count where the rows have a date.
        if (TimeCell.Parse(cell, _numbers) is not { } time || time.IsClock != column.IsClock)
        {
            return false;
        }

        if (column.Fraction is var (index, seconds))
        {
            if (TimeCell.Parse(_cells[index], _numbers) is not { } fraction)
            {
                return false;
            }

            int lastDigit = fraction.LastDigit + (int)Math.Round(Math.Log10((double)seconds));
            time = time with
            {
                Value = time.Value + (fraction.Value * seconds),
                LastDigit = lastDigit,
                Digits = int.MaxValue,
            };
        }

        _elapsed += _rows == 0 ? 0 : time.Since(Time);
        Time = time;
        return true;
    }
}

internal readonly record struct BadCells(long Count, long FirstLine)
{
    public BadCells With(long line) => new(Count + 1, Count == 0 ? line : FirstLine);
}
