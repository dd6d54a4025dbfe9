using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>Keeps the change count across restarts. Some clients take a new configuration only if that count rises.</summary>
internal static class ChangeCountFile
{
    private const string FileName = "pmu.json";
    private const int Version = 1;

    /// <summary>Gives the description its count: the stored one, and one more if anything has changed.</summary>
    public static void Update(string directory, StreamDescription description, Supervisor supervisor)
    {
        string path = Path.Combine(directory, FileName);
        (ushort Count, string? Content)? stored = File.Exists(path) ? Read(path, supervisor) : null;
        if (stored is (var count, var content))
        {
            description.ChangeCount = (ushort)(content == description.Content ? count : count + 1);
        }

        if (stored?.Content != description.Content)
        {
            Save(path, description, supervisor);
        }
    }

    private static (ushort, string?)? Read(string path, Supervisor supervisor)
    {
        try
        {
            JsonNode? stored = JsonNode.Parse(File.ReadAllText(path));

            // Any later version keeps the count under this name.
            return ((ushort?)stored?["count"] ?? throw new FormatException(), (string?)stored?["configuration"]);
        }
        catch (Exception failure) when (IsUnreadable(failure))
        {
            supervisor.NoteDamage($"{path} is damaged; the synchrophasors' change count starts afresh");
            return null;
        }
    }

    private static void Save(string path, StreamDescription description, Supervisor supervisor)
    {
        var stored = new JsonObject
        {
            ["version"] = Version,
            ["count"] = description.ChangeCount,
            ["configuration"] = description.Content,
        };
        try
        {
            UserFile.Replace(path, stream => stream.Write(Encoding.ASCII.GetBytes(stored.ToJsonString())));
        }
        catch (InputException failure)
        {
            supervisor.NoteDamage($"the synchrophasors' change count is not kept: {failure.Message}");
        }
    }

    private static bool IsUnreadable(Exception failure) =>
        failure
            is IOException
                or UnauthorizedAccessException
                or JsonException
                or InvalidOperationException
                or FormatException
                or ArgumentException;
}
