using System.Globalization;
using EdgeFreqDetect.Signals.Text;

namespace EdgeFreqDetect.Signals.Comtrade;

/// <summary>Rows of text: sample number, timestamp, analog codes, status bits.</summary>
/// <param name="config">The record's.</param>
/// <param name="lines">Of the data.</param>
/// <param name="readsValues">False makes a reading of the times alone several times as fast.</param>
internal sealed class AsciiRows(ComtradeConfig config, LineReader lines, bool readsValues) : DataRows(config)
{
    private const int RowsToRefuse = 8;

    private readonly Cells _cells = new(',');
    private long _goodRows;
    private int _badRows;
    private bool _isWhole;

    public override bool MoveNext()
    {
        if (!lines.TryReadFilled(out ReadOnlySpan<char> line))
        {
            return _goodRows == 0 && _badRows > 0 ? throw new InvalidDataException(Damage) : false;
        }

        if (_goodRows == 0 && line.ContainsAnyInRange('\0', '\u0008'))
        {
            throw new InvalidDataException("the configuration says ASCII, but the data are binary");
        }

        int fields = line.Count(',') + 1,
            needed = 2 + Config.Analogs.Count;
        _cells.Split(readsValues ? line : NumberAndStamp(line));
        _isWhole = fields >= needed && !double.IsNaN(Parse(0));
        (Number, Stamp) = _isWhole ? (Parse(0), Parse(1)) : (double.NaN, double.NaN);
        if (_isWhole)
        {
            _goodRows++;
            return true;
        }

        Damage ??=
            $"line {lines.LineNumber} of the data is not a row of a sample number, a time and {Config.Analogs.Count} analog values";
        return _goodRows > 0 || ++_badRows < RowsToRefuse ? true : throw new InvalidDataException(Damage);
    }

    public override void ReadStatus(Span<bool?> states)
    {
        for (int channel = 0; _isWhole && channel < states.Length; channel++)
        {
            states[channel] = _cells[2 + Config.Analogs.Count + channel] switch
            {
                "0" => false,
                "1" => true,
                _ => states[channel],
            };
        }
    }

    // The standard's marks for a missing sample, unless the channel's range says that they are values.
    protected override double CodeOf(int channel) =>
        _isWhole
        && Parse(2 + channel) is var code
        && !(code is 99_999 or 999_999 && code >= Config.Analogs[channel].Max)
            ? code
            : double.NaN;

    private static ReadOnlySpan<char> NumberAndStamp(ReadOnlySpan<char> line)
    {
        int stampStart = line.IndexOf(',') + 1;
        int stampLength = line[stampStart..].IndexOf(',');
        return stampLength < 0 ? line : line[..(stampStart + stampLength)];
    }

    private double Parse(int cell) =>
        double.TryParse(_cells[cell], NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : double.NaN;
}
