namespace EdgeFreqDetect.Results;

/// <summary>Gathers readings into 0.1 s means that are aligned to UTC, and gives them out by the second. Not thread-safe.</summary>
public sealed class TenthGatherer(double nominalHz, Action<SecondOfMeans> take)
{
    private const long TicksPerTenth = TimeSpan.TicksPerSecond / SecondOfMeans.Tenths;

    private readonly ReadingTally[] _tenths = new ReadingTally[SecondOfMeans.Tenths];
    private long? _second;

    /// <param name="reading">Measured or not.</param>
    /// <param name="utc">The time of its newest sample.</param>
    public void Add(in Reading reading, DateTimeOffset utc)
    {
        DateTimeOffset centre = utc.AddSeconds(reading.CenterSeconds - reading.TimeSeconds);
        long second = centre.ToUnixTimeSeconds();

        // In interference the window grows, and its centre can fall back into a second that has been given out.
        if (second == _second - 1)
        {
            return;
        }

        if (_second is { } ended && ended != second)
        {
            take(Close(ended));
        }

        _second = second;
        _tenths[centre.UtcTicks / TicksPerTenth % SecondOfMeans.Tenths].Add(reading);
    }

    private SecondOfMeans Close(long second)
    {
        // There is a reading in each cycle. With under half of them, a mean would not stand for its tenth.
        double least = nominalHz / SecondOfMeans.Tenths / 2;
        var means = new SecondOfMeans(second, new double[_tenths.Length], new double[_tenths.Length]);
        for (int at = 0; at < _tenths.Length; at++)
        {
            bool isMeasured = _tenths[at].Measured >= least;
            means.FrequencyHz[at] = isMeasured ? _tenths[at].MeanHz : double.NaN;
            means.SigmaHz[at] = isMeasured ? _tenths[at].MeanSigmaHz : double.NaN;
        }

        Array.Clear(_tenths);
        return means;
    }
}
