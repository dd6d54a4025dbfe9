using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Node.Timing;

/// <summary>A clock correction with its standard deviation, and the file that keeps it across restarts.</summary>
public sealed record LearntCorrection(double Ppm, double UncertaintyPpm)
{
    private const string FileName = "clock.json";
    private const int Version = 1;

    // The board may be at another temperature when it starts again.
    private const double RestartPpm = 2;

    /// <summary>Null if there is none for this source. It can be learnt again, so a damaged file counts as none.</summary>
    public static LearntCorrection? Load(NodeSettings settings) => Load(settings, out _);

    /// <param name="settings">The data directory and the source.</param>
    /// <param name="damage">A sentence on what is wrong with the file, or null.</param>
    public static LearntCorrection? Load(NodeSettings settings, out string? damage)
    {
        damage = null;
        string path = Path.Combine(settings.DataDirectory ?? "", FileName);
        try
        {
            return settings.DataDirectory is not null && File.Exists(path) ? Read(path, settings.Adc.Source) : null;
        }
        catch (Exception failure) when (IsUnreadable(failure))
        {
            string cause = failure is InvalidDataException ? failure.Message : "it cannot be read";
            damage = $"{path} is damaged: {cause}; the correction is learnt afresh";
            return null;
        }
    }

    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string directory, string source)
    {
        var stored = new JsonObject
        {
            ["version"] = Version,
            ["source"] = source,
            ["ppm"] = Math.Round(Ppm, 3),
            ["uncertainty_ppm"] = Math.Round(UncertaintyPpm, 3),
        };
        string path = Path.Combine(directory, FileName);
        if (IsFromLaterRelease(path))
        {
            // It is kept for when that release comes back.
            File.Move(path, $"{path}.later", overwrite: true);
        }

        UserFile.Replace(path, stream => stream.Write(System.Text.Encoding.ASCII.GetBytes(stored.ToJsonString())));
    }

    private static bool IsUnreadable(Exception failure) =>
        failure
            is IOException
                or UnauthorizedAccessException
                or InvalidDataException
                or JsonException
                or InvalidOperationException
                or FormatException
                or ArgumentException;

    private static bool IsFromLaterRelease(string path)
    {
        try
        {
            return (int?)JsonNode.Parse(File.ReadAllText(path))?["version"] > Version;
        }
        catch (Exception failure) when (IsUnreadable(failure))
        {
            return false;
        }
    }

    private static LearntCorrection? Read(string path, string source)
    {
        JsonNode? stored = JsonNode.Parse(File.ReadAllText(path));
        if ((int?)stored?["version"] != Version)
        {
            throw new InvalidDataException($"it is not of format version {Version}");
        }

        double ppm = (double?)stored?["ppm"] ?? double.NaN;
        double uncertaintyPpm = double.Hypot((double?)stored?["uncertainty_ppm"] ?? double.NaN, RestartPpm);
        if (Math.Max(Math.Abs(ppm), uncertaintyPpm) is not <= DetectorSettings.MaxClockCorrectionPpm)
        {
            throw new InvalidDataException("it holds no correction that could be true");
        }

        return (string?)stored?["source"] == source ? new(ppm, uncertaintyPpm) : null;
    }
}
