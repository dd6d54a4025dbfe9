using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Node.Disk;

/// <summary>
/// The captures on disk, under a quota. Other files in the folder are never counted, served or deleted. One thread saves
/// and tends, and any may look.
/// </summary>
/// <param name="dataDirectory">The folder is in it.</param>
/// <param name="quotaBytes">For all of them together.</param>
/// <param name="noteDamage">Told once of each file that is not a whole capture.</param>
public sealed partial class CaptureFolder(string dataDirectory, long quotaBytes, Action<string> noteDamage)
{
    private const long JournalReserveBytes = 1 << 20;

    // The header comes after a line for each channel.
    private const int HeadBytes = 8192;

    private readonly string _directory = DirectoryIn(dataDirectory);
    private Dictionary<long, StoredCapture>? _known;
    private volatile StoredCapture[] _gravest = [];

    /// <summary>The trips and the deepest excursions, which go last.</summary>
    public IReadOnlyList<StoredCapture> Gravest => _gravest;

    public static string NameOf(long seq) => $"event-{seq}.cff";

    /// <summary>The highest event number that has a capture, or 0.</summary>
    public static long HighestSeqIn(string dataDirectory) => SeqsIn(DirectoryIn(dataDirectory)).DefaultIfEmpty().Max();

    /// <summary>The file, if the name is that of a capture and it exists.</summary>
    public FileInfo? Find(string name) =>
        CaptureName().IsMatch(name)
        && new FileInfo(Path.Combine(_directory, name)) is { Exists: true, LinkTarget: null } file
            ? file
            : null;

    /// <summary>The first time, it also looks through what earlier runs have left.</summary>
    /// <exception cref="IOException">A write would fail now.</exception>
    public void Tend()
    {
        if (_known is null)
        {
            Survey();
        }

        DiskProbe.Check(_directory);
    }

    /// <summary>
    /// Saves a capture, and deletes those of least worth until all fit the quota and the disk. False if the quota has no
    /// room for it beside graver ones.
    /// </summary>
    /// <exception cref="IOException">The disk failed.</exception>
    public bool TrySave(StoredCapture capture, Action<Stream> write)
    {
        Directory.CreateDirectory(_directory);

        // One name for all, so that power cuts cannot leave a growing heap.
        var partial = new FileInfo(Path.Combine(_directory, "capture.partial"));
        try
        {
            capture = capture with { Bytes = WriteMakingRoom(partial, capture, write) };
            if (!TryFitQuota(capture))
            {
                return false;
            }

            // The journal shares the disk, and matters more than an old capture.
            while (new DriveInfo(_directory).AvailableFreeSpace < JournalReserveBytes && TryDeleteOneFor(capture)) { }

            File.Move(partial.FullName, PathOf(capture.Seq), overwrite: false);
            Survey(capture);
            return true;
        }
        finally
        {
            partial.Delete();
        }
    }

    private static string DirectoryIn(string dataDirectory) => Path.Combine(dataDirectory, "captures");

    private static IEnumerable<long> SeqsIn(string directory) =>
        (Directory.Exists(directory) ? Directory.GetFiles(directory) : [])
            .Select(path => CaptureName().Match(Path.GetFileName(path)))
            .Where(name => name.Success)
            .Select(name => long.Parse(name.Groups[1].ValueSpan, CultureInfo.InvariantCulture));

    // ENOSPC and EDQUOT on Linux, and Windows' code for a full disk.
    private static bool IsDiskFull(IOException failure) => failure.HResult is 28 or 122 or unchecked((int)0x80070070);

    [GeneratedRegex(@"\Aevent-([1-9][0-9]{0,14})\.cff\z")]
    private static partial Regex CaptureName();

    private string PathOf(long seq) => Path.Combine(_directory, NameOf(seq));

    private long WriteMakingRoom(FileInfo file, StoredCapture capture, Action<Stream> write)
    {
        while (true)
        {
            try
            {
                using FileStream stream = file.Create();
                write(stream);
                stream.Flush(flushToDisk: true);
                return stream.Length;
            }
            catch (IOException failure) when (IsDiskFull(failure))
            {
                if (!TryDeleteOneFor(capture))
                {
                    throw;
                }
            }
        }
    }

    private bool TryFitQuota(StoredCapture newest)
    {
        long room = quotaBytes;
        List<long> unkept = [];
        foreach (StoredCapture capture in StoredCapture.ByWorth(Survey(), newest, quotaBytes))
        {
            if (capture.Bytes <= room)
            {
                room -= capture.Bytes;
            }
            else
            {
                unkept.Add(capture.Seq);
            }
        }

        if (unkept.Contains(newest.Seq))
        {
            return false;
        }

        unkept.ForEach(seq => File.Delete(PathOf(seq)));
        return true;
    }

    private bool TryDeleteOneFor(StoredCapture newest)
    {
        StoredCapture least = StoredCapture.ByWorth(Survey(), newest, quotaBytes)[^1];
        if (least.Seq != newest.Seq)
        {
            File.Delete(PathOf(least.Seq));
        }

        return least.Seq != newest.Seq;
    }

    // Users may add and delete files at any time, so the folder is listed afresh. But each file is read only once.
    private StoredCapture[] Survey(StoredCapture? justSaved = null)
    {
        Dictionary<long, StoredCapture> known = _known ?? [];
        StoredCapture Recall(long seq) => seq == justSaved?.Seq ? justSaved : known.GetValueOrDefault(seq) ?? Read(seq);
        StoredCapture[] all = [.. SeqsIn(_directory).Select(Recall)];
        _known = all.ToDictionary(capture => capture.Seq);
        _gravest = StoredCapture.Gravest(all, quotaBytes);
        return all;
    }

    private StoredCapture Read(long seq)
    {
        var capture = new StoredCapture(seq, Kind: "", DepthHz: 0);
        try
        {
            using FileStream file = File.OpenRead(PathOf(seq));
            capture = capture with { Bytes = file.Length };
            byte[] head = new byte[HeadBytes];
            (string kind, double depthHz) = CaptureHeader.EventOf(Encoding.UTF8.GetString(head, 0, file.Read(head)));
            capture = capture with { Kind = kind, DepthHz = depthHz };
            file.Seek(-1, SeekOrigin.End);
            return file.ReadByte() == '\n' ? capture : throw new InvalidDataException("it is cut short");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            noteDamage($"{PathOf(seq)} is damaged: {failure.Message}");
            return capture;
        }
    }
}
