using System.ComponentModel;

namespace EdgeFreqDetect.Devices.Linux;

/// <summary>Linux's real-time scheduling, without which a busy system loses samples.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class RealTime
{
    // Just under the kernel's interrupt and SPI threads, at 50, on which sampling depends.
    private const int Priority = 49;

    /// <summary>
    /// Puts the calling thread ahead of all ordinary ones. .NET's thread priorities do nothing on Linux.
    /// </summary>
    public static bool TryRaiseThisThread() =>
        OperatingSystem.IsLinux() && LibC.SetScheduler(0, LibC.FifoScheduling, Priority) == 0;
}
