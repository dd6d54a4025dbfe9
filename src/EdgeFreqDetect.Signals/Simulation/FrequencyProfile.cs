namespace EdgeFreqDetect.Signals.Simulation;

/// <summary>
/// A deviation that is linear between points, and its integral in closed form: exact at any rate and for any length.
/// </summary>
internal sealed class FrequencyProfile
{
    private readonly int _count;
    private readonly Func<int, FrequencyPoint> _pointAt;
    private int _cursor;
    private FrequencyPoint _from;
    private FrequencyPoint _to;
    private double _slipAtFrom;

    public FrequencyProfile(IReadOnlyList<FrequencyPoint> points)
        : this(points.Count, index => points[index]) { }

    /// <summary>It asks only for the points round the instant in hand, so there may be any number.</summary>
    public FrequencyProfile(int count, Func<int, FrequencyPoint> pointAt)
    {
        (_count, _pointAt) = (count, pointAt);
        MoveTo(0);
    }

    public IEnumerable<double> DeviationsHz => Enumerable.Range(0, _count).Select(index => _pointAt(index).DeviationHz);

    private double SlipToNext => (_from.DeviationHz + _to.DeviationHz) / 2 * (_to.Seconds - _from.Seconds);

    /// <summary>The sum of two profiles. It keeps their steps.</summary>
    public static FrequencyPoint[] Sum(IReadOnlyList<FrequencyPoint> a, IReadOnlyList<FrequencyPoint> b)
    {
        FrequencyProfile first = new(a),
            second = new(b);
        return
        [
            .. a.Concat(b)
                .Select(point => point.Seconds)
                .Distinct()
                .Order()
                .SelectMany(seconds =>
                    (FrequencyPoint[])
                        [
                            new(
                                seconds,
                                first.DeviationHz(double.BitDecrement(seconds))
                                    + second.DeviationHz(double.BitDecrement(seconds))
                            ),
                            new(seconds, first.DeviationHz(seconds) + second.DeviationHz(seconds)),
                        ]
                ),
        ];
    }

    public double DeviationHz(double seconds)
    {
        Seek(seconds);
        double rampHzPerSecond =
            _to.Seconds > _from.Seconds ? (_to.DeviationHz - _from.DeviationHz) / (_to.Seconds - _from.Seconds) : 0;
        return _from.DeviationHz + (rampHzPerSecond * (seconds - _from.Seconds));
    }

    public double SlipTurns(double seconds)
    {
        double nowHz = DeviationHz(seconds);
        return _slipAtFrom + ((seconds - _from.Seconds) * (_from.DeviationHz + nowHz) / 2);
    }

    // Moves to the last point at or before an instant.
    private void Seek(double seconds)
    {
        while (_cursor > 0 && _from.Seconds > seconds)
        {
            MoveTo(_cursor - 1);
            _slipAtFrom -= SlipToNext;
        }

        while (_cursor + 1 < _count && _to.Seconds <= seconds)
        {
            _slipAtFrom += SlipToNext;
            MoveTo(_cursor + 1);
        }
    }

    private void MoveTo(int cursor) =>
        (_cursor, _from, _to) = (cursor, _pointAt(cursor), _pointAt(Math.Min(cursor + 1, _count - 1)));
}
