using EdgeFreqDetect.Signals.Csv.Values;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Text;

namespace EdgeFreqDetect.Signals.Csv.Layout;

/// <summary>The table that one separator and one decimal mark make of a file's first lines.</summary>
internal sealed class TableShape
{
    // The table is recognised by its later rows, since anything may stand above it.
    private const int JudgedRows = 100;

    // A run of this many rows with numbers is the table, and not a list of settings.
    private const int SureRows = 20;

    // A column may be over range or blank in most rows. A column of notes has a number only now and then.
    private const double MinShareOfNumbers = 0.25;

    // Settings can be numbers too, so the table starts with this many rows in a run. Notes may stand between them.
    private const int StartingRows = 3;
    private const int MaxNotesAtStart = 2;

    private readonly string[][] _rows;
    private readonly bool[] _isClock;

    public TableShape(IReadOnlyList<string> lines, char separator, char decimalMark)
    {
        Separator = separator;
        Numbers = new NumberFormat(decimalMark);
        var cells = new Cells(separator);
        _rows = [.. lines.Select(line => cells.Split(line).ToArray())];

        string[][] judged = JudgedRun();
        int widest = Math.Min(judged.Select(row => row.Length).DefaultIfEmpty().Max(), RecordLimits.MaxChannels + 2);
        Columns = [.. Enumerable.Range(0, widest).Where(column => HoldsData(judged, column))];
        _isClock = [.. Columns.Select(column => 2 * judged.Count(row => IsClock(CellOf(row, column))) > judged.Length)];
        if (Columns.Length > 0)
        {
            int usualWidth = judged.CountBy(row => row.Length).MaxBy(group => (group.Value, group.Key)).Key;
            Width = Math.Max(usualWidth, Columns[^1] + 1);
            HasLabelColumn = Columns[0] == 1 && 2 * judged.Count(row => row[0] == "") > judged.Length;
            FirstRow = Enumerable.Range(0, _rows.Length).FirstOrDefault(StartsTable, _rows.Length);
            FirstRow -= FollowsSpoiltRow(FirstRow) ? 1 : 0;
        }
    }

    public char Separator { get; }

    public NumberFormat Numbers { get; }

    /// <summary>Cells in a row of the table.</summary>
    public int Width { get; }

    /// <summary>The columns that hold numbers or times.</summary>
    public int[] Columns { get; }

    /// <summary>Whether the first column is empty in the table. Above it, it then holds the settings' names.</summary>
    public bool HasLabelColumn { get; }

    /// <summary>How many non-empty lines stand above the table.</summary>
    public int FirstRow { get; }

    public IEnumerable<string[]> Above => _rows.Take(FirstRow);

    public IEnumerable<string[]> Rows => _rows.Skip(FirstRow);

    public static string CellOf(string[] row, int column) => column < row.Length ? row[column] : "";

    /// <summary>A column's cell in each of <see cref="Rows"/>.</summary>
    public IEnumerable<string> CellsIn(int column) => Rows.Select(row => CellOf(row, column));

    /// <summary>Whether a cell is a number or a time.</summary>
    public bool IsData(string cell) => !double.IsNaN(Numbers.Value(cell)) || ClockText.Parse(cell) is not null;

    /// <summary>Whether a cell is a number that no one would give a channel as its name, as they do 1, 2 and 3.</summary>
    public bool IsMeasured(string cell) => IsData(cell) && !(cell.Length <= 3 && cell.All(char.IsAsciiDigit));

    /// <summary>Whether a cell is words: no data, and no mark for missing data.</summary>
    public bool IsText(string cell) => !IsData(cell) && !Numbers.IsPlaceholder(cell);

    private static bool IsClock(string cell) => ClockText.Parse(cell) is not null;

    // The end of the last long run of lines with numbers, or of the longest if none is long.
    private string[][] JudgedRun()
    {
        List<string[]> longest = [];
        List<string[]> run = [];
        for (int index = _rows.Length - 1; index >= 0 && run.Count < JudgedRows; index--)
        {
            string[] row = _rows[index];
            if (row.Any(IsData))
            {
                run.Add(row);
                longest = run.Count > longest.Count ? run : longest;
            }
            else if (row.Any(IsText))
            {
                if (run.Count >= SureRows)
                {
                    break;
                }

                run = [];
            }
        }

        return [.. longest];
    }

    private bool HoldsData(string[][] rows, int column)
    {
        int numbers = rows.Count(row => IsData(CellOf(row, column)));
        return numbers >= MinShareOfNumbers * rows.Length && numbers > rows.Count(row => IsText(CellOf(row, column)));
    }

    private bool StartsTable(int index)
    {
        int rows = 0;
        int notes = 0;
        for (; index < _rows.Length && rows < StartingRows; index++)
        {
            if (IsRow(_rows[index]))
            {
                rows++;
            }
            else if (rows == 0 || !IsNoteOrSpoiltRow(_rows[index]) || ++notes > MaxNotesAtStart)
            {
                return false;
            }
        }

        return true;
    }

    // Between a header and the first sound row, a line with numbers in all columns but the first is a row too.
    private bool FollowsSpoiltRow(int index) =>
        index >= 2
        && Columns.Length > 1
        && !HasLabelColumn
        && Columns.All(column => IsText(CellOf(_rows[index - 2], column)))
        && Columns.Skip(1).All(column => IsMeasured(CellOf(_rows[index - 1], column)))
        && !StatedRate.IsIn(string.Join(Separator, _rows[index - 1]));

    // The first column is usually the time. A row that has it is a row, whatever else it holds.
    private bool IsRow(string[] row)
    {
        bool Fits(int at) => IsData(CellOf(row, Columns[at])) && IsClock(CellOf(row, Columns[at])) == _isClock[at];
        bool IsMissing(int at) => Numbers.IsPlaceholder(CellOf(row, Columns[at]));

        if (HasLabelColumn && CellOf(row, 0) != "")
        {
            return false;
        }

        IEnumerable<int> all = Enumerable.Range(0, Columns.Length);
        bool hasValue = all.Any(at => Fits(at) || Numbers.IsOverRange(CellOf(row, Columns[at])));
        bool isNaN = CellOf(row, Columns[0]).Equals("NaN", StringComparison.OrdinalIgnoreCase);
        return Fits(0) || ((hasValue || isNaN) && all.All(at => Fits(at) || IsMissing(at)));
    }

    // A header reaches across the table with words. A note is shorter, and a spoilt row has numbers too.
    private bool IsNoteOrSpoiltRow(string[] row) =>
        row.Length <= Columns[^1] || (!HasLabelColumn && Columns.Any(column => IsMeasured(CellOf(row, column))));
}
