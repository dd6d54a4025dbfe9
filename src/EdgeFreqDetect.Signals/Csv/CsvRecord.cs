using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Files;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Timing;

namespace EdgeFreqDetect.Signals.Csv;

/// <summary>A waveform in a table, from an oscilloscope, a DAQ, a simulator or a spreadsheet.</summary>
internal sealed partial class CsvRecord : IRecord
{
    // Below this, times with no stated unit cannot be seconds: no mains waveform would fit.
    private const double MinRateHz = 100;

    private readonly ByteSource _bytes;
    private readonly CsvTable _table;
    private readonly CsvTime _time;
    private readonly RowTiming _timing;
    private readonly int? _otherClockFrom;
    private CsvRows _rows;

    public CsvRecord(ByteSource bytes, RecordingOptions options)
    {
        _bytes = bytes;
        _table = new CsvTable(bytes, options);
        RefuseWhatIsNoWaveform(_table.Layout.LinesAbove);
        _time = new CsvTime(_table, options.RateHz);
        _rows = _table.OpenRows();
        _timing = new RowTiming(_rows, _time.Clock);
        RecordLimits.CheckRate(_timing.UsualRateHz);
        if (_time.IsByColumn && _timing.UsualRateHz < MinRateHz)
        {
            double step = 1 / _timing.UsualRateHz;
            throw new InvalidDataException(
                _table.Layout.Time is { Unit.IsKnown: true }
                    ? $"its rows are {step:g4} s apart, too far for a waveform; for a frequency series, see 'edgefreq generate'"
                    : $"the time column is ambiguous: it has no unit, and steps of {step:g4} are too long to be seconds; "
                        + "head it 'time (ms)' or the like, or give RecordingOptions.RateHz"
            );
        }

        _otherClockFrom = options.RateHz is null ? _table.Layout.OtherClockFrom : null;
        Channels =
        [
            .. _table
                .Layout.Signals.Where(column => !(column.Index >= _otherClockFrom))
                .Select(column => new ChannelInfo(
                    column.Name == "" ? $"column {column.Index + 1}" : column.Name,
                    column.Unit
                )),
        ];
    }

    public IReadOnlyList<ChannelInfo> Channels { get; }

    public double? NominalHz => null;

    public DateTimeOffset? StartUtc => null;

    public double? Seconds => _bytes.IsPipe ? null : _timing.Seconds;

    public double SampleRateHz => _timing.UsualRateHz;

    public IEnumerable<string> Notes => _time.Notes;

    public long OverRangeValues => _rows.OverRange.Count;

    public long MissingValues => _rows.Missing.Count;

    public IEnumerable<string> Warnings
    {
        get
        {
            (BadCells missing, BadCells overRange) = (_rows.Missing, _rows.OverRange);
            string?[] ofCells =
            [
                missing.Count > 0
                    ? $"line {missing.FirstLine} lacks a number; it and any others like it were taken as gaps"
                    : null,
                overRange.Count > 0
                    ? $"{overRange.Count} value(s) from line {overRange.FirstLine} on are over range, and were taken as gaps"
                    : null,
                _rows.FirstUntimedLine is { } line
                    ? $"line {line} has no time; it and any others like it were left out"
                    : null,
                _otherClockFrom is { } index
                    ? $"the columns from {index + 1} on have a second clock, at another rate, and were left out; "
                        + "to read those, give their rate as RecordingOptions.RateHz, and name them"
                    : null,
            ];
            return _time.Warnings.Concat(ofCells.OfType<string>());
        }
    }

    public EvenSamples Open(IReadOnlyList<int> channels, double nominalHz, bool isFinal = false)
    {
        _rows = _table.OpenRows(isFinal);
        return _timing.Grid(_rows, channels, nominalHz);
    }

    public void Dispose() => _bytes.Dispose();

    // Audacity's export says so when its numbers would read as twice or half the frequency.
    private static void RefuseWhatIsNoWaveform(IReadOnlyList<string> linesAbove)
    {
        if (linesAbove.Any(InDecibels().IsMatch))
        {
            throw new InvalidDataException(
                "its values are in dB, which loses their sign; export them on the linear scale"
            );
        }

        if (linesAbove.Any(ChannelsInTurn().IsMatch))
        {
            throw new InvalidDataException("its two channels take turns in one column; export them on the same line");
        }
    }

    [GeneratedRegex("Sample values on dB scale")]
    private static partial Regex InDecibels();

    [GeneratedRegex("channels on alternate lines", RegexOptions.IgnoreCase)]
    private static partial Regex ChannelsInTurn();
}
