namespace EdgeFreqDetect.Signals.Timing;

/// <summary>
/// Times rows by their timestamps. Timestamps are rounded, and the rounding would read as phase noise. So where one
/// rate explains them all, apart from gaps, that rate is used in their place.
/// </summary>
internal sealed class StampClock : IRowClock
{
    private const int OpeningRows = 2000;
    private const double GapPeriods = 1.5;
    private const double MaxGapShare = 0.05;

    // Stamps that nearly all step by the same amount are not rounded, so an odd step is a missing row.
    private const double ExactShare = 0.99;

    // Uneven stamps are fine enough to follow if they are rounded to less than this share of a period, or to less than
    // a third of a degree of the mains.
    private const double MaxRoughness = 0.1;
    private const double HarmlessRoundingSeconds = 20e-6;

    // With five rows to a stamp, a fit to all the rows is biased by the first and last stamps, which have fewer.
    private const double MinShareOfRepeats = 0.8;

    // A gap shorter than this is bridged, so it must be a whole number of periods.
    private const double ShortGapSeconds = 0.01;

    private readonly Stamps _stamps;
    private readonly Func<double, double> _resolutionAt;
    private readonly double _usualPeriod;

    /// <exception cref="InvalidDataException">The stamps do not advance.</exception>
    public StampClock(Stamps stamps)
    {
        _stamps = stamps;
        double[] opening = [.. stamps.Seconds.Take(OpeningRows)];
        double[] steps = [.. opening.Zip(opening.Skip(1), (a, b) => b - a).Order()];
        double median = steps.ElementAtOrDefault(steps.Length / 2);
        double lastStamp = opening.LastOrDefault();
        bool isExact =
            median > 0
            && !steps.Contains(0)
            && steps.Count(step => Math.Abs(step - median) < 1e-6 * median) >= ExactShare * steps.Length;
        _resolutionAt =
            isExact && stamps.ResolutionAt(lastStamp) > MaxRoughness * median ? _ => 0 : stamps.ResolutionAt;

        double resolution = _resolutionAt(lastStamp);
        double longestUsual = (GapPeriods * median) + (1.01 * resolution);
        _usualPeriod = steps.Where(step => step >= 0 && step <= longestUsual).DefaultIfEmpty().Average();
        if (!(_usualPeriod > 0))
        {
            throw new InvalidDataException("the times do not advance; give RecordingOptions.RateHz");
        }

        HasSharedStamps = steps.Count(step => step == 0) >= MinShareOfRepeats * steps.Length;
        RateFit fit = HasSharedStamps
            ? RateFit.OfChanges(stamps.Seconds, IsGap)
            : RateFit.Of(stamps.Seconds, _resolutionAt, IsGap);
        bool hasOneRate = fit.RateHz > 0 && fit.Gaps <= 1 + (MaxGapShare * fit.Rows) && Explains(fit.RateHz);
        RateHz = hasOneRate ? fit.RateHz : null;
        Doubt = hasOneRate && !isExact ? fit.Doubt : 0;
        HasGaps = fit.Gaps > 0;
        IsCoarse = !hasOneRate && resolution > Math.Max(MaxRoughness * _usualPeriod, HarmlessRoundingSeconds);
    }

    /// <summary>Null if the rate varies, and the stamps are used as they are.</summary>
    public double? RateHz { get; }

    public bool HasFreeSteps => RateHz is null;

    public bool HasGaps { get; }

    /// <summary>Whether most rows have the same stamp as the row before.</summary>
    public bool HasSharedStamps { get; }

    /// <summary>How far off the rate may be, as a share of it.</summary>
    public double Doubt { get; }

    /// <summary>Whether the stamps are used as they are, though they may be too coarsely rounded for that.</summary>
    public bool IsCoarse { get; }

    public Func<IRows, double> Start()
    {
        Func<IRows, double> stampOf = _stamps.Start();
        double previous = double.NaN;
        double seconds = 0;
        return rows =>
        {
            double stamp = stampOf(rows);
            if (!double.IsNaN(stamp))
            {
                seconds += double.IsNaN(previous) ? 0 : Interval(previous, stamp);
                previous = stamp;
            }

            return seconds;
        };
    }

    private double Interval(double previous, double stamp)
    {
        if (RateHz is { } rateHz && !IsGap(previous, stamp))
        {
            return 1 / rateHz;
        }

        // Where time runs backward, all that is known is that there is a gap.
        return stamp >= previous ? stamp - previous : 2 * _usualPeriod;
    }

    private bool IsGap(double previous, double stamp) =>
        !(stamp >= previous && stamp - previous <= (GapPeriods * _usualPeriod) + _resolutionAt(stamp))
        || (stamp == previous && _resolutionAt(stamp) < _usualPeriod / 2);

    private bool Explains(double rateHz)
    {
        double previous = double.NaN;
        double start = 0;
        long inStretch = 0;
        foreach (double stamp in _stamps.Seconds)
        {
            bool isGap = IsGap(previous, stamp);
            (start, inStretch) = isGap ? (stamp, 0) : (start, inStretch + 1);

            double step = stamp - previous;
            double wholeSteps = Math.Max(1, Math.Round(step * rateHz)) / rateHz;
            double misfit =
                isGap && step is >= 0 and < ShortGapSeconds ? step - wholeSteps : stamp - start - (inStretch / rateHz);
            if (Math.Abs(misfit) > _resolutionAt(stamp) + _resolutionAt(start) + (1e-3 / rateHz))
            {
                return false;
            }

            previous = stamp;
        }

        return true;
    }
}
