namespace EdgeFreqDetect.Signals.Records;

/// <summary>The limits that every format shares.</summary>
internal static class RecordLimits
{
    public const int MaxChannels = 4096;
    public const int MaxStatusChannels = 65_536;

    private const int MaxNameLength = 128;

    public static string Shortened(string name) => name.Length > MaxNameLength ? name[..MaxNameLength] + "..." : name;

    public static void CheckRate(double rateHz)
    {
        if (!(rateHz <= RecordingOptions.MaxRateHz))
        {
            throw new InvalidDataException(
                $"{rateHz:g4} samples a second is above the limit of {RecordingOptions.MaxRateHz:0}"
            );
        }
    }
}
