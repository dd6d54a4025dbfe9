using System.IO.Enumeration;
using EdgeFreqDetect.Signals.Files;

namespace EdgeFreqDetect.Signals;

/// <summary>Lists the recordings in a folder, by their extensions.</summary>
internal static class RecordFinder
{
    private static readonly string[] Extensions =
    [
        ".cfg",
        ".cff",
        ".cev",
        ".wav",
        ".csv",
        ".tsv",
        ".lvm",
        ".txt",
        ".pcap",
        ".pcapng",
        ".zip",
        .. ForeignFormats.Extensions,
    ];

    public static List<string> FindIn(string folder)
    {
        // Hidden files are passed over. A link to a folder is not followed, since it may lead in a circle.
        var options = new EnumerationOptions { RecurseSubdirectories = true };
        string[] files =
        [
            .. new FileSystemEnumerable<string>(folder, (ref entry) => entry.ToSpecifiedFullPath(), options)
            {
                ShouldIncludePredicate = (ref entry) => !entry.IsDirectory,
                ShouldRecursePredicate = (ref entry) => !entry.Attributes.HasFlag(FileAttributes.ReparsePoint),
            }.Order(StringComparer.OrdinalIgnoreCase),
        ];
        var all = new HashSet<string>(files, StringComparer.OrdinalIgnoreCase);
        List<string> recordings = [];
        foreach (string path in files)
        {
            // Data with no configuration are listed, so that the user learns of it.
            string extension = Path.GetExtension(path).ToLowerInvariant();
            bool isOrphan = extension == ".dat" && !all.Contains(Path.ChangeExtension(path, ".cfg"));
            if (isOrphan || Extensions.Contains(extension))
            {
                recordings.AddRange(extension == ".zip" ? InZip(path) : [path]);
            }
        }

        return recordings;
    }

    private static string[] InZip(string path)
    {
        try
        {
            // A named pipe has no length either, and opening one would wait for ever.
            if (new FileInfo(path).Length == 0)
            {
                return [path];
            }

            using var bytes = new ByteSource(File.OpenRead(path));
            using var zip = new ZipFolder(bytes);
            return ZipRecordings.In(zip) is { Length: > 1 } several
                ? [.. several.Order(StringComparer.OrdinalIgnoreCase).Select(entry => $"{path}/{entry}")]
                : [path];
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            // Opening it as a recording will name the cause.
            return [path];
        }
    }
}
