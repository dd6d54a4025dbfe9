using MQTTnet;
using MQTTnet.Protocol;

namespace EdgeFreqDetect.HubLoad;

/// <summary>
/// A connection of its own, with all that a node sends. The whole fleet dips once a minute, and the first node is an island.
/// </summary>
internal sealed class LoadNode(int index, IMqttClient client) : IDisposable
{
    private const int DipStart = 30;
    private const int DipEnd = 33;

    private readonly Random _noise = new(index);
    private int _seq;

    public long Sent { get; private set; }

    public static async Task<LoadNode> ConnectAsync(int index, int port)
    {
        IMqttClient client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).Build());
        return new LoadNode(index, client);
    }

    public async Task SendAsync(int second, DateTimeOffset start)
    {
        bool isDipping = second % 60 is >= DipStart and < DipEnd;
        string state = isDipping ? "under" : "normal";
        double hz = 50 + (0.005 * Math.Sin(second / 9.0)) + (isDipping ? -0.2 : 0) + (index == 0 ? 0.04 : 0);
        string means = string.Join(
            ',',
            Enumerable.Range(0, 10).Select(_ => $"{hz + (0.001 * (_noise.NextDouble() - 0.5)):0.000000}")
        );
        string sigmas = string.Join(',', Enumerable.Repeat("0.000612345", 10));
        if (second == 0 || second % 30 == index % 30 || second % 60 is DipStart or DipEnd)
        {
            await PublishAsync(
                "status",
                start,
                $$""" "status":"online","state":"{{state}}","version":"1.0.0","nominal_hz":50,"deadband_hz":0.05,"time_error_s":0.002"""
            );
        }

        if (second % 60 is DipStart or DipEnd)
        {
            string kind = isDipping ? "\"under\"" : "\"clear\",\"duration_s\":3,\"nadir_hz\":49.8";
            await PublishAsync(
                "event",
                start,
                $$""" "seq":{{++_seq}},"t":{{second}},"kind":{{kind}},"frequency_hz":{{hz}}"""
            );
        }

        await PublishAsync(
            "reading",
            start,
            $$""" "t":{{second}},"t_center":{{second}},"state":"{{state}}","frequency_hz":{{hz}},"sigma_hz":0.0006,"rocof_hz_s":0"""
        );
        await PublishAsync("means", start, $$""" "frequency_hz":[{{means}}],"sigma_hz":[{{sigmas}}]""");
    }

    public void Dispose() => client.Dispose();

    private async Task PublishAsync(string type, DateTimeOffset utc, string fields)
    {
        MqttQualityOfServiceLevel quality = type is "event" or "status"
            ? MqttQualityOfServiceLevel.AtLeastOnce
            : MqttQualityOfServiceLevel.AtMostOnce;
        await client.PublishStringAsync(
            $"edgefreq/n{index}/{type}",
            $$"""{"type":"{{type}}",{{fields}},"utc":"{{utc:O}}"}""",
            quality,
            retain: type == "status"
        );
        Sent++;
    }
}
