using System.ComponentModel;

namespace EdgeFreqDetect.Devices.Linux;

/// <summary>What Linux knows of the time of day from chrony, ntpd or systemd-timesyncd. Reading it needs no privilege.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class KernelTime
{
    // struct timex takes 26 words on a 64-bit system. With its first word 0, nothing is changed.
    private const int Words = 26;
    private const int MaxErrorWord = 3;
    private const int EstimatedErrorWord = 4;
    private const int StatusWord = 5;

    // STA_PLL and STA_PPSTIME: the kernel steers the clock, by a daemon's offsets or by a pulse per second.
    private const long SteersByOffsets = 0x1;
    private const long SteersByPulse = 0x4;

    // What one exchange with a distant server, unfiltered, is taken to be good for.
    private const double SingleExchangeSeconds = 0.01;

    // The maximum error stops here when nothing keeps the time. The kernel's own flag will not do: chrony may leave it set.
    private const long UnsynchronisedMicroseconds = 16_000_000;

    /// <summary>The estimated error of the time of day, or null if it is not synchronised or cannot be asked.</summary>
    public static double? ErrorSeconds()
    {
        Span<long> timex = stackalloc long[Words];
        timex.Clear();
        bool isKnown = OperatingSystem.IsLinux() && Environment.Is64BitProcess && LibC.AdjustTime(timex) >= 0;
        return isKnown ? ErrorSeconds(timex[MaxErrorWord], timex[EstimatedErrorWord], timex[StatusWord]) : null;
    }

    internal static double? ErrorSeconds(long maxMicroseconds, long estimatedMicroseconds, long status)
    {
        if (maxMicroseconds >= UnsynchronisedMicroseconds)
        {
            return null;
        }

        // systemd-timesyncd estimates nothing, and sets both errors to 0 at each poll. The kernel then adds 500 µs a
        // second to the maximum. chrony can round down to 0 too, but it steers the clock itself.
        bool hasNoEstimate =
            estimatedMicroseconds <= 0 && (status & (SteersByOffsets | SteersByPulse)) == SteersByOffsets;
        return hasNoEstimate
            ? SingleExchangeSeconds + (maxMicroseconds * 1e-6)
            : Math.Max(estimatedMicroseconds, 1) * 1e-6;
    }
}
