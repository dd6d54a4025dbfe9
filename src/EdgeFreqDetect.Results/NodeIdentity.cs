using System.Reflection;

namespace EdgeFreqDetect.Results;

/// <summary>The part of a node's status that holds for as long as it runs.</summary>
public sealed record NodeIdentity(Site Site, double NominalHz, double DeadbandHz)
{
    /// <summary>Of this program, without the commit.</summary>
    public static string Version { get; } =
        typeof(NodeIdentity)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()
            ?.InformationalVersion.Split('+')[0]
        ?? "";
}
