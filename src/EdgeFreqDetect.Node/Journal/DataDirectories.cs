using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Journal;

/// <summary>
/// Keeps simulated data apart from measured. Whichever kind uses a directory first has it, and leaves an empty folder,
/// <c>simulated</c> or <c>measured</c>, which the other kind then uses in its place.
/// </summary>
public static class DataDirectories
{
    private const string Simulated = "simulated";
    private const string Measured = "measured";

    /// <summary>The settings with the directories that this node would use. Nothing is changed on disk.</summary>
    public static NodeSettings Locate(NodeSettings settings) =>
        settings with
        {
            DataDirectory = Locate(settings.DataDirectory, settings),
            SpareDirectory = Locate(settings.SpareDirectory, settings),
        };

    /// <summary>As <see cref="Locate(NodeSettings)"/>, for a node that is about to run.</summary>
    /// <exception cref="InputException">A node of the other kind is running, and this one would take its place at the broker.</exception>
    public static NodeSettings Claim(NodeSettings settings)
    {
        NodeSettings located = Locate(settings);
        if (settings is { DataDirectory: { } directory, Mqtt.Address: not null } && SequenceFile.IsHeld(directory))
        {
            throw new InputException($"{directory}: {SequenceFile.InUse}");
        }

        LeaveFolder(settings.DataDirectory, located.DataDirectory, settings);
        LeaveFolder(settings.SpareDirectory, located.SpareDirectory, settings);
        return located;
    }

    private static string? Locate(string? directory, NodeSettings settings)
    {
        if (directory is null)
        {
            return null;
        }

        // The first releases left no folder. But a configuration that names a real source shows whose directory it is.
        string own = Path.Combine(directory, settings.Adc.IsSimulated ? Simulated : Measured);
        bool isGuest = settings.Simulator.StandsIn && !Directory.Exists(Path.Combine(directory, Measured));
        return isGuest || Directory.Exists(own) ? own : directory;
    }

    private static void LeaveFolder(string? directory, string? used, NodeSettings settings)
    {
        if (directory is null || used != directory)
        {
            return;
        }

        try
        {
            // What an earlier release has left may be measured, and must not be taken from its node.
            bool hasBeenUsed =
                File.Exists(SequenceFile.PathIn(directory)) || Directory.Exists(Path.Combine(directory, "history"));
            if (!settings.Adc.IsSimulated || !hasBeenUsed)
            {
                Directory.CreateDirectory(Path.Combine(directory, settings.Adc.IsSimulated ? Measured : Simulated));
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The journal reports a directory that cannot be written, and the node runs all the same.
        }
    }
}
