using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Csv.Values;

namespace EdgeFreqDetect.Signals.Csv.Layout;

/// <summary>Tells the columns that count time or rows from those that hold signals.</summary>
internal sealed partial class TimeColumns
{
    // A signal falls about as often as it rises, and a sawtooth once a cycle. A clock falls only where it wraps or
    // starts again, which may be often if its heading vouches for it.
    private const int MinRisesPerFall = 50;
    private const int MinRisesPerFallIfHeaded = 4;

    // A column of row numbers may skip a few.
    private const double MinShareOfUnitSteps = 0.99;
    private const int MinStepsOfCounter = 8;

    private const int JudgedDates = 20;

    // One millihertz at 50 Hz.
    private const double SamePaceShare = 2e-5;

    private readonly TableShape _shape;
    private readonly CsvColumn[] _rising;

    public TimeColumns(TableShape shape, CsvColumn[] columns)
    {
        _shape = shape;
        _rising = [.. columns.Where(column => Runs(column, direction: 1))];

        // A heading that says time decides. Failing that, a rising column will do if it is first or has no name.
        // A column that counts in ones is of row numbers, unless they are as large as the seconds since 1970.
        bool CouldBeTime(CsvColumn column) =>
            (column == columns[0] || column.Name == "")
            && (!IsCounter(column) || TimesOf(column).First().Value >= 1_000_000_000);
        CsvColumn? Falling() => columns.FirstOrDefault(column => SaysTime(column) && Runs(column, direction: -1));

        // A date such as 20240305 rises too, but leaves the time of day to another column.
        bool IsOfDays(CsvColumn column) => HoldsDates(column.Index) && StepsOf(column).Contains(0);
        CsvColumn? headed = _rising.Where(SaysTime).OrderBy(IsOfDays).FirstOrDefault();

        Time = headed ?? Falling() ?? _rising.FirstOrDefault(CouldBeTime);
        IsNewestFirst = Time is not null && !_rising.Contains(Time);
        Fraction = columns.FirstOrDefault(CompletesTime);
        OtherClockFrom = FindOtherClock([.. columns.Where(IsSignal).Select(column => column.Index)]);
    }

    public CsvColumn? Time { get; }

    public bool IsNewestFirst { get; }

    /// <summary>A column of milliseconds or the like that go with times in whole seconds.</summary>
    public CsvColumn? Fraction { get; }

    /// <summary>The index of the first signal that goes with a second time column, at another pace.</summary>
    public int? OtherClockFrom { get; }

    public static double? SecondsPerUnitOf(CsvColumn column) =>
        Units.SecondsPer(column.Unit == "" ? column.Name : column.Unit);

    /// <summary>The index of a column of dates that go with times of day.</summary>
    public int? FindDates() =>
        Time is not null
        && KindOf(Time) == TimeKind.TimeOfDay
        && !_shape.CellsIn(Time.Index).First().AsSpan().ContainsAny('/', '-')
            ? Enumerable
                .Range(0, _shape.Width)
                .Where(index => index < Time.Index || !_shape.Columns.Contains(index))
                .Cast<int?>()
                .FirstOrDefault(index => HoldsDates(index!.Value))
            : null;

    /// <summary>Row numbers and further columns of times are no signals.</summary>
    public bool IsSignal(CsvColumn column)
    {
        if (column == Time || column == Fraction || KindOf(column) != TimeKind.Number)
        {
            return false;
        }

        bool RepeatsTime() => Time is not null && TimesOf(column).SequenceEqual(TimesOf(Time));
        bool isNamedAsTime = TimeName().IsMatch(column.Name) || IsNumberedLikeTime(column);
        return !(_rising.Contains(column) && (IsCounter(column) || isNamedAsTime || RepeatsTime()));
    }

    /// <summary>The kind of most of a column's cells.</summary>
    public TimeKind KindOf(CsvColumn column) =>
        AllTimesOf(column).CountBy(time => time.Kind).DefaultIfEmpty().MaxBy(kind => kind.Value).Key;

    public bool IsCounter(CsvColumn column)
    {
        decimal[] steps = StepsOf(column);
        bool countsInOnes = steps.Count(step => step == 1) >= MinShareOfUnitSteps * steps.Length;
        bool mayBeChance = steps.Length < MinStepsOfCounter && TimesOf(column).FirstOrDefault().Value > 1;
        return countsInOnes
            && !mayBeChance
            && TimesOf(column).All(time => time is { Kind: TimeKind.Number, LastDigit: >= 0 });
    }

    /// <summary>The column's times in the first lines, without those of another kind, as in a footer.</summary>
    public IEnumerable<TimeCell> TimesOf(CsvColumn column)
    {
        bool isClock = KindOf(column) is TimeKind.Date or TimeKind.TimeOfDay;
        return AllTimesOf(column).Where(time => time.IsClock == isClock);
    }

    public decimal[] StepsOf(CsvColumn column)
    {
        TimeCell[] times = [.. TimesOf(column)];
        return [.. times.Zip(times.Skip(1), (earlier, later) => later.Since(earlier))];
    }

    [GeneratedRegex(
        @"time|zeit|temps|tiempo|tempo|время|时间|epoch|^(t|ts|x|x.axis|x.value|sec.*|utc|date)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TimeName();

    private IEnumerable<TimeCell> AllTimesOf(CsvColumn column) =>
        _shape.CellsIn(column.Index).Select(cell => TimeCell.Parse(cell, _shape.Numbers)).OfType<TimeCell>();

    private bool HoldsDates(int index)
    {
        string[] cells = [.. _shape.CellsIn(index).Take(JudgedDates)];
        return 2 * cells.Count(ClockText.IsDate) > cells.Length;
    }

    private bool SaysTime(CsvColumn column) =>
        TimeName().IsMatch(column.Name) || SecondsPerUnitOf(column) is not null || KindOf(column) != TimeKind.Number;

    // "t2" beside "t1", or "X2" beside "X1". By itself such a name could be a temperature's.
    private bool IsNumberedLikeTime(CsvColumn column)
    {
        static string StemOf(string name) => string.Concat(name.Where(character => !char.IsAsciiDigit(character)));
        return Time is not null && column.Name != Time.Name && StemOf(column.Name) == StemOf(Time.Name);
    }

    private bool CompletesTime(CsvColumn column) =>
        Time is not null
        && column != Time
        && SecondsPerUnitOf(column) is < 1 and var unit
        && SecondsPerUnitOf(Time) is null or 1
        && TimesOf(Time).All(time => time.LastDigit >= 0)
        && TimesOf(column).All(part => part.Value >= 0 && (double)part.Value * unit < 1)
        && StepsOf(column).Zip(StepsOf(Time)).All(steps => steps.First >= 0 || steps.Second != 0);

    // Each channel may have its time before it, or each after it, or all the times may come first.
    private int? FindOtherClock(int[] signals)
    {
        if (Time is not { } time || signals.Length == 0)
        {
            return null;
        }

        bool IsClock(CsvColumn column) => TimesOf(column).First().IsClock;
        bool IsTimeAfterSignal(CsvColumn column) =>
            signals.Any(signal => signal > time.Index && signal < column.Index)
            && (SaysTime(column) || column.Name == "");
        CsvColumn? other = _rising.FirstOrDefault(column =>
            (IsNumberedLikeTime(column) || IsTimeAfterSignal(column))
            && !IsCounter(column)
            && IsClock(column) == IsClock(time)
            && HasOtherPace(column, time)
        );
        int? after =
            other is null ? null
            : signals[0] < time.Index ? time.Index
            : Math.Max(other.Index, signals[0]);
        return signals.Cast<int?>().FirstOrDefault(signal => signal > after);
    }

    private bool HasOtherPace(CsvColumn column, CsvColumn time)
    {
        double UnitOf(CsvColumn times) => KindOf(times) == TimeKind.Number ? SecondsPerUnitOf(times) ?? 1 : 1;

        // A shorter channel has blank rows at its end.
        (decimal First, decimal Second)[] steps = [.. StepsOf(time).Zip(StepsOf(column))];
        double span = (double)steps.Sum(step => step.First) * UnitOf(time);
        double otherSpan = (double)steps.Sum(step => step.Second) * UnitOf(column);
        double Rounding(CsvColumn times) => double.Exp10(TimesOf(times).Min(cell => cell.LastDigit)) * UnitOf(times);
        return Math.Abs(otherSpan - span) > Rounding(time) + Rounding(column) + (SamePaceShare * span);
    }

    private bool Runs(CsvColumn column, int direction)
    {
        decimal[] steps = StepsOf(column);
        int needed = SaysTime(column) ? MinRisesPerFallIfHeaded : MinRisesPerFall;
        return steps.Count(step => direction * step > 0) > needed * steps.Count(step => direction * step < 0);
    }
}
