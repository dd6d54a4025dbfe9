namespace EdgeFreqDetect.Node.Storage;

/// <summary>Gathers readings into means that are aligned to the clock. Not thread-safe.</summary>
public sealed class MeanGatherer(double nominalHz, Func<bool> isSynchronised, Action<TenSecondMean> take)
{
    private ReadingTally _readings;
    private long _normalReadings;
    private long _slot;

    /// <param name="reading">Measured or not.</param>
    /// <param name="utc">The time of its newest sample.</param>
    public void Add(in Reading reading, DateTimeOffset utc)
    {
        long slot = TenSecondMean.SlotOf(utc.AddSeconds(reading.CenterSeconds - reading.TimeSeconds));
        if (slot != _slot)
        {
            Close();
            _slot = slot;
        }

        _readings.Add(reading);
        _normalReadings += reading.State == GridState.Normal ? 1 : 0;
    }

    /// <summary>Gives out the mean that is under way, as far as it has come.</summary>
    public void Close()
    {
        if (_readings.Count == 0)
        {
            return;
        }

        // The sample clock and the time of day differ a little, so a whole slot can have a reading more or less.
        double expected = TenSecondMean.Seconds * nominalHz;
        double whole = _readings.Count >= expected - 1.5 ? _readings.Count : expected;
        take(
            new TenSecondMean(_slot, nominalHz)
            {
                MeanHz = _readings.MeanHz,
                MinHz = _readings.MinHz,
                MaxHz = _readings.MaxHz,
                MeasuredShare = _readings.Measured / whole,
                NormalShare = _normalReadings / whole,
                IsSynchronised = isSynchronised(),
            }
        );
        _readings = default;
        _normalReadings = 0;
    }
}
