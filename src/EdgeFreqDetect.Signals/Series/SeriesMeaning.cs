using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Csv.Layout;

namespace EdgeFreqDetect.Signals.Series;

/// <summary>What a series' numbers stand for.</summary>
/// <param name="HertzPerUnit">Their unit.</param>
/// <param name="IsDeviation">Whether they count from a nominal frequency.</param>
/// <param name="BaseHz">That frequency, if the file gives it.</param>
internal sealed partial record SeriesMeaning(double HertzPerUnit, bool IsDeviation, double? BaseHz)
{
    // No grid runs as slowly as this, and none strays as far.
    private const double MaxDeviationHz = 5;

    // Most of a series of frequencies lies within this share of its median. Deviations scatter more widely.
    private const double MaxScatter = 0.2;
    private const double Most = 0.9;

    /// <summary>The median, in hertz.</summary>
    public double UsualHz { get; private init; }

    /// <summary>A leap this far is no grid's doing, but a meter's mark for an error, or a slip in the file.</summary>
    public double WildHz => MaxScatter * (IsDeviation ? 50 : UsualHz);

    /// <param name="layout">The table's.</param>
    /// <param name="signal">An index into its signals.</param>
    /// <param name="values">A fair sample of that column.</param>
    /// <param name="nominalHz">The user's, which values per unit need.</param>
    public static SeriesMeaning Of(TableLayout layout, int signal, IEnumerable<double> values, double? nominalHz)
    {
        double[] sorted = [.. values.Where(value => value != 0).Order()];
        double median = sorted.ElementAtOrDefault(sorted.Length / 2);
        SeriesMeaning meaning = Find(layout, layout.Signals[signal], sorted, median, nominalHz);
        return meaning with { UsualHz = meaning.HzOf(median) };
    }

    /// <summary>Meters write 0 when they have no voltage to measure.</summary>
    public bool IsMeasured(double value) => IsDeviation ? double.IsFinite(value) : value > 0;

    public double HzOf(double value) => (BaseHz ?? 0) + (value * HertzPerUnit);

    private static SeriesMeaning Find(
        TableLayout layout,
        CsvColumn column,
        double[] sorted,
        double median,
        double? nominalHz
    )
    {
        // Published research recordings head millihertz from 50 Hz "f50_DE", beside a quality flag "QI_DE".
        bool isOfDatabase =
            DatabaseName().IsMatch(column.Name) && layout.Signals.Any(other => other.Name == "QI" + column.Name[3..]);
        double? hertzPerUnit = SeriesColumn.HertzPerUnit(column) ?? (isOfDatabase ? 1e-3 : null);
        if (SeriesColumn.IsPerUnit(column))
        {
            hertzPerUnit = nominalHz
                ?? throw new InvalidDataException(
                    "the series is per unit, so it needs a nominal frequency; give --nominal"
                );
        }

        if (hertzPerUnit is { } scale && Math.Abs(median * scale) < MaxDeviationHz && sorted.Length > 0)
        {
            Match nominal = NominalInName().Match(column.Name);
            return new SeriesMeaning(
                scale,
                IsDeviation: true,
                nominal.Success ? (nominal.Value == "50" ? 50 : 60) : null
            );
        }

        bool isSteady = sorted.Count(value => Math.Abs(value - median) <= MaxScatter * median) >= Most * sorted.Length;
        bool isPlausible = median * (hertzPerUnit ?? 1) is 0 or (>= MaxDeviationHz and < 1000);
        return isSteady && isPlausible && !SeriesColumn.IsDeviation(column)
            ? new SeriesMeaning(hertzPerUnit ?? 1, IsDeviation: false, BaseHz: null)
            : throw new InvalidDataException(
                $"the series is ambiguous: its values, of about {median:g5}, may be deviations, or in another unit; "
                    + "head the column 'frequency (Hz)', 'frequency (mHz)', 'deviation (Hz)' or 'deviation (mHz)'"
            );
    }

    [GeneratedRegex("^f[56]0_")]
    private static partial Regex DatabaseName();

    [GeneratedRegex("(?<![0-9])[56]0(?![0-9])")]
    private static partial Regex NominalInName();
}
