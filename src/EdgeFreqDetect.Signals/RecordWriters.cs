using EdgeFreqDetect.Signals.Comtrade;
using EdgeFreqDetect.Signals.Csv;
using EdgeFreqDetect.Signals.SampledValues;
using EdgeFreqDetect.Signals.Wav;

namespace EdgeFreqDetect.Signals;

/// <summary>
/// Writes samples in each format that <see cref="Recording"/> reads. Samples that do not fit a format are an
/// <see cref="InvalidDataException"/>. The stream is left open.
/// </summary>
public static class RecordWriters
{
    /// <summary>How many voltages a stream of Sampled Values holds, and how many currents.</summary>
    public const int SampledValuePhases = SampledValueWriter.Phases;

    /// <summary>The most samples in one Ethernet frame of such a stream.</summary>
    public const int MaxSamplesPerFrame = SampledValueWriter.MaxSamplesPerFrame;

    /// <summary>24-bit PCM, with the peak at 90% of full scale.</summary>
    public static void WriteWav(this Rendering samples, Stream file) => WavWriter.Write(samples, file);

    /// <summary>A time column, and values within ±1.</summary>
    public static void WriteCsv(this Rendering samples, Stream file) => AsText(samples, file, WaveformCsvWriter.Write);

    /// <summary>COMTRADE in one file.</summary>
    public static void WriteCff(this Rendering samples, Stream file) =>
        AsText(samples, file, ComtradeWriter.WriteCombined);

    /// <summary>The first of COMTRADE's two files.</summary>
    public static void WriteCfg(this Rendering samples, Stream file) =>
        AsText(samples, file, (rendering, text) => ComtradeWriter.WriteConfig(rendering, text));

    /// <summary>The second.</summary>
    public static void WriteDat(this Rendering samples, Stream file) => AsText(samples, file, ComtradeWriter.WriteData);

    /// <summary>One stream of IEC 61850-9-2LE, by default with as many samples in a frame as is usual at its rate.</summary>
    public static void WritePcap(this Rendering samples, Stream file, string streamName, int? samplesPerFrame) =>
        new SampledValueWriter(streamName, samplesPerFrame).Write(samples, file);

    private static void AsText(Rendering samples, Stream file, Action<Rendering, TextWriter> write)
    {
        using var text = new StreamWriter(file, leaveOpen: true) { NewLine = "\r\n" };
        write(samples, text);
    }
}
