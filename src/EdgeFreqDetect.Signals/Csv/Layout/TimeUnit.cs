using EdgeFreqDetect.Signals.Csv.Values;

namespace EdgeFreqDetect.Signals.Csv.Layout;

/// <summary>The unit of a time column.</summary>
/// <param name="Seconds">Its length.</param>
/// <param name="IsKnown">False if nothing says what it is, and seconds are assumed.</param>
internal sealed record TimeUnit(double Seconds, bool IsKnown)
{
    private static readonly (double Seconds, string Name)[] EpochUnits =
    [
        (1, "seconds"),
        (1e-3, "milliseconds"),
        (1e-6, "microseconds"),
        (1e-9, "nanoseconds"),
    ];

    /// <summary>What the user should be told, if the unit was found from the size of the numbers.</summary>
    public string? Note { get; init; }

    /// <summary>Whether the numbers would fit a spreadsheet's count of days as well as they do seconds.</summary>
    public bool MayBeDays { get; init; }

    public static TimeUnit Of(CsvColumn time, TimeColumns columns)
    {
        if (columns.KindOf(time) != TimeKind.Number)
        {
            return new TimeUnit(1, IsKnown: true);
        }

        if (TimeColumns.SecondsPerUnitOf(time) is { } stated)
        {
            return new TimeUnit(stated, IsKnown: true);
        }

        // From 2001 to 2096.
        double first = (double)columns.TimesOf(time).First().Value;
        foreach ((double seconds, string name) in EpochUnits.Where(unit => first * unit.Seconds is >= 1e9 and < 4e9))
        {
            return new TimeUnit(seconds, IsKnown: true)
            {
                Note = seconds == 1 ? null : $"the times are taken as {name} since 1970",
            };
        }

        // From 1982 to 2091 as spreadsheets count, and from 1998 to 2053 as MATLAB does.
        bool fitsDays = first is (>= 30_000 and < 70_000) or (>= 730_000 and < 750_000);
        return new TimeUnit(1, IsKnown: false) { MayBeDays = fitsDays };
    }
}
