using EdgeFreqDetect.Signals.Csv;
using EdgeFreqDetect.Signals.Csv.Layout;
using EdgeFreqDetect.Signals.Csv.Values;
using EdgeFreqDetect.Signals.Files;

namespace EdgeFreqDetect.Signals.Series;

/// <summary>The times and values of a series as they are written, put in order and into seconds.</summary>
internal sealed class SeriesRows : IDisposable
{
    private const double MinStepSeconds = 0.002;
    private const double HourSeconds = 3600;
    private const int JudgedRows = 20_000;

    // A series is regular if this share of its steps are alike. In one that is not, a long step is no gap.
    private const double RegularShare = 0.75;

    private readonly Spool<(double Time, double Value)> _rows = new();
    private readonly bool _isNewestFirst;
    private readonly Action<string> _warn;
    private readonly double _secondsPerUnit;
    private readonly double _stepSeconds;
    private readonly int _values;

    public SeriesRows(CsvTable table, TimeUnit unit, int signal, Action<string> warn)
    {
        (_isNewestFirst, _warn) = (table.Layout.IsNewestFirst, warn);
        CsvRows rows = table.OpenRows(isFinal: true);
        while (rows.MoveNext())
        {
            double value = rows.ExactValueOf(signal);
            _rows.Add((rows.Stamp, value));
            _values += double.IsFinite(value) ? 1 : 0;
        }

        if (rows.FirstUntimedLine is { } line)
        {
            warn($"line {line} has no time; it and any others like it were left out");
        }

        double[] steps =
        [
            .. Thinned(Enumerable.Range(1, Math.Max(0, Count - 1)), Count)
                .Select(at => Math.Abs(_rows[at].Time - _rows[at - 1].Time))
                .Order(),
        ];
        double step = steps.Length > 0 ? steps[(steps.Length - 1) / 2] : 1;
        _secondsPerUnit = SecondsPerUnit(unit, step, warn);
        _stepSeconds = step * _secondsPerUnit;
        bool isRegular = steps.Count(other => Math.Abs(other - step) <= step / 2) >= RegularShare * steps.Length;
        RegularStepSeconds = isRegular ? _stepSeconds : double.NaN;
    }

    public int Count => _rows.Count;

    /// <summary>NaN if the steps are of all lengths.</summary>
    public double RegularStepSeconds { get; }

    public IEnumerable<double> SomeValues => Thinned(_rows.Select(row => row.Value).Where(double.IsFinite), _values);

    /// <summary>Each row's number counts from 1, in the file's order.</summary>
    public IEnumerable<(int Number, double Seconds, double Value)> OldestFirst()
    {
        double shiftSeconds = 0;
        double previous = double.NaN;
        for (int count = 0; count < Count; count++)
        {
            int at = _isNewestFirst ? Count - 1 - count : count;
            double seconds = _rows[at].Time * _secondsPerUnit;
            shiftSeconds += seconds < previous ? ClockChangeAt(at + 1, previous - seconds) : 0;
            previous = seconds;
            yield return (at + 1, seconds + shiftSeconds, _rows[at].Value);
        }
    }

    public void Dispose() => _rows.Dispose();

    private static IEnumerable<T> Thinned<T>(IEnumerable<T> items, int count) =>
        items.Where((_, at) => at % (1 + (count / JudgedRows)) == 0);

    private static double SecondsPerUnit(TimeUnit unit, double step, Action<string> warn)
    {
        if (step == 0)
        {
            throw new InvalidDataException(
                "most rows have the same time as the row before; the times have lost their seconds or fractions, or the rows are of several sources"
            );
        }

        if (unit.MayBeDays && step < MinStepSeconds)
        {
            warn("the times are taken as a spreadsheet's days");
            return Units.SecondsPerDay;
        }

        if (unit.MayBeDays && step <= 1)
        {
            throw new InvalidDataException(
                "the time column is ambiguous: its numbers may be a spreadsheet's days, or seconds; head it 'time (d)' or 'time (s)'"
            );
        }

        if (unit.Note is { } note)
        {
            warn(note);
        }

        return step * unit.Seconds >= MinStepSeconds
            ? unit.Seconds
            : throw new InvalidDataException(
                "the rows are under 2 ms apart, which is a waveform's pace and no frequency series'"
            );
    }

    // Local time repeats an hour when summer time ends.
    private double ClockChangeAt(int row, double fallSeconds)
    {
        if (fallSeconds >= HourSeconds || HourSeconds - fallSeconds > Math.Min(3 * _stepSeconds, HourSeconds / 2))
        {
            throw new InvalidDataException(
                $"the time runs backward at row {row}; sort the rows by time, or keep those of one source"
            );
        }

        _warn($"the clocks go back an hour at row {row}; the repeated hour follows on");
        return HourSeconds;
    }
}
