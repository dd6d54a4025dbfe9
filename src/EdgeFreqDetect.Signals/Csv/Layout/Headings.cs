using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Csv.Values;
using EdgeFreqDetect.Signals.Text;

namespace EdgeFreqDetect.Signals.Csv.Layout;

/// <summary>Finds the columns' names and units in the lines above a table.</summary>
internal sealed partial class Headings
{
    // Names and units are looked for in so many lines above the table, and cut to this length.
    private const int SearchedLines = 4;
    private const int MaxLength = 128;

    private readonly TableShape _shape;
    private readonly string[] _names;
    private readonly string[] _units;

    public Headings(IReadOnlyList<string> linesAbove, TableShape shape)
    {
        _shape = shape;

        // The names are on the last line that reaches across the table, unless that line holds the units.
        string[][] nearestFirst =
        [
            .. linesAbove
                .Reverse()
                .Take(SearchedLines)
                .Select(Split)
                .TakeWhile(row => !IsSetting(row))
                .Where(IsHeading),
        ];
        bool endsWithUnits = nearestFirst.Length >= 2 && HoldsUnits(nearestFirst[0]);
        _names = Labelled(NamesLabel()) ?? nearestFirst.ElementAtOrDefault(endsWithUnits ? 1 : 0) ?? [];
        _units = endsWithUnits ? nearestFirst[0] : Labelled(UnitsLabel()) ?? [];
    }

    /// <summary>The headings as they are written, those of text columns included.</summary>
    public IReadOnlyList<string> Names => _names;

    public CsvColumn Describe(int index)
    {
        CsvColumn column = CsvColumn.Headed(index, Shortened(TableShape.CellOf(_names, index)));

        // Numbers that carry their own unit are read in that unit without its prefix, whatever the heading says.
        string unit = UnitInCells(index) ?? Shortened(BareUnit(_units, index));
        return unit == "" || unit.Contains(':') ? column : column with { Unit = unit };
    }

    private static string Shortened(string cell) => cell[..Math.Min(cell.Length, MaxLength)];

    private static string BareUnit(string[] row, int column) => TableShape.CellOf(row, column).Trim('(', ')', '[', ']');

    // Yokogawa's, LabVIEW's and Tektronix's words.
    [GeneratedRegex("^Trace ?Name$", RegexOptions.IgnoreCase)]
    private static partial Regex NamesLabel();

    [GeneratedRegex("^(VUnit|Y_Unit_Label|Vertical Units?)$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitsLabel();

    [GeneratedRegex(@"\s{2,}|\t")]
    private static partial Regex WideSpace();

    [GeneratedRegex(@"(: |=).*[0-9]")]
    private static partial Regex Statement();

    private string? UnitInCells(int column)
    {
        string[] units =
        [
            .. _shape
                .CellsIn(column)
                .Select(cell =>
                {
                    Units.Strip(cell, out string unit, out _);
                    return unit;
                }),
        ];
        return 2 * units.Count(unit => unit != "") > units.Length ? Array.Find(units, unit => unit != "") : null;
    }

    private string[] Split(string line)
    {
        line = line.TrimStart('#', '%', ' ').Replace('（', '(').Replace('）', ')');

        // ngspice lines its headings up with spaces, above rows that have tabs.
        bool mayBeLinedUp = _shape.Separator == ' ' || (_shape.Separator == '\t' && !line.Contains('\t'));
        if (mayBeLinedUp && WideSpace().Split(line) is var spaced && spaced.Length == _shape.Width)
        {
            return [.. spaced.Select(cell => cell.Trim('"'))];
        }

        // The separator may stand inside a heading, as in "V(a,b)" and "Time (s)".
        List<string> cells = [];
        foreach (string cell in new Cells(_shape.Separator).Split(line).ToArray())
        {
            bool closesBracket =
                cells.Count > 0 && cells[^1].AsSpan().Count('(') > cells[^1].AsSpan().Count(')') && cell.Contains(')');
            bool isUnit =
                cells.Count > 0
                && _shape.Separator == ' '
                && cell is ['(' or '[', ..]
                && cells[^1] is not ['(' or '[', ..];
            if (closesBracket || isUnit)
            {
                cells[^1] += _shape.Separator + cell;
            }
            else
            {
                cells.Add(cell);
            }
        }

        return [.. cells];
    }

    // Settings may also stand to the right of the names, on the same line.
    private bool IsSetting(string[] row)
    {
        string overTable = string.Join(_shape.Separator, row.Take(_shape.Columns[^1] + 1));
        return StatedRate.IsIn(overTable) || (_shape.Width == 1 && Statement().IsMatch(Shortened(overTable)));
    }

    private bool IsHeading(string[] row)
    {
        bool reachesAcross = 2 * _shape.Columns.Count(column => column < row.Length) > _shape.Columns.Length;
        bool hasName = _shape.Columns.Any(column => TableShape.CellOf(row, column).Any(char.IsLetterOrDigit));
        bool isSentence = _shape.Separator == ' ' && row.Length > 2 * _shape.Width;
        bool hasValue = _shape.Columns.Any(column => _shape.IsMeasured(TableShape.CellOf(row, column)));
        return reachesAcross && hasName && !isSentence && !hasValue;
    }

    private bool HoldsUnits(string[] row) =>
        2 * _shape.Columns.Count(column => BareUnit(row, column) is var unit && (unit == "" || Units.IsUnit(unit)))
        > _shape.Columns.Length;

    // A line whose first cell says what the others are.
    private string[]? Labelled(Regex label) =>
        _shape.Above.LastOrDefault(row => row.Length > 1 && label.IsMatch(row[0])) is { } row
            ? ["", .. row[1..]]
            : null;
}
