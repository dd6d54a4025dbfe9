namespace EdgeFreqDetect.Signals.Timing;

/// <summary>The one rate that fits timestamps best, by least squares, with one slope for all stretches between gaps.</summary>
/// <param name="RateHz">NaN if the stamps do not rise.</param>
/// <param name="Rows">How many stamps there are.</param>
/// <param name="Gaps">How many gaps.</param>
/// <param name="MeanStamp">Of the last stretch.</param>
internal readonly record struct RateFit(double RateHz, long Rows, long Gaps, double MeanStamp)
{
    /// <summary>How far off the rate may be, as a share of it, for the stamps' rounding.</summary>
    public double Doubt { get; private init; }

    /// <summary>
    /// For stamps that many rows share. Those rows say little, but the first row of each new stamp is timed to within a
    /// period. The rate is NaN unless there are two such rows with no gap between them.
    /// </summary>
    public static RateFit OfChanges(IEnumerable<double> stamps, Func<double, double, bool> isGap)
    {
        var line = new Line();
        (long Row, double Stamp)? change = null;
        (double Least, double Most) periods = (double.MaxValue, 0);
        double previous = double.NaN;
        double step = 0;
        long rows = 0;
        long gaps = 0;
        long timedRows = 0;
        foreach (double stamp in stamps)
        {
            if (rows > 0 && isGap(previous, stamp))
            {
                gaps++;
                change = null;
                line.StartStretch();
            }
            else if (stamp > previous)
            {
                if (change is { } earlier)
                {
                    step = stamp - earlier.Stamp;
                    double period = step / (rows - earlier.Row);
                    periods = (Math.Min(periods.Least, period), Math.Max(periods.Most, period));
                    timedRows += rows - earlier.Row;
                }

                change = (rows, stamp);
                line.Add(rows, stamp);
            }

            rows++;
            previous = stamp;
        }

        // If some stamps have many more rows than others, rows were lost or stamped late, and that is doubt too.
        double unevenRows = Math.Max(1, (step / periods.Least) - (step / periods.Most));
        return line.ToFit(rows, gaps, doubt: (1 + gaps) * unevenRows / timedRows);
    }

    /// <param name="stamps">In seconds.</param>
    /// <param name="resolutionAt">The step to which a stamp of this size was rounded.</param>
    /// <param name="isGap">Whether a gap lies between a stamp and the next.</param>
    public static RateFit Of(
        IEnumerable<double> stamps,
        Func<double, double> resolutionAt,
        Func<double, double, bool> isGap
    )
    {
        var line = new Line();
        double previous = 0;
        double resolution = 0;
        long rows = 0;
        long gaps = 0;
        foreach (double stamp in stamps)
        {
            if (rows > 0 && isGap(previous, stamp))
            {
                gaps++;
                line.StartStretch();
            }

            line.Add(rows++, stamp);
            resolution = Math.Max(resolution, resolutionAt(stamp));
            previous = stamp;
        }

        return line.ToFit(rows, gaps, doubt: line.RateHz * resolution / Math.Sqrt(line.Spread));
    }

    // Welford's update, for the rows' numbers against their stamps.
    private sealed class Line
    {
        private long _points;
        private double _meanRow;
        private double _meanStamp;
        private double _covariance;

        public double Spread { get; private set; }

        public double RateHz => _covariance > 0 ? Spread / _covariance : double.NaN;

        public void StartStretch() => _points = 0;

        public void Add(long row, double stamp)
        {
            double fromMean = row - _meanRow;
            _points++;
            _meanRow += fromMean / _points;
            _meanStamp = _points == 1 ? stamp : _meanStamp + ((stamp - _meanStamp) / _points);
            Spread += fromMean * (row - _meanRow);
            _covariance += fromMean * (stamp - _meanStamp);
        }

        public RateFit ToFit(long rows, long gaps, double doubt)
        {
            // Recorders run at whole rates, so one that the stamps cannot tell from the fit is the better guess.
            bool isWhole = Math.Abs(Math.Round(RateHz) - RateHz) <= (doubt + 1e-9) * RateHz && RateHz >= 1;
            return new RateFit(isWhole ? Math.Round(RateHz) : RateHz, rows, gaps, _meanStamp) { Doubt = doubt };
        }
    }
}
