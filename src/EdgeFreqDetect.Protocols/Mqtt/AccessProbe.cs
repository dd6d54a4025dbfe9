using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.LowLevelClient;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>
/// Asks a broker whether a login may publish on some topics. MQTT has no such question, so this begins a delivery at QoS 2,
/// hears the broker's verdict, and never releases the message. Mosquitto then passes nothing on.
/// </summary>
internal static class AccessProbe
{
    // For a broker that does not wait for the release.
    private static readonly byte[] Payload = """{"type":"probe"}"""u8.ToArray();

    /// <summary>Why the first topic that is refused is so, or null if none is.</summary>
    /// <exception cref="IOException">The broker cannot be asked. That takes MQTT 5 and QoS 2.</exception>
    public static async Task<string?> FindRefusalAsync(Broker broker, IReadOnlyList<string> topics)
    {
        using var deadline = new CancellationTokenSource(broker.Timeout, broker.Time);
        using ILowLevelMqttClient client = new MqttClientFactory().CreateLowLevelMqttClient();
        async Task<MqttPacket> Ask(MqttPacket question)
        {
            await client.SendAsync(question, deadline.Token);
            return await client.ReceiveAsync(deadline.Token);
        }

        try
        {
            MqttClientOptions options = Broker
                .AsDoctor(broker.Options(_ => { }))
                .WithProtocolVersion(MqttProtocolVersion.V500)
                .Build();
            await client.ConnectAsync(options, deadline.Token);
            if (
                await Ask(MqttConnectPacketFactory.Create(options))
                is not MqttConnAckPacket
                {
                    ReasonCode: MqttConnectReasonCode.Success,
                    MaximumQoS: MqttQualityOfServiceLevel.ExactlyOnce
                }
            )
            {
                throw new IOException("it does not offer MQTT 5 with QoS 2");
            }

            foreach ((int index, string topic) in topics.Index())
            {
                var question = new MqttPublishPacket
                {
                    Topic = topic,
                    PacketIdentifier = (ushort)(index + 1),
                    QualityOfServiceLevel = MqttQualityOfServiceLevel.ExactlyOnce,
                    PayloadSegment = Payload,
                };
                switch (await Ask(question))
                {
                    case MqttPubRecPacket { ReasonCode: < MqttPubRecReasonCode.UnspecifiedError }:
                        break;
                    case MqttPubRecPacket refusal:
                        return Topics.DescribeRefusal(topic, $"{refusal.ReasonCode}");
                    case MqttDisconnectPacket refusal:
                        return Topics.DescribeRefusal(topic, $"{refusal.ReasonCode}");
                    default:
                        throw new IOException("it gave no verdict");
                }
            }

            return null;
        }
        catch (Exception failure) when (failure is not IOException)
        {
            throw new IOException(Broker.Describe(failure), failure);
        }
    }
}
