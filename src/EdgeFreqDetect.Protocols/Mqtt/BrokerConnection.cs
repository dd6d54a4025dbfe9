using MQTTnet;
using MQTTnet.Protocol;

namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>
/// Publishes on one connection, and remembers which topics the broker takes. One that it refuses stops no other. Any
/// other failure is thrown, and ends the connection. Not thread-safe.
/// </summary>
internal sealed class BrokerConnection(IMqttClient client, Broker broker, CancellationToken abandon)
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(2);

    // A reading gets no answer, so only this shows soon that the broker hangs or the link is cut.
    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, (string Cause, long At)> _refused = [];
    private readonly HashSet<string> _accepted = [];
    private long _answeredAt = broker.Time.GetTimestamp();

    /// <summary>Why the last message on that topic was refused, or null.</summary>
    public string? RefusalOf(string topic) => _refused.TryGetValue(topic, out var last) ? last.Cause : null;

    /// <summary>False if the broker refused it, or has only just refused another on that topic.</summary>
    public async Task<bool> TryPublishAsync(string topic, byte[] json, bool mustArrive, bool retain = false)
    {
        if (_refused.TryGetValue(topic, out var last) && broker.Time.GetElapsedTime(last.At) < RetryInterval)
        {
            return false;
        }

        // Only an acknowledgement can carry a refusal, so each topic asks for one until it has been accepted.
        bool wantsAnswer = mustArrive || !(broker.UsesVersion311 || _accepted.Contains(topic));
        var message = new MqttApplicationMessage
        {
            Topic = topic,
            PayloadSegment = json,
            QualityOfServiceLevel = wantsAnswer
                ? MqttQualityOfServiceLevel.AtLeastOnce
                : MqttQualityOfServiceLevel.AtMostOnce,
            Retain = retain,
        };
        using var deadline = new AnswerDeadline(broker, abandon);
        MqttClientPublishResult result = await client.PublishAsync(message, deadline.Token);
        _answeredAt = wantsAnswer ? broker.Time.GetTimestamp() : _answeredAt;
        if (result.IsSuccess)
        {
            _refused.Remove(topic);
            _accepted.Add(topic);
        }
        else
        {
            _refused[topic] = (Topics.DescribeRefusal(topic, $"{result.ReasonCode}"), broker.Time.GetTimestamp());

            // The rules have changed, so what they allowed before is in doubt.
            _accepted.Clear();
        }

        return result.IsSuccess;
    }

    /// <summary>Throws if the broker is no longer there.</summary>
    public async Task CheckAsync()
    {
        if (!client.IsConnected)
        {
            throw new IOException("the connection was lost");
        }

        if (broker.Time.GetElapsedTime(_answeredAt) > PingInterval)
        {
            await AskAsync(client.PingAsync);
        }
    }

    /// <summary>For one topic only. A refusal is not reported.</summary>
    public Task SubscribeAsync(string topic, Action<string> onMessage)
    {
        client.ApplicationMessageReceivedAsync += received =>
        {
            onMessage(received.ApplicationMessage.ConvertPayloadToString());
            return Task.CompletedTask;
        };
        return AskAsync(deadline => client.SubscribeAsync(topic, cancellationToken: deadline));
    }

    private async Task AskAsync(Func<CancellationToken, Task> request)
    {
        using var deadline = new AnswerDeadline(broker, abandon);
        await request(deadline.Token);
        _answeredAt = broker.Time.GetTimestamp();
    }
}
