using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Replay;

/// <summary>How recordings are to be read and watched. By default, as their own contents say.</summary>
public sealed record ReplayRequest
{
    /// <summary>Given the path, and where to say what it finds.</summary>
    public Func<string, Terminal, UserRecording> Open { get; init; } =
        (path, terminal) => new UserRecording(path, terminal);

    /// <summary>Numbers or names, as the user wrote them.</summary>
    public string? Channels { get; init; }

    public Resolver Settings { get; init; } = new();
}
