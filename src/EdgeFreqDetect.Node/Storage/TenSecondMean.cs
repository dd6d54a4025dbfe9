namespace EdgeFreqDetect.Node.Storage;

/// <summary>The frequency over ten seconds of the clock. Frequencies are NaN if nothing was measured.</summary>
/// <param name="Slot">Which ten seconds since 1970, in UTC.</param>
/// <param name="NominalHz">The node's, at the time.</param>
public readonly record struct TenSecondMean(long Slot, double NominalHz)
{
    public const int Seconds = 10;
    public const int SlotsPerDay = 86_400 / Seconds;

    public double MeanHz { get; init; } = double.NaN;

    public double MinHz { get; init; } = double.NaN;

    public double MaxHz { get; init; } = double.NaN;

    /// <summary>The share of the ten seconds that was measured.</summary>
    public double MeasuredShare { get; init; }

    /// <summary>The share that was measured with no excursion open.</summary>
    public double NormalShare { get; init; }

    /// <summary>Whether the time of day was synchronised.</summary>
    public bool IsSynchronised { get; init; }

    public long Day => Slot / SlotsPerDay;

    /// <summary>A clock that stands before 1970 is wrong, and its means go into the first slot.</summary>
    public static long SlotOf(DateTimeOffset utc) => Math.Max(0, utc.ToUnixTimeSeconds() / Seconds);

    public static DateTime StartOf(long slot) => DateTime.UnixEpoch.AddSeconds(slot * Seconds);

    /// <summary>
    /// A restart, or a clock that was set back, gives a slot two means. The one that is surer of its time counts, then
    /// the fuller, and then the earlier.
    /// </summary>
    public bool Outranks(in TenSecondMean earlier) =>
        (MeasuredShare > 0, IsSynchronised, MeasuredShare).CompareTo(
            (earlier.MeasuredShare > 0, earlier.IsSynchronised, earlier.MeasuredShare)
        ) > 0;
}
