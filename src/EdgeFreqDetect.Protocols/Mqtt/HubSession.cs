using System.Buffers;
using EdgeFreqDetect.Node.Supervision;
using MQTTnet;
using MQTTnet.Protocol;

namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>A message as the broker gave it.</summary>
/// <param name="Topic">Any text.</param>
/// <param name="Payload">Null if it was larger than any that a node sends.</param>
/// <param name="IsRetained">Whether it is the broker's copy of an old message, which says nothing of now.</param>
public sealed record Delivery(string Topic, byte[]? Payload, bool IsRetained = false)
{
    public const int MaxPayloadBytes = 32 * 1024;

    /// <summary>Until this is called, the broker keeps the message for the hub. Null if it keeps none.</summary>
    public Func<Task>? Acknowledge { get; init; }
}

/// <summary>Incident messages that wait for the broker, oldest first. Thread-safe.</summary>
public interface IIncidentOutbox
{
    (long Id, byte[] Json)? Peek();

    void MarkDelivered(long id);
}

/// <summary>
/// A hub's connection to the broker, which keeps events for it while it is away. One loop owns reconnection.
/// </summary>
public sealed class HubSession(Broker broker, string clientId, Supervisor supervisor)
{
    private const uint SessionSeconds = 7 * 86_400;

    // A dip brings an event from every node at once, and none is acknowledged before it is on the disk.
    private const ushort MaxUnacknowledged = 2000;

    // Under MQTT 5 the broker holds back anything larger.
    private const uint MaxPacketBytes = 1 << 20;

    // It is short and does not grow, so that after an outage the hub is back before the nodes send what they have kept.
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan PauseAfterRefusal = TimeSpan.FromSeconds(5);

    private readonly Duty _duty = supervisor.NewDuty(Part.Mqtt with { Noun = "the link to the broker" });
    private volatile bool _isListening;
    private volatile bool _mustRenew;

    /// <summary>Is called on the client's thread, and must not wait.</summary>
    public required Action<Delivery> Receive { get; init; }

    public required IIncidentOutbox Outbox { get; init; }

    /// <summary>Whether the broker should still have a session for this client ID.</summary>
    public required bool HasSubscribedBefore { get; set; }

    public bool IsListening => _isListening;

    /// <summary>Connects afresh, so that the broker sends again what has not been acknowledged.</summary>
    public void Renew() => _mustRenew = true;

    public async Task RunAsync(CancellationToken stop)
    {
        _duty.WhenStuck = ProblemOf(Broker.NoAnswer);
        while (!stop.IsCancellationRequested)
        {
            TimeSpan pause = Pause;
            using IMqttClient client = new MqttClientFactory().CreateMqttClient();
            client.ApplicationMessageReceivedAsync += Take;
            try
            {
                _duty.Begin();
                await SubscribeAsync(client, stop);
                _isListening = true;
                await PublishAsync(new BrokerConnection(client, broker, stop), stop);
            }
            catch (Exception failure)
            {
                _duty.End(stop.IsCancellationRequested ? null : ProblemOf(Broker.Describe(failure)));
                pause = failure is BrokerRefusedException ? PauseAfterRefusal : Pause;
            }

            _isListening = false;
            await Task.Delay(pause, broker.Time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task SubscribeAsync(IMqttClient client, CancellationToken stop)
    {
        MqttClientConnectResult connected = await broker.ConnectAsync(client, Identify, stop);
        if (HasSubscribedBefore && !connected.IsSessionPresent)
        {
            supervisor.NoteDamage(
                "the broker had forgotten the hub, so events from while the hub was away may be missing; turn on its persistence"
            );
        }

        // A broker queues only what is subscribed to at QoS 1, so nothing else can crowd the events out of its queue.
        MqttClientSubscribeOptions filters = new MqttClientSubscribeOptionsBuilder()
            .WithTopicFilter(Topics.OfAll.Event, MqttQualityOfServiceLevel.AtLeastOnce)
            .WithTopicFilter(Topics.OfAll.Status)
            .WithTopicFilter(Topics.OfAll.Reading)
            .WithTopicFilter(Topics.OfAll.Means)
            .Build();
        using var deadline = new AnswerDeadline(broker, stop);
        MqttClientSubscribeResult answer = await client.SubscribeAsync(filters, deadline.Token);
        if (
            answer.Items.FirstOrDefault(item => item.ResultCode >= MqttClientSubscribeResultCode.UnspecifiedError) is
            { } refused
        )
        {
            throw new BrokerRefusedException($"it refuses a subscription to {refused.TopicFilter.Topic}");
        }

        HasSubscribedBefore = true;
    }

    private async Task PublishAsync(BrokerConnection connection, CancellationToken stop)
    {
        _mustRenew = false;
        while (!stop.IsCancellationRequested && !_mustRenew)
        {
            _duty.Begin();
            await connection.CheckAsync();
            if (
                Outbox.Peek() is (long id, byte[] json)
                && await connection.TryPublishAsync(Topics.Incident, json, mustArrive: true)
            )
            {
                Outbox.MarkDelivered(id);
                continue;
            }

            _duty.End(connection.RefusalOf(Topics.Incident) is { } refusal ? ProblemOf(refusal) : null);
            await Task.Delay(Pause, broker.Time, stop);
        }
    }

    private MqttClientOptionsBuilder Identify(MqttClientOptionsBuilder options)
    {
        options.WithClientId(clientId).WithCleanSession(false);
        return broker.UsesVersion311
            ? options
            : options
                .WithSessionExpiryInterval(SessionSeconds)
                .WithReceiveMaximum(MaxUnacknowledged)
                .WithMaximumPacketSize(MaxPacketBytes);
    }

    private Task Take(MqttApplicationMessageReceivedEventArgs received)
    {
        MqttApplicationMessage message = received.ApplicationMessage;
        bool isKept = message.QualityOfServiceLevel != MqttQualityOfServiceLevel.AtMostOnce;
        received.AutoAcknowledge = !isKept;
        byte[]? payload = message.Payload.Length <= Delivery.MaxPayloadBytes ? message.Payload.ToArray() : null;
        Receive(
            new Delivery(message.Topic, payload, message.Retain)
            {
                Acknowledge = isKept ? () => AcknowledgeAsync(received) : null,
            }
        );
        return Task.CompletedTask;
    }

    private static async Task AcknowledgeAsync(MqttApplicationMessageReceivedEventArgs received)
    {
        try
        {
            await received.AcknowledgeAsync(CancellationToken.None);
        }
        catch (Exception)
        {
            // That connection has gone. The broker sends the message again on the next, and the hub knows it for a repeat.
        }
    }

    private Problem ProblemOf(string cause) => new(Part.Mqtt, $"{broker.Address}: {cause}");
}
