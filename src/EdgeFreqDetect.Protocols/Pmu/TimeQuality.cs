namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>What a frame says about its time stamp.</summary>
/// <param name="Code">The time quality byte of every frame.</param>
/// <param name="StatusBits">Bits 13 and 8 to 4 of a data frame's STAT.</param>
public readonly record struct TimeQuality(byte Code, int StatusBits)
{
    // At 60 Hz this much alone uses up the 1% of total vector error.
    private const double MaxSynchronisedSeconds = 26e-6;

    // The kernel's estimate sees neither an uneven network path nor the delay of an interrupt.
    private const double BestNtpSeconds = 10e-3;
    private const double BestPreciseSeconds = 10e-6;

    private const int NotSynchronised = 1 << 13;
    private const byte Locked = 0;
    private const byte Failed = 15;

    public static TimeQuality Unknown => Of(null, isPrecise: false, double.PositiveInfinity);

    public bool IsSynchronised => (StatusBits & NotSynchronised) == 0;

    /// <param name="errorSeconds">The estimated error of the time of day. Null if nothing sets the clock.</param>
    /// <param name="isPrecise">Whether it is set by something better than NTP.</param>
    /// <param name="unlockedSeconds">How long ago it was last synchronised.</param>
    public static TimeQuality Of(double? errorSeconds, bool isPrecise, double unlockedSeconds)
    {
        double error = Math.Max(errorSeconds ?? double.MaxValue, isPrecise ? BestPreciseSeconds : BestNtpSeconds);

        // Both codes count powers of ten: 3 is within 10 µs in STAT, and so is 5 in the byte.
        int exponent = (int)Math.Ceiling(Math.Log10(error) - 1e-9);
        int errorBits = Math.Min(exponent + 8, 7) << 6;
        if (error <= MaxSynchronisedSeconds)
        {
            return new TimeQuality(Locked, errorBits);
        }

        int unlocked = unlockedSeconds switch
        {
            < 10 => 0,
            < 100 => 1,
            < 1000 => 2,
            _ => 3,
        };
        return new TimeQuality(
            exponent > 1 ? Failed : (byte)(exponent + 10),
            NotSynchronised | errorBits | (unlocked << 4)
        );
    }
}
