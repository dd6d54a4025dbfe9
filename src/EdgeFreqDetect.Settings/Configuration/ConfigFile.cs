using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Settings.Configuration;

/// <summary>A node's configuration file.</summary>
public static class ConfigFile
{
    public const string InstalledPath = "/etc/edgefreq/edgefreq.toml";

    public static string? InstalledOrNone => File.Exists(InstalledPath) ? InstalledPath : null;

    public static NodeSettings Load(string path, string? givenSource = null) =>
        Parse(path, UserFile.ReadText(path), givenSource);

    /// <summary>Reads text as if it stood in that file.</summary>
    public static NodeSettings Parse(string path, string text, string? givenSource = null)
    {
        NodeSettings Read(double? nominalHz) =>
            TomlFile.Read(path, text, (root, directory) => ConfigSchema.Read(root, directory, nominalHz, givenSource));

        NodeSettings node = Read(nominalHz: null);

        // A file with a nominal frequency of its own has just been held to it.
        Action<double>? checkAt = node.Stated.NominalHz is null ? nominalHz => Read(nominalHz) : null;
        return node with { Stated = node.Stated with { CheckAt = checkAt } };
    }

    /// <summary>Its detector and stages, for any recording. Its ratings and clock correction are true only of its ADC.</summary>
    public static Stated LoadForReplay(string path)
    {
        Stated node = Load(path).Stated;
        return node with { RatedRms = null, Values = node.Values.Remove(DetectorKeys.ClockCorrection) };
    }
}
