using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace EdgeFreqDetect.Node.Journal;

/// <summary>
/// Locks the data directory, and keeps the last event number in case the journal cannot, or is damaged. It is
/// overwritten in place, which still works on a full disk.
/// </summary>
public sealed class SequenceFile : IDisposable
{
    public const string InUse = "another edgefreq is using this directory";

    private const int Digits = 20;

    private readonly SafeFileHandle _file;

    public SequenceFile(string directory)
    {
        Directory.CreateDirectory(directory);
        WasThere = File.Exists(PathIn(directory));
        _file = File.OpenHandle(PathIn(directory), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        Span<byte> text = stackalloc byte[Digits];
        bool isWhole = RandomAccess.Read(_file, text, 0) == Digits;
        if (isWhole && long.TryParse(text, NumberStyles.None, null, out long seq) && seq < JournalEntry.MaxSeq)
        {
            LastSeq = seq;
        }
        else
        {
            TryStore(0, isDurable: true);
        }
    }

    /// <summary>The number that the file held when it was opened, if any. The first releases mostly left it at 0.</summary>
    public long? LastSeq { get; }

    public bool WasThere { get; }

    public static string PathIn(string directory) => Path.Combine(directory, "seq");

    /// <summary>
    /// Whether opening failed on another process's lock: EAGAIN on Linux and macOS, or Windows' sharing violation.
    /// </summary>
    public static bool IsLocked(Exception failure) =>
        failure is IOException { HResult: 11 or 35 or unchecked((int)0x80070020) };

    /// <summary>Whether a node is running on a directory.</summary>
    public static bool IsHeld(string directory)
    {
        try
        {
            File.OpenHandle(PathIn(directory), share: FileShare.None).Dispose();
            return false;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return IsLocked(failure);
        }
    }

    public bool TryStore(long seq, bool isDurable)
    {
        try
        {
            RandomAccess.Write(
                _file,
                Encoding.ASCII.GetBytes(seq.ToString($"D{Digits}", CultureInfo.InvariantCulture)),
                0
            );
            if (isDurable)
            {
                RandomAccess.FlushToDisk(_file);
            }

            return true;
        }
        catch (Exception failure) when (failure is IOException or ArgumentOutOfRangeException)
        {
            return false;
        }
    }

    public void Dispose() => _file.Dispose();
}
