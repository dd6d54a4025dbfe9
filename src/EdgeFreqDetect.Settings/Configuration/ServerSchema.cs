using System.Net;
using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Settings.Configuration;

/// <summary>The keys of the sections that start a server.</summary>
internal static class ServerSchema
{
    public static ServerSettings Read(ConfigSection section) =>
        new()
        {
            Address = ReadAddress(section, "listen"),
            Allowed = ServerSettings.ParseAllowed(section.Texts("allow") ?? [])
                ?? throw section.Wrong("allow", $"must list {ServerSettings.AllowRule}"),
        };

    public static PmuSettings ReadPmu(ConfigSection pmu) =>
        new()
        {
            Server = Read(pmu),
            UdpAddress = ReadAddress(pmu, "udp_listen"),
            UdpTimeoutSeconds = pmu.Measure("udp_timeout", Quantity.Seconds, 1, 86_400)
                ?? new PmuSettings().UdpTimeoutSeconds,
            SendTo = ListenAddress.ParseReceivers(pmu.Texts("send_to") ?? [])
                ?? throw pmu.Wrong("send_to", $"must list {ListenAddress.ReceiversRule}"),
            Id = pmu.Whole("id", 1, 65_534) ?? new PmuSettings().Id,
            ReportsPerSecond = pmu.Whole("rate", 1, 60),
            HasIntegerFrequency = pmu.Choice("frequency", "float", "integer") == "integer",
            HasPreciseClock = pmu.Choice("clock", "ntp", "pps") == "pps",
        };

    private static IPEndPoint? ReadAddress(ConfigSection section, string key) =>
        section.Text(key) is { } text
            ? ListenAddress.Parse(text) ?? throw section.Wrong(key, $"must be {ListenAddress.Rule}")
            : null;
}
