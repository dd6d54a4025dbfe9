using EdgeFreqDetect.Signals.Csv.Layout;
using EdgeFreqDetect.Signals.Timing;

namespace EdgeFreqDetect.Signals.Csv;

/// <summary>Chooses a table's clock: the user's rate, its time column, or a rate among its settings.</summary>
internal sealed class CsvTime
{
    // Half a millihertz at 50 Hz.
    private const double NegligibleShare = 1e-5;

    // No writer keeps more digits than a double has.
    private const int MaxDigits = 16;

    private readonly CsvTable _table;

    public CsvTime(CsvTable table, double? givenRateHz)
    {
        _table = table;
        StatedRate? stated = table.Layout.StatedRate;
        if (table.Layout.IsNewestFirst)
        {
            throw new InvalidDataException(
                "its times run backward; sort the rows oldest first, or see 'edgefreq generate' for a frequency series"
            );
        }

        if (givenRateHz is { } rateHz)
        {
            Clock = new EvenClock(rateHz);
        }
        else if (table.Layout.Time is { } time)
        {
            Clock = ByColumn(time, stated);
        }
        else
        {
            Clock = BySetting(
                stated
                    ?? throw new InvalidDataException(
                        "the table has no time column, or its times stand still; give RecordingOptions.RateHz"
                    )
            );
        }
    }

    public IRowClock Clock { get; }

    /// <summary>Whether the clock is the time column.</summary>
    public bool IsByColumn { get; private set; }

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    private EvenClock BySetting(StatedRate stated)
    {
        Notes.Add($"the rate of {stated.RateHz:0.###} samples a second is from the header's {stated.Setting}");
        if (stated.Doubt > NegligibleShare)
        {
            Warnings.Add(
                $"{stated.Setting} may be rounded, and the frequency off by up to {200 * stated.Doubt:g2}%; RecordingOptions.RateHz gives the exact rate"
            );
        }

        return new EvenClock(stated.RateHz);
    }

    private IRowClock ByColumn(TimeColumn time, StatedRate? stated)
    {
        (IRowClock Clock, string? Note) stamped;
        try
        {
            var stamps = new Stamps(() => _table.OpenRows(), time.Unit.Seconds, FindResolution());
            stamped = StampedTime.Settle(stamps, _table.Layout.Signals.Count);
        }
        catch (InvalidDataException failure) when (stated is not null)
        {
            Warnings.Add($"the time column was not used: {failure.Message.Split(';')[0]}");
            return BySetting(stated);
        }

        if (stated is not null && stamped.Clock.RateHz is { } rateHz)
        {
            // A column with no unit that counts the stated rate's milliseconds or microseconds agrees with it.
            double decades = Math.Log10(stated.RateHz / rateHz);
            if (!time.Unit.IsKnown && decades > 2 && Math.Abs(decades - Math.Round(decades)) < 0.01)
            {
                return BySetting(stated);
            }

            if (Math.Abs((stated.RateHz / rateHz) - 1) > (2 * stated.Doubt) + NegligibleShare)
            {
                Warnings.Add(
                    $"the header's {stated.Setting} gives {stated.RateHz:0.###} samples a second, but the times say {rateHz:0.###}; "
                        + "the times were used (RecordingOptions.RateHz overrides both)"
                );
            }
        }

        IsByColumn = true;
        Warnings.AddRange(StampedTime.DoubtOf(stamped.Clock) is { } doubt ? [doubt] : []);
        Notes.AddRange(((string?[])[time.Unit.Note, stamped.Note]).OfType<string>());
        return stamped.Clock;
    }

    // Times are rounded to so many decimals or to so many digits. Trailing zeros may be dropped, so the finest cell
    // tells which.
    private Func<double, double> FindResolution()
    {
        int lastDigit = 99;
        int digits = 1;
        double? first = null;
        CsvRows rows = _table.OpenRows();
        while (rows.MoveNext())
        {
            first ??= (double)rows.Time.Value;
            lastDigit = Math.Min(lastDigit, rows.Time.LastDigit);
            digits = Math.Clamp(rows.Time.Digits, digits, MaxDigits);
        }

        return elapsed =>
        {
            double firstDigit = Math.Floor(Math.Log10(Math.Abs(first.GetValueOrDefault() + elapsed)));
            return double.Exp10(Math.Max(lastDigit, firstDigit + 1 - digits));
        };
    }
}
