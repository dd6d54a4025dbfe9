using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Signals.Timing;

/// <summary>What a pass over a recording's row times finds, and the grid that suits them.</summary>
internal sealed class RowTiming
{
    // Rates are sorted into bins a quarter of an octave wide.
    private const double BinsPerOctave = 4;

    // Fewer intervals than this at one rate are gaps, not a stretch of samples.
    private const int MinRows = 24;

    // Keeps a short burst at a very high rate from multiplying the work for all the rest.
    private const double MaxUpsampling = 16;

    // A kink is a step that differs from the one before it by this ratio. Longer steps than these are holes.
    private const double KinkRatio = 1.02;
    private const double LongestStepSeconds = 0.005;

    // A sinc needs even steps, but is the more exact where samples are sparse. There it is kept if kinks are rare.
    private const double DenseSamplesPerCycle = 15;
    private const double RareKinkShare = 0.02;

    private readonly Dictionary<int, (long Rows, double Seconds)> _bins = [];
    private readonly IRowClock _clock;
    private readonly long _kinks;

    public RowTiming(IRows rows, IRowClock clock)
    {
        _clock = clock;
        var timed = new TimedRows(rows, clock, []);
        double previousStep = double.NaN;
        for (; timed.TryRead([], out double seconds); Rows++)
        {
            double step = Rows == 0 ? double.NaN : seconds - Seconds;
            if (step > 0)
            {
                int bin = (int)Math.Round(BinsPerOctave * Math.Log2(step * 1200));
                (long count, double total) = _bins.GetValueOrDefault(bin);
                _bins[bin] = (count + 1, total + step);
            }

            _kinks += clock.HasFreeSteps && IsKink(previousStep, step) ? 1 : 0;
            (previousStep, Seconds) = (step, seconds);
        }

        UsualRateHz = clock.RateHz ?? FindUsualRateHz();
        Seconds += Rows > 0 ? 1 / UsualRateHz : 0;
    }

    public long Rows { get; }

    public double Seconds { get; }

    /// <summary>The commonest rate, or the mean one if the steps are uneven.</summary>
    public double UsualRateHz { get; }

    public EvenSamples Grid(IRows rows, IReadOnlyList<int> channels, double nominalHz)
    {
        var timed = new TimedRows(rows, _clock, channels);
        double lowestHz = DetectorSettings.MinSamplesPerCycle * nominalHz;
        if (_clock.RateHz >= lowestHz * (1 - 1e-9))
        {
            return new RowGrid(timed, _clock.RateHz.Value, interpolated: null);
        }

        if (_kinks > (UsualRateHz >= DenseSamplesPerCycle * nominalHz ? 0 : RareKinkShare * Rows))
        {
            return new UnevenGrid(timed, nominalHz, UsualRateHz);
        }

        // At least as fast as the rows, so nothing aliases, and a rate that the detector takes as it is.
        double fastestHz = _bins.Values.Where(bin => bin.Rows >= MinRows).Select(RateOf).Append(UsualRateHz).Max();
        double neededHz = Math.Max(lowestHz, Math.Min(fastestHz, MaxUpsampling * Math.Max(lowestHz, UsualRateHz)));

        // A recorder that tracks the grid at 8 samples a cycle falls a little short of that at times.
        double gridHz = 4 * nominalHz * Math.Ceiling((neededHz / (4 * nominalHz)) - 0.05);
        return new RowGrid(timed, gridHz, (UsualRateHz, 0.95 * lowestHz));
    }

    /// <summary>A channel's first state is no change.</summary>
    public IEnumerable<StatusChange> StatusChanges(IRows rows, int channels)
    {
        var timed = new TimedRows(rows, _clock, []);
        bool?[] before = new bool?[channels];
        bool?[] now = new bool?[channels];
        while (channels > 0 && timed.TryRead([], out double seconds))
        {
            rows.ReadStatus(now);
            for (int channel = 0; channel < channels; channel++)
            {
                if (before[channel] is { } was && now[channel] != was)
                {
                    yield return new StatusChange(seconds, channel, IsOn: !was);
                }

                before[channel] = now[channel];
            }
        }
    }

    private static double RateOf((long Rows, double Seconds) bin) => bin.Rows / bin.Seconds;

    private static bool IsKink(double previousStep, double step)
    {
        double longer = Math.Max(previousStep, step);
        return longer <= LongestStepSeconds && longer > KinkRatio * Math.Min(previousStep, step);
    }

    private double FindUsualRateHz()
    {
        if (_kinks > 0)
        {
            (long Rows, double Seconds)[] dense = [.. _bins.Values.Where(bin => RateOf(bin) * LongestStepSeconds > 1)];
            if (2 * dense.Sum(bin => bin.Rows) > Rows)
            {
                return dense.Sum(bin => bin.Rows) / dense.Sum(bin => bin.Seconds);
            }
        }

        return _bins.Count == 0 ? 1 : RateOf(_bins.Values.MaxBy(bin => bin.Rows));
    }
}
