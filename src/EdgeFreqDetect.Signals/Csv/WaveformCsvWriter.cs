using static System.FormattableString;

namespace EdgeFreqDetect.Signals.Csv;

/// <summary>
/// A time column and values within ±1, as arbitrary waveform generators take them. Names must need no quoting.
/// </summary>
internal static class WaveformCsvWriter
{
    public static void Write(Rendering rendering, TextWriter text)
    {
        text.WriteLine(
            string.Join(
                ',',
                rendering.Channels.Select(channel => $"{channel.Name} ({channel.Unit})").Prepend("time (s)")
            )
        );
        rendering.ForEachFrame(
            (index, frame) =>
            {
                text.Write(Invariant($"{index / rendering.SampleRateHz:F9}"));
                foreach (float sample in frame)
                {
                    text.Write(Invariant($",{sample / rendering.Peak:F7}"));
                }

                text.WriteLine();
            }
        );
    }
}
