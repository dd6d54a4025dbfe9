using System.Net;

namespace EdgeFreqDetect.Settings;

/// <summary>Everything that a hub's configuration can say, with the defaults that hold without one.</summary>
public sealed record HubSettings
{
    public const string StoreRule =
        "http://HOST:PORT or https://HOST:PORT, with a path if need be, and no user name or password";

    /// <summary>Beside the port that a node's page usually has.</summary>
    public static IPEndPoint DefaultAddress { get; } = new(IPAddress.Loopback, 8081);

    /// <summary>With no broker, the hub watches a simulated fleet.</summary>
    public MqttSettings Mqtt { get; init; } = new();

    public ServerSettings Http { get; init; } = new();

    /// <summary>Null to keep nothing, as only a simulation may.</summary>
    public string? DataDirectory { get; init; }

    /// <summary>The only area to watch. Null for all.</summary>
    public string? Area { get; init; }

    /// <summary>The database that takes the means. Null for none.</summary>
    public Uri? Store { get; init; }

    /// <summary>By device ID, for nodes that cannot name their own site, or name it wrongly.</summary>
    public IReadOnlyDictionary<string, Site> Sites { get; init; } = new Dictionary<string, Site>();

    /// <summary>Null unless the text follows <see cref="StoreRule"/>. Never show the text: it may hold a password.</summary>
    public static Uri? ParseStore(string text)
    {
        if (
            !Uri.TryCreate(text, UriKind.Absolute, out Uri? url)
            || url is not { Scheme: "http" or "https", UserInfo: "" }
        )
        {
            return null;
        }

        // Both VictoriaMetrics and InfluxDB 1 take this path.
        return url.PathAndQuery == "/" ? new Uri(url, "/write?db=edgefreq") : url;
    }
}
