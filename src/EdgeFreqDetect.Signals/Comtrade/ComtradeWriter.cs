using System.Globalization;
using static System.FormattableString;

namespace EdgeFreqDetect.Signals.Comtrade;

/// <summary>
/// ASCII COMTRADE with 16-bit codes in secondary units: the form that every relay test set takes. Lines must end in CR
/// LF.
/// </summary>
internal static class ComtradeWriter
{
    private const int PeakCode = 32_000;
    private const int MaxNameLength = 128;
    private const double MaxStamp = 4e9;

    /// <summary>A .cff, which came with the 2013 revision.</summary>
    public static void WriteCombined(Rendering rendering, TextWriter text)
    {
        text.WriteLine("--- file type: CFG ---");
        WriteConfig(rendering, text, revision: 2013);
        text.WriteLine("--- file type: INF ---");
        text.WriteLine("--- file type: HDR ---");
        if (rendering.Origin is { } origin)
        {
            text.WriteLine(origin.Header);
        }

        text.WriteLine("--- file type: DAT ASCII ---");
        WriteData(rendering, text);
    }

    public static void WriteConfig(Rendering rendering, TextWriter text, int revision = 1999)
    {
        text.WriteLine(
            Invariant(
                $"{(rendering.Origin is { } origin ? $"{Field(origin.Station)},edgefreq" : "EdgeFreqDetect,generator")},{revision}"
            )
        );
        text.WriteLine(Invariant($"{rendering.Channels.Count},{rendering.Channels.Count}A,0D"));
        foreach ((int index, ChannelInfo channel) in rendering.Channels.Index())
        {
            text.WriteLine(
                Invariant(
                    $"{index + 1},{Field(channel.Name)},{channel.Phase},,{channel.Unit},{rendering.UnitsPerSample[index] * rendering.Peak / PeakCode:G9},0,0,-32767,32767,1,1,S"
                )
            );
        }

        text.WriteLine(Invariant($"{rendering.NominalHz}"));
        text.WriteLine("1");
        text.WriteLine(Invariant($"{rendering.SampleRateHz},{rendering.Frames}"));
        text.WriteLine(Stamp(rendering.StartUtc));
        text.WriteLine(Stamp(rendering.StartUtc?.AddSeconds(rendering.Origin?.TriggerSeconds ?? 0)));
        text.WriteLine("ASCII");
        text.WriteLine(Invariant($"{MicrosecondsPerStamp(rendering)}"));
        if (revision >= 2013)
        {
            text.WriteLine("0,0");
            text.WriteLine("F,0");
        }
    }

    public static void WriteData(Rendering rendering, TextWriter text)
    {
        double stampsPerFrame = 1e6 / rendering.SampleRateHz / MicrosecondsPerStamp(rendering);
        rendering.ForEachFrame(
            (index, frame) =>
            {
                text.Write(Invariant($"{index + 1},{Math.Round(index * stampsPerFrame)}"));
                foreach (float sample in frame)
                {
                    text.Write(',');
                    text.Write(
                        float.IsFinite(sample)
                            ? ((int)Math.Round(sample * PeakCode / rendering.Peak)).ToString(
                                CultureInfo.InvariantCulture
                            )
                            : ""
                    );
                }

                text.WriteLine();
            }
        );
    }

    // The format has no quoting.
    private static string Field(string name) =>
        string.Concat(
            name.Take(MaxNameLength)
                .Select(character => character == ',' || char.IsControl(character) ? ' ' : character)
        );

    // A simulation has no date. A fixed one keeps the file the same from run to run.
    private static string Stamp(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("dd/MM/yyyy,HH:mm:ss.ffffff", CultureInfo.InvariantCulture)
        ?? "01/01/2000,00:00:00.000000";

    private static double MicrosecondsPerStamp(Rendering rendering) =>
        Math.Max(1, Math.Ceiling(rendering.Frames * 1e6 / rendering.SampleRateHz / MaxStamp));
}
