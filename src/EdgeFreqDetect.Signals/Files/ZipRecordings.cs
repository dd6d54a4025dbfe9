namespace EdgeFreqDetect.Signals.Files;

/// <summary>Tells the recordings in a ZIP from the notes that go with them.</summary>
internal static class ZipRecordings
{
    private const int ListedNames = 6;

    // In a ZIP, the first of these kinds that it holds is the recording. The rest are notes that go with it.
    private static readonly string[][] KindsInZip =
    [
        [".cfg", ".cff"],
        [".cev"],
        [".wav", ".pcap", ".pcapng"],
        [".csv", ".tsv", ".lvm"],
        [".txt"],
        [.. ForeignFormats.Extensions],
    ];

    /// <summary>Null if it has none.</summary>
    public static string[]? In(ZipFolder zip) =>
        KindsInZip
            .Select(kind =>
                zip.Paths.Where(path => kind.Contains(Path.GetExtension(path).ToLowerInvariant())).ToArray()
            )
            .FirstOrDefault(found => found.Length > 0);

    /// <param name="zip">The ZIP.</param>
    /// <param name="zipName">Null if the user has no way to name one of several.</param>
    public static string OnlyOneIn(ZipFolder zip, string? zipName)
    {
        if (zip.Find("xl/workbook.xml") is not null || zip.Find("content.xml") is not null)
        {
            throw new InvalidDataException(ForeignFormats.Workbook);
        }

        string[] recordings = In(zip) ?? throw new InvalidDataException("the ZIP holds no COMTRADE, WAV or CSV file");
        return recordings is [var only]
            ? only
            : throw new InvalidDataException(
                $"the ZIP holds {recordings.Length} recordings ({string.Join(", ", recordings.Take(ListedNames))}); "
                    + (zipName is null ? "unpack the one that is meant" : $"name one as {zipName}/{recordings[0]}")
            );
    }
}
