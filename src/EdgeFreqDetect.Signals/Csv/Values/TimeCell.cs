using System.Globalization;

namespace EdgeFreqDetect.Signals.Csv.Values;

internal enum TimeKind
{
    /// <summary>A bare number, in the column's unit.</summary>
    Number,

    /// <summary>Seconds, from a cell that has its own unit.</summary>
    Duration,

    /// <summary>Seconds since 1970, from a date and a time.</summary>
    Date,

    /// <summary>Seconds since midnight. Any date is one whose day cannot be told from its month.</summary>
    TimeOfDay,
}

/// <summary>A cell of a time column.</summary>
/// <param name="Value">Exact, as the seconds since 1970 need.</param>
/// <param name="LastDigit">The power of ten of its last digit.</param>
/// <param name="Digits">How many significant digits it has.</param>
/// <param name="Kind">What the value counts.</param>
internal readonly record struct TimeCell(decimal Value, int LastDigit, int Digits, TimeKind Kind)
{
    private const decimal Largest = 1e21m;
    private const decimal SecondsPerDay = (decimal)Units.SecondsPerDay;

    /// <summary>Whether it was written with hours and minutes.</summary>
    public bool IsClock => Kind is TimeKind.Date or TimeKind.TimeOfDay;

    private (long? DayFirst, long? MonthFirst) DoubtfulDay { get; init; }

    /// <summary>Null if the cell is no number and no time.</summary>
    public static TimeCell? Parse(ReadOnlySpan<char> cell, NumberFormat numbers)
    {
        if (ClockText.Parse(cell) is { } clock)
        {
            return FromPlain(clock.Seconds) is { } seconds
                ? new TimeCell(clock.WholeSeconds + seconds.Value, seconds.LastDigit, int.MaxValue, clock.Kind)
                {
                    DoubtfulDay = clock.DoubtfulDay,
                }
                : null;
        }

        ReadOnlySpan<char> number = Units.Strip(cell, out string unit, out int power);
        TimeCell? bare = FromPlain(numbers.ToPlain(number, stackalloc char[NumberFormat.MaxLength]));
        return (bare, unit) switch
        {
            ({ } time, "s") => new TimeCell(
                time.Value * (decimal)double.Exp10(power),
                time.LastDigit + power,
                time.Digits,
                TimeKind.Duration
            ),
            (_, "") => bare,
            _ => null,
        };
    }

    /// <summary>
    /// The time since another cell. Between dates that can be read in two ways it is the shorter, and between times of day
    /// the shorter way round the clock.
    /// </summary>
    public decimal Since(TimeCell earlier)
    {
        decimal step = Value - earlier.Value;
        long? dayFirst = DoubtfulDay.DayFirst - earlier.DoubtfulDay.DayFirst;
        long? monthFirst = DoubtfulDay.MonthFirst - earlier.DoubtfulDay.MonthFirst;
        bool isMonthFirst = dayFirst is null || monthFirst * monthFirst < dayFirst * dayFirst;
        if ((isMonthFirst ? monthFirst : dayFirst) is { } days and not 0)
        {
            return step + (days * SecondsPerDay);
        }

        return Kind == TimeKind.TimeOfDay ? step - (SecondsPerDay * Math.Round(step / SecondsPerDay)) : step;
    }

    private static TimeCell? FromPlain(ReadOnlySpan<char> plain)
    {
        if (
            !decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
            || Math.Abs(value) > Largest
        )
        {
            return null;
        }

        int exponentAt = plain.IndexOfAny('e', 'E');
        ReadOnlySpan<char> mantissa = exponentAt < 0 ? plain : plain[..exponentAt];
        int decimals = mantissa.Contains('.') ? mantissa.Length - 1 - mantissa.IndexOf('.') : 0;
        int exponent =
            exponentAt >= 0 && int.TryParse(plain[(exponentAt + 1)..], CultureInfo.InvariantCulture, out int given)
                ? Math.Clamp(given, -99, 99)
                : 0;
        ReadOnlySpan<char> significant = mantissa.TrimStart("+-0.");
        return new TimeCell(value, exponent - decimals, significant.Length - significant.Count('.'), TimeKind.Number);
    }
}
