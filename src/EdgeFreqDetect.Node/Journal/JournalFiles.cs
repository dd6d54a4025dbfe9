using System.Text;
using EdgeFreqDetect.Node.Disk;
using Microsoft.Win32.SafeHandles;

namespace EdgeFreqDetect.Node.Journal;

/// <summary>The journal on disk: two files of JSON lines, only ever appended to. Tests derive from it to make the disk fail. Not thread-safe.</summary>
public class JournalFiles(string directory)
{
    /// <summary>With its delivery mark an event takes under 200 bytes, so one file outlasts a full outbox.</summary>
    public const int RotateAtBytes = 1 << 20;

    private static readonly byte[] Header = Encoding.ASCII.GetBytes(
        $$"""{"type":"journal","version":{{JournalContents.Version}}}"""
    );

    private readonly string _current = Path.Combine(directory, "events.jsonl");
    private readonly string _previous = Path.Combine(directory, "events.old.jsonl");

    public string Location => directory;

    public virtual SequenceFile Lock() => new(directory);

    public virtual bool TryKeepCount(SequenceFile file, long seq) => file.TryStore(seq, isDurable: true);

    public virtual void ReadInto(JournalContents contents)
    {
        foreach (string path in ((string[])[_previous, _current]).Where(File.Exists))
        {
            using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite);
            long length = RandomAccess.GetLength(file);
            byte[] text = new byte[Math.Min(length, 4 * RotateAtBytes)];
            contents.AddLines(text.AsMemory(0, RandomAccess.Read(file, text, length - text.Length)));
        }
    }

    /// <summary>Appends lines in one write. If durable, they are on the medium when this returns.</summary>
    public virtual void Append(IEnumerable<byte[]> lines, bool isDurable)
    {
        Directory.CreateDirectory(directory);
        if (new FileInfo(_current) is { Exists: true, Length: >= RotateAtBytes })
        {
            File.Move(_current, _previous, overwrite: true);
        }

        using SafeFileHandle file = File.OpenHandle(
            _current,
            FileMode.OpenOrCreate,
            FileAccess.ReadWrite,
            FileShare.ReadWrite
        );
        long length = RandomAccess.GetLength(file);

        // A torn last line is closed, not cut off, so that nothing is lost and it cannot spoil the next.
        List<byte[]> opening = [];
        if (length == 0 || !EndsWithNewline(file, length))
        {
            opening.Add(length == 0 ? Header : []);
        }

        RandomAccess.Write(file, opening.Concat(lines).SelectMany(line => line.Append((byte)'\n')).ToArray(), length);
        if (isDurable)
        {
            RandomAccess.FlushToDisk(file);
        }
    }

    /// <summary>Throws if an append would fail now, as far as that can be told without one.</summary>
    public virtual void Probe()
    {
        DiskProbe.Check(directory);
        if (Path.Exists(_current))
        {
            File.OpenHandle(_current, access: FileAccess.ReadWrite, share: FileShare.ReadWrite).Dispose();
        }
    }

    public void Delete()
    {
        foreach (string path in ((string[])[_previous, _current]).Where(File.Exists))
        {
            File.Delete(path);
        }
    }

    private static bool EndsWithNewline(SafeFileHandle file, long length)
    {
        Span<byte> last = stackalloc byte[1];
        return RandomAccess.Read(file, last, length - 1) == 1 && last[0] == '\n';
    }
}
