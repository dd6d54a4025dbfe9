using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Settings.Configuration;

/// <summary>The keys that a node's configuration and a hub's have in common.</summary>
internal static class CommonSchema
{
    public static string? ReadPath(ConfigSection section, string key, string directory) =>
        section.Text(key) is { } path ? Path.Combine(directory, path) : null;

    public static string? ReadDeviceId(ConfigSection section) =>
        ReadText(section, "device_id", Names.IsPlain, Names.PlainNameRule);

    public static string? ReadSiteText(ConfigSection section, string key) =>
        ReadText(section, key, Site.IsFitText, Site.TextRule);

    public static Site ReadSite(ConfigSection section)
    {
        var site = new Site
        {
            Name = ReadSiteText(section, "name"),
            Area = ReadSiteText(section, "area"),
            Latitude = section.Number("latitude", -90, 90),
            Longitude = section.Number("longitude", -180, 180),
        };
        return site.Latitude.HasValue == site.Longitude.HasValue
            ? site
            : throw section.Missing(site.Latitude is null ? "latitude" : "longitude");
    }

    public static MqttSettings ReadBroker(ConfigSection mqtt, string directory) =>
        mqtt.Has("password")
            ? throw mqtt.Wrong(
                "password",
                $"is not kept in this file; use mqtt.password_file or {MqttSettings.PasswordVariable}"
            )
            : new MqttSettings
            {
                Address = mqtt.Text("url") is { } url
                    ? BrokerAddress.Parse(url) ?? throw mqtt.Wrong("url", $"must be {BrokerAddress.Rule}")
                    : null,
                Username = mqtt.Text("username"),
                PasswordFile = ReadPath(mqtt, "password_file", directory),
                CaFile = ReadPath(mqtt, "ca_file", directory),
                UsesVersion311 = mqtt.Choice("protocol", "5", "3.1.1") == "3.1.1",
            };

    private static string? ReadText(ConfigSection section, string key, Func<string, bool> isAllowed, string rule)
    {
        string? text = section.Text(key);
        return text is null || isAllowed(text) ? text : throw section.Wrong(key, $"must be {rule}");
    }
}
