using System.Threading.Channels;
using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Results.Formats;
using MQTTnet;
using MQTTnet.Protocol;

namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>
/// Publishes events, readings, means and status from one loop, which owns reconnection. No caller ever waits for the network.
/// </summary>
public sealed class MqttPublisher : IDisposable
{
    // A broker drops a client when another connects with its ID. The twin's back-off makes that happen within this time.
    private const int ShortConnectionsOfTwin = 3;
    private static readonly TimeSpan ShortConnection = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan FirstBackOff = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan IdleCheck = TimeSpan.FromSeconds(0.5);

    // A broker that has restarted may have forgotten its subscribers, and would acknowledge events that reach no one.
    private static readonly TimeSpan TimeForSubscribers = TimeSpan.FromSeconds(1);

    private readonly Broker _broker;
    private readonly Topics _topics;
    private readonly Outbox _outbox;
    private readonly Func<NodeStatus> _status;
    private readonly Duty _duty;
    private readonly JsonEncoder _encoder = new();
    private readonly Sampler _sampler;
    private readonly HomeAssistant? _homeAssistant;
    private readonly SemaphoreSlim _wake = new(0);
    private readonly CancellationTokenSource _abandon;
    private readonly CancellationTokenSource _finish = new();
    private readonly Task _loop;

    // A stale reading is worth nothing, so only the newest waits.
    private readonly Channel<Offered> _readings = Channel.CreateBounded<Offered>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest }
    );

    // A hub adds the means up, so a few wait through a short stall.
    private readonly Channel<SecondOfMeans> _means = Channel.CreateBounded<SecondOfMeans>(
        new BoundedChannelOptions(4) { FullMode = BoundedChannelFullMode.DropOldest }
    );

    private TimeSpan _backOff = FirstBackOff;
    private long _connectedAt;
    private int _shortConnections;
    private volatile bool _isConnected;

    public MqttPublisher(NodeContext node, Broker broker, Outbox outbox)
    {
        _broker = broker;
        _abandon = new CancellationTokenSource(Timeout.InfiniteTimeSpan, broker.Time);
        _topics = new Topics(node.Name);
        _sampler = node.Sampler;
        _homeAssistant = node.Settings.Mqtt.ServesHomeAssistant ? new HomeAssistant(node, _topics) : null;
        _outbox = outbox;
        _status = node.Status;
        _duty = node.Supervisor.NewDuty(Part.Mqtt);
        _duty.WhenStuck = ProblemOf(Broker.NoAnswer, isExternal: true);
        _loop = Task.Run(SuperviseAsync);
    }

    public bool IsConnected => _isConnected;

    private string TwinAdvice =>
        $"it keeps dropping this node, as it does when another has the device ID '{_topics.DeviceId}' too"
        + (_broker.UsesVersion311 ? ", or under MQTT 3.1.1 when its access rules refuse a topic" : "");

    public void Offer(in Reading reading, DateTimeOffset? utc, ChannelLevel[] levels)
    {
        _readings.Writer.TryWrite(new Offered(reading, utc, levels));
        Wake();
    }

    public void Offer(SecondOfMeans means)
    {
        _means.Writer.TryWrite(means);
        Wake();
    }

    /// <summary>Has the outbox and the status looked at now.</summary>
    public void Wake()
    {
        if (_wake.CurrentCount == 0)
        {
            _wake.Release();
        }
    }

    /// <summary>Sends what is waiting and says goodbye, unless that takes too long.</summary>
    public void Stop(TimeSpan patience)
    {
        _finish.Cancel();
        Wake();
        _abandon.CancelAfter(patience);
        _loop.Wait(2 * patience);
    }

    public void Dispose()
    {
        _finish.Cancel();
        _abandon.Cancel();
        if (_loop.Wait(2 * IdleCheck))
        {
            _encoder.Dispose();
            _wake.Dispose();
            _finish.Dispose();
            _abandon.Dispose();
        }
    }

    private async Task SuperviseAsync()
    {
        // A stop cuts the wait short, and so gives a broker that has just returned one last try.
        bool isLastTry = false;
        TimeSpan pause = TimeSpan.Zero;
        while (!isLastTry)
        {
            isLastTry = _finish.IsCancellationRequested;
            using IMqttClient client = new MqttClientFactory().CreateMqttClient();
            try
            {
                _duty.Begin();
                await _broker.ConnectAsync(client, Identify, _abandon.Token);
                _isConnected = true;
                _connectedAt = _broker.Time.GetTimestamp();
                await Task.Delay(pause, _broker.Time, _finish.Token)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                await ServeAsync(client);
                return;
            }
            catch (Exception failure)
            {
                bool wasDroppedSoon = _isConnected && _broker.Time.GetElapsedTime(_connectedAt) < ShortConnection;
                _shortConnections = wasDroppedSoon ? _shortConnections + 1 : 0;
                _isConnected = false;
                pause = TimeForSubscribers;
                _duty.End(
                    _shortConnections >= ShortConnectionsOfTwin
                        ? ProblemOf(TwinAdvice)
                        : ProblemOf(Broker.Describe(failure), isExternal: failure is not BrokerRefusedException)
                );
            }

            // At random, so that a fleet does not return to a restarted broker all at once.
            await Task.Delay(_backOff * (0.5 + (Random.Shared.NextDouble() / 2)), _broker.Time, _finish.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _backOff = 2 * _backOff < LongestBackOff ? 2 * _backOff : LongestBackOff;
        }
    }

    // A stream may go over to test values at any time.
    private JsonEncoder Encoder()
    {
        _encoder.IsSimulated = _sampler.IsSimulated;
        return _encoder;
    }

    private MqttClientOptionsBuilder Identify(MqttClientOptionsBuilder options) =>
        options
            .WithClientId($"edgefreq-{_topics.DeviceId}")
            .WithWillTopic(_topics.Status)
            .WithWillPayload(Encoder().Encode(status: null, utc: null).ToArray())
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            .WithWillRetain();

    private async Task ServeAsync(IMqttClient client)
    {
        var connection = new BrokerConnection(client, _broker, _abandon.Token);
        var pacer = new StatusPacer(_broker.Time);
        _duty.End(ProblemOn(connection));
        await (_homeAssistant?.ListenAsync(connection) ?? Task.CompletedTask);
        bool isLastRound = false;
        while (!isLastRound)
        {
            isLastRound = _finish.IsCancellationRequested;
            _duty.Begin();
            await connection.CheckAsync();
            await SendAllAsync(connection, pacer);
            _duty.End(ProblemOn(connection));

            // A connection that is dropped at once, as when two nodes share an ID, must not reset the back-off.
            _backOff = _broker.Time.GetElapsedTime(_connectedAt) > LongestBackOff ? FirstBackOff : _backOff;
            await _wake.WaitAsync(_finish.IsCancellationRequested ? TimeSpan.Zero : IdleCheck);
        }

        await TryPublishStatusAsync(connection, status: null);
        await client.DisconnectAsync(cancellationToken: _abandon.Token);
    }

    private async Task SendAllAsync(BrokerConnection connection, StatusPacer pacer)
    {
        NodeStatus status = _status();
        if (pacer.IsDue(status) && await TryPublishStatusAsync(connection, status))
        {
            pacer.NoteSent(status);
        }

        // One at a time, so that they arrive in order.
        while (
            _outbox.TryPeek(out JournalEntry entry)
            && await connection.TryPublishAsync(_topics.Event, entry.Json, mustArrive: true)
        )
        {
            _outbox.MarkDelivered(entry.Seq);

            // A long outbox is not a broker that hangs.
            _duty.Begin();
        }

        await (_homeAssistant?.AnnounceIfDueAsync(connection) ?? Task.CompletedTask);
        if (_readings.Reader.TryRead(out Offered newest))
        {
            byte[] json = Encoder().Encode(newest.Reading, newest.Utc, newest.Levels).ToArray();
            await connection.TryPublishAsync(_topics.Reading, json, mustArrive: false);
        }

        while (_means.Reader.TryRead(out SecondOfMeans? means))
        {
            await connection.TryPublishAsync(_topics.Means, Encoder().Encode(means).ToArray(), mustArrive: false);
        }
    }

    private Task<bool> TryPublishStatusAsync(BrokerConnection connection, NodeStatus? status) =>
        connection.TryPublishAsync(
            _topics.Status,
            Encoder().Encode(status, _broker.Time.GetUtcNow()).ToArray(),
            mustArrive: true,
            retain: true
        );

    private Problem? ProblemOn(BrokerConnection connection)
    {
        // With a twin, being let in again means nothing until the connection has lasted.
        bool hasTwin =
            _shortConnections >= ShortConnectionsOfTwin && _broker.Time.GetElapsedTime(_connectedAt) <= ShortConnection;
        string? cause = connection.RefusalOf(_topics.Event)
            ?? connection.RefusalOf(_topics.Reading)
            ?? connection.RefusalOf(_topics.Status)
            ?? (_homeAssistant is null ? null : connection.RefusalOf(_homeAssistant.Topic))
            ?? (hasTwin ? TwinAdvice : null);
        if (cause is not null)
        {
            return ProblemOf(cause);
        }

        // Access rules that were written before there was a hub must not turn a sound node into a faulty one.
        return connection.RefusalOf(_topics.Means) is { } refusal ? ProblemOf(refusal, isExternal: true) : null;
    }

    private Problem ProblemOf(string cause, bool isExternal = false) =>
        new(Part.Mqtt, $"{_broker.Address}: {cause}") { IsExternal = isExternal };

    private readonly record struct Offered(Reading Reading, DateTimeOffset? Utc, ChannelLevel[] Levels);
}
