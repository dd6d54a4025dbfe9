namespace EdgeFreqDetect.Signals.Files;

/// <summary>Formats that are not read, each with a way to one that is.</summary>
internal static class ForeignFormats
{
    public const string Workbook = "this is a spreadsheet's workbook (XLSX, XLS or ODS); save the sheet as CSV";

    private const string ToWav = "convert it with 'ffmpeg -i FILE out.wav'";

    // Each is known by how it starts, as Latin-1, or else by its extension.
    private static readonly (string[] Starts, string[] Extensions, string Advice)[] All =
    [
        (
            ["\u001F\u008B", "7z\u00BC\u00AF", "Rar!"],
            [],
            "the file is packed with gzip, 7-Zip or RAR; unpack it first, or use ZIP"
        ),
        (
            ["MATLAB 5.0 MAT", "MATLAB 7.3 MAT"],
            [".mat"],
            "this is a MATLAB MAT file; load it in MATLAB, and save its times and samples as CSV with writematrix"
        ),
        (
            ["@\u0014\u0011J\u009F\u00E4\u00CF\u0011"],
            [".pqd", ".pqdif"],
            "this is a PQDIF file; export the waveform as COMTRADE or CSV from the meter's software, or from a viewer such as PQDiffractor"
        ),
        (
            ["TDSm", "TDSh"],
            [".tdms"],
            "this is a TDMS file; convert it to CSV, as with npTDMS: TdmsFile.read(path).as_dataframe(time_index=True).to_csv('out.csv')"
        ),
        (["\u00D0\u00CF\u0011\u00E0"], [".xlsx", ".xls", ".ods"], Workbook),
        (["fLaC"], [".flac"], $"this is FLAC audio; {ToWav}"),
        (
            ["ID3\u0002", "ID3\u0003", "ID3\u0004", "\u00FF\u00FB", "\u00FF\u00F3", "\u00FF\u00E3"],
            [".mp3"],
            $"this is MP3 audio; {ToWav}"
        ),
        (["OggS\0"], [".ogg"], $"this is Ogg audio; {ToWav}"),
    ];

    public static IEnumerable<string> Extensions => All.SelectMany(format => format.Extensions);

    /// <exception cref="InvalidDataException">The file is in one of these formats.</exception>
    public static void Refuse(string path, ByteSource bytes)
    {
        byte[] head = bytes.Peek(16);
        string start = System.Text.Encoding.Latin1.GetString(head);

        // Instruments write plain text under names such as .xls, so an extension counts only for a binary file.
        bool isBinary =
            head.AsSpan().ContainsAnyInRange((byte)0, (byte)8) && head is not ([0xFF, 0xFE, ..] or [0xFE, 0xFF, ..]);
        string extension =
            isBinary && start is not ['R', 'I' or 'F', ..] ? Path.GetExtension(path).ToLowerInvariant() : "";
        foreach ((string[] starts, string[] extensions, string advice) in All)
        {
            if (starts.Any(mark => start.StartsWith(mark, StringComparison.Ordinal)) || extensions.Contains(extension))
            {
                throw new InvalidDataException(advice);
            }
        }
    }
}
