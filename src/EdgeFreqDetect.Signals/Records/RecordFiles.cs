using System.Text;
using EdgeFreqDetect.Signals.Comtrade;
using EdgeFreqDetect.Signals.Csv;
using EdgeFreqDetect.Signals.Wav;

namespace EdgeFreqDetect.Signals.Records;

internal static class RecordFiles
{
    /// <summary>Far above any recorder of power systems, and low enough that no header can make a reader spin.</summary>
    public const double MaxRateHz = 1e8;

    public const int MaxChannels = 4096;

    /// <summary>Opens COMTRADE by its extension, WAV by its content, and any other text as CSV.</summary>
    public static IRecord Open(string path, Func<string, Stream> openFile, RecordOptions options)
    {
        var bytes = new ByteSource(openFile(path));
        try
        {
            string extension = Path.GetExtension(path).ToLowerInvariant();
            string start = Encoding.Latin1.GetString(bytes.Peek(4));
            return extension is ".cfg" or ".dat" or ".cff" ? ComtradeFiles.Open(path, bytes, openFile, options)
                : extension == ".wav" || start is "" or "RIFF" or "RIFX" or "RF64" or "BW64" ? new WavRecord(bytes, options)
                : new CsvRecord(bytes, options);
        }
        catch
        {
            bytes.Dispose();
            throw;
        }
    }

    public static void CheckRate(double rateHz)
    {
        if (!(rateHz <= MaxRateHz))
        {
            throw new InvalidDataException($"{rateHz:g4} samples a second is above the limit of {MaxRateHz:0}");
        }
    }
}
