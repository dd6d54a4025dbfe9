using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Settings.Configuration;

/// <summary>A hub's configuration file.</summary>
public static class HubConfigFile
{
    private const int Version = 1;

    public static HubSettings Load(string path) => TomlFile.Load(path, Read);

    private static HubSettings Read(ConfigSection root, string directory)
    {
        root.CheckVersion(Version);
        ConfigSection store = root.Section("store");
        var settings = new HubSettings
        {
            DataDirectory = CommonSchema.ReadPath(root, "data_dir", directory),
            Area = CommonSchema.ReadSiteText(root, "area"),
            Mqtt = CommonSchema.ReadBroker(root.Section("mqtt"), directory),
            Http = ServerSchema.Read(root.Section("http")),
            Store = store.Text("url") is { } url
                ? HubSettings.ParseStore(url) ?? throw store.Wrong("url", $"must be {HubSettings.StoreRule}")
                : null,
            Sites = ReadSites(root),
        };
        root.RefuseUnknownKeys();
        return settings;
    }

    private static Dictionary<string, Site> ReadSites(ConfigSection root)
    {
        Dictionary<string, Site> sites = [];
        foreach (ConfigSection node in root.Sections("node"))
        {
            string deviceId = CommonSchema.ReadDeviceId(node) ?? throw node.Missing("device_id");
            if (!sites.TryAdd(deviceId, CommonSchema.ReadSite(node)))
            {
                throw node.Wrong("device_id", $"is {deviceId} a second time");
            }
        }

        return sites;
    }
}
