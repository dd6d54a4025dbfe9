using System.Net;

namespace EdgeFreqDetect.Settings;

/// <summary>Where a server listens, and whom it answers.</summary>
public sealed record ServerSettings
{
    public const string AllowRule = "IP addresses or networks, such as 10.0.0.5 or 10.0.1.0/24";

    /// <summary>Null for no server.</summary>
    public IPEndPoint? Address { get; init; }

    /// <summary>Empty for everyone.</summary>
    public IReadOnlyList<IPNetwork> Allowed { get; init; } = [];

    /// <summary>Null unless each follows <see cref="AllowRule"/>.</summary>
    public static IPNetwork[]? ParseAllowed(IReadOnlyList<string> texts)
    {
        IPNetwork[] networks = [.. texts.Select(ParseNetwork).OfType<IPNetwork>()];
        return networks.Length == texts.Count ? networks : null;
    }

    public bool Allows(IPAddress client)
    {
        IPAddress plain = client.IsIPv4MappedToIPv6 ? client.MapToIPv4() : client;
        return Allowed.Count == 0 || Allowed.Any(network => network.Contains(plain));
    }

    private static IPNetwork? ParseNetwork(string text)
    {
        string addressText = text.Split('/')[0];
        bool isVersion6 = addressText.Contains(':');

        // The parser would take "10.1" for 10.0.0.1, and "010" for 8.
        bool isPlain =
            IPAddress.TryParse(addressText, out IPAddress? address) && (isVersion6 || $"{address}" == addressText);
        string withLength = text.Contains('/') ? text : $"{text}/{(isVersion6 ? 128 : 32)}";
        return isPlain && IPNetwork.TryParse(withLength, out IPNetwork network) ? network : null;
    }
}

public sealed record PmuSettings
{
    public ServerSettings Server { get; init; } = new();

    /// <summary>Where commands are taken by UDP. Null for nowhere.</summary>
    public IPEndPoint? UdpAddress { get; init; }

    /// <summary>A stream that was started by UDP ends when its client has sent no command for this long.</summary>
    public double UdpTimeoutSeconds { get; init; } = 120;

    /// <summary>Where the stream goes unasked, by UDP.</summary>
    public IReadOnlyList<IPEndPoint> SendTo { get; init; } = [];

    public bool IsOn => Server.Address is not null || UdpAddress is not null || SendTo.Count > 0;

    public int Id { get; init; } = 1;

    /// <summary>Null for the fastest that the class allows.</summary>
    public int? ReportsPerSecond { get; init; }

    public bool HasIntegerFrequency { get; init; }

    /// <summary>Whether the user says that the system's clock follows a pulse per second or PTP, and not NTP alone.</summary>
    public bool HasPreciseClock { get; init; }

    /// <exception cref="InputException">A stream could go to an address that nobody has allowed.</exception>
    public void CheckReceivers()
    {
        // A datagram's sender can be forged, and one command would then aim a stream at anyone.
        if (UdpAddress is { } udp && !IPAddress.IsLoopback(udp.Address) && Server.Allowed.Count == 0)
        {
            throw new InputException($"synchrophasors over UDP at {udp} need their clients in pmu.allow or --allow");
        }

        if (SendTo.FirstOrDefault(address => !Server.Allows(address.Address)) is { } refused)
        {
            throw new InputException(
                $"synchrophasors are to be sent to {refused}, which pmu.allow or --allow does not list"
            );
        }
    }
}
