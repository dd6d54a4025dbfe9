using System.Text;
using EdgeFreqDetect.Signals.Cev;
using EdgeFreqDetect.Signals.Comtrade;
using EdgeFreqDetect.Signals.Csv;
using EdgeFreqDetect.Signals.Files;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.SampledValues;
using EdgeFreqDetect.Signals.Wav;

namespace EdgeFreqDetect.Signals;

/// <summary>Tells a file's format, and opens it with that format's reader.</summary>
internal static class RecordFormats
{
    private const string InZip = ".zip/";

    /// <returns>The record, and the ZIP that it is read from, if any.</returns>
    public static (IRecord Record, IDisposable? Container) Open(string path, RecordingOptions options)
    {
        (string file, string? inside) = SplitAtZip(path);
        var bytes = new ByteSource(options.OpenFile(file));
        try
        {
            if (inside is null && !ZipFolder.Starts(bytes.Peek(4)))
            {
                return (ReadAs(file, bytes, new DiskFolder(options.OpenFile), options), null);
            }

            var zip = new ZipFolder(bytes);
            string entry = inside is null
                ? ZipRecordings.OnlyOneIn(zip, Path.GetFileName(file))
                : zip.Find(inside) ?? throw new InvalidDataException($"the ZIP holds no {inside}");
            return (ReadAs(entry, new ByteSource(zip.Open(entry)), zip, options), zip);
        }
        catch
        {
            bytes.Dispose();
            throw;
        }
    }

    private static (string File, string? Inside) SplitAtZip(string path)
    {
        int end = path.Replace('\\', '/').IndexOf(InZip, StringComparison.OrdinalIgnoreCase) + InZip.Length;
        return end >= InZip.Length && File.Exists(path[..(end - 1)]) ? (path[..(end - 1)], path[end..]) : (path, null);
    }

    private static IRecord ReadAs(string path, ByteSource bytes, IFolder folder, RecordingOptions options)
    {
        if (ComtradeFiles.IsOneOf(path))
        {
            return ComtradeFiles.Open(path, bytes, folder, options);
        }

        if (CaptureFile.Starts(bytes.Peek(4)))
        {
            return new CaptureRecord(bytes, options);
        }

        ForeignFormats.Refuse(path, bytes);
        if (CevHeader.Starts(bytes) || path.EndsWith(".cev", StringComparison.OrdinalIgnoreCase))
        {
            return new CevRecord(bytes, options);
        }

        string start = Encoding.Latin1.GetString(bytes.Peek(4));
        bool isWav =
            path.EndsWith(".wav", StringComparison.OrdinalIgnoreCase)
            || start is "" or "RIFF" or "RIFX" or "RF64" or "BW64";
        return isWav ? new WavRecord(bytes, options) : new CsvRecord(bytes, options);
    }
}
