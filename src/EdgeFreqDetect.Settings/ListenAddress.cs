using System.Net;

namespace EdgeFreqDetect.Settings;

/// <summary>The address that a server listens on, as users write it.</summary>
public static class ListenAddress
{
    public const string Rule = "an IP address or localhost with a port, such as 127.0.0.1:8080 or 0.0.0.0:8080";

    public const string ReceiversRule = "IP addresses with ports, such as 10.0.0.5:4713";

    private const string Localhost = "localhost";

    /// <summary>Null unless it follows <see cref="Rule"/>. Port 0 takes any free one.</summary>
    public static IPEndPoint? Parse(string text)
    {
        string numeric = text.StartsWith($"{Localhost}:", StringComparison.Ordinal)
            ? $"127.0.0.1{text[Localhost.Length..]}"
            : text;

        // The parser also takes an address with no port, which must not pass for port 0.
        return
            IPEndPoint.TryParse(numeric, out IPEndPoint? address)
            && text.EndsWith($":{address.Port}", StringComparison.Ordinal)
            ? address
            : null;
    }

    /// <summary>Null unless each is an address that can be sent to.</summary>
    public static IPEndPoint[]? ParseReceivers(IReadOnlyList<string> texts)
    {
        IPEndPoint[] receivers = [.. texts.Select(Parse).OfType<IPEndPoint>().Where(IsReceiver)];
        return receivers.Length == texts.Count ? [.. receivers.Distinct()] : null;
    }

    private static bool IsReceiver(IPEndPoint address) =>
        address.Port != 0 && !address.Address.Equals(IPAddress.Any) && !address.Address.Equals(IPAddress.IPv6Any);
}
