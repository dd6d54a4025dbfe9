using System.Globalization;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Cli.Captures;

/// <summary>The line in a capture's HDR section that holds the node's settings, so that a replay decides as the node did.</summary>
internal static class CaptureHeader
{
    private const string Mark = "edgefreq-capture ";
    private const int Version = 1;
    private const int SearchedCharacters = 1 << 14;

    public static string For(DetectorSettings settings) => FormattableString.Invariant(
        $"{Mark}version={Version} deadband={settings.DeadbandHz} alpha={settings.Alpha} window={settings.WindowCycles} taper={(settings.IsTapered ? 1 : 0)} longest_window={settings.LongestWindowCycles} jump={settings.JumpHz} clock_correction={settings.ClockCorrectionPpm}");

    /// <summary>Null if the file is not a capture.</summary>
    /// <exception cref="InvalidDataException">The line is damaged, or from a later release.</exception>
    public static DetectorSettings? Read(string path, double nominalHz)
    {
        if (!path.EndsWith(".cff", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        using var reader = new StreamReader(UserFile.OpenRead(path));
        char[] start = new char[SearchedCharacters];
        string? line = new string(start, 0, reader.ReadBlock(start)).Split('\r', '\n').FirstOrDefault(line => line.StartsWith(Mark, StringComparison.Ordinal));
        return line is null ? null : Parse(line.Split(' '), nominalHz);
    }

    private static DetectorSettings Parse(string[] pairs, double nominalHz)
    {
        double Number(string key) => double.TryParse(pairs.FirstOrDefault(pair => pair.StartsWith($"{key}=", StringComparison.Ordinal))?[(key.Length + 1)..], NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw new InvalidDataException($"the capture's header has no readable {key}");

        var settings = Number("version") != Version ? throw new InvalidDataException("this capture is from a later release of edgefreq") : new DetectorSettings
        {
            NominalHz = nominalHz,
            DeadbandHz = Number("deadband"),
            Alpha = Number("alpha"),
            WindowCycles = (int)Number("window"),
            IsTapered = Number("taper") != 0,
            LongestWindowCycles = (int)Number("longest_window"),
            JumpHz = Number("jump"),
            ClockCorrectionPpm = Number("clock_correction"),
        };
        try
        {
            settings.Validate();
            return settings;
        }
        catch (ArgumentOutOfRangeException failure)
        {
            throw new InvalidDataException($"the capture's header has an impossible {failure.ParamName}");
        }
    }
}
