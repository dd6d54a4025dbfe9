namespace EdgeFreqDetect.Settings;

public sealed record BrokerAddress(string Host, int Port, bool UsesTls)
{
    public const string Rule = "mqtt://HOST:PORT or mqtts://HOST:PORT, with no user name, password or path";

    /// <summary>Null unless the text follows <see cref="Rule"/>. Never show the text: it may hold a password.</summary>
    public static BrokerAddress? Parse(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out Uri? uri)
        && uri
            is { Scheme: "mqtt" or "mqtts", UserInfo: "", Host: not "", Port: not 0, PathAndQuery: "/", Fragment: "" }
            ? new BrokerAddress(
                uri.IdnHost,
                uri.Port > 0 ? uri.Port
                    : uri.Scheme == "mqtts" ? 8883
                    : 1883,
                uri.Scheme == "mqtts"
            )
            : null;

    public override string ToString() =>
        $"{(UsesTls ? "mqtts" : "mqtt")}://{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}";
}
