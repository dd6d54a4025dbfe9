using System.Runtime.InteropServices;

namespace EdgeFreqDetect.Node.Disk;

/// <summary>
/// Finds out whether a write would fail, without making one. The next event may be weeks away, and a write every few
/// seconds would wear the card out.
/// </summary>
internal static partial class DiskProbe
{
    private const long MinFreeBytes = 64 << 10;

    // W_OK of access(2).
    private const int MayWrite = 2;

    /// <summary>Makes the directory, if it is not there.</summary>
    /// <exception cref="IOException">It is full, read-only or no directory.</exception>
    /// <exception cref="UnauthorizedAccessException">This user cannot make it.</exception>
    public static void Check(string directory)
    {
        string path = Directory.CreateDirectory(directory).FullName;
        if (!OperatingSystem.IsWindows() && Access(path, MayWrite) != 0)
        {
            throw new IOException($"{path} cannot be written: {Marshal.GetLastPInvokeErrorMessage()}");
        }

        // A file system that has no fixed size says that it has none.
        if (new DriveInfo(path) is { AvailableFreeSpace: < MinFreeBytes, TotalSize: > 0 })
        {
            throw new IOException($"the disk of {path} is full");
        }
    }

    [LibraryImport("libc", EntryPoint = "access", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Access(string path, int mode);
}
