namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>Where one node publishes.</summary>
public sealed record Topics(string DeviceId)
{
    /// <summary>Where every hub publishes.</summary>
    public const string Incident = "edgefreq/hub/incident";

    /// <summary>The filters that match the topics of every node.</summary>
    public static Topics OfAll { get; } = new("+");

    public string Event { get; } = $"edgefreq/{DeviceId}/event";

    public string Reading { get; } = $"edgefreq/{DeviceId}/reading";

    public string Status { get; } = $"edgefreq/{DeviceId}/status";

    public string Means { get; } = $"edgefreq/{DeviceId}/means";

    /// <summary>The device ID and the last word of a node's topic. Both are empty for any other.</summary>
    public static (string DeviceId, string Leaf) Split(string topic) =>
        topic.Split('/') is ["edgefreq", var deviceId, var leaf] ? (deviceId, leaf) : ("", "");

    /// <summary>What it means that the broker gave this answer to a message.</summary>
    public static string DescribeRefusal(string topic, string reason) =>
        reason == "NotAuthorized"
            ? $"its access rules do not let this login publish on {topic}"
            : $"it refuses messages on {topic} ({reason})";
}
