using EdgeFreqDetect.Node.Runtime;

namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>Sends a node's description at each connection, and again whenever Home Assistant says that it has started.</summary>
internal sealed class HomeAssistant(NodeContext node, Topics topics)
{
    private const string BirthTopic = "homeassistant/status";

    private readonly byte[] _description = Discovery.Describe(node, topics);
    private volatile bool _isDue;

    public string Topic { get; } = Discovery.TopicOf(node.Settings);

    public Task ListenAsync(BrokerConnection connection)
    {
        _isDue = true;

        // A refusal costs little, since the description is retained too.
        return connection.SubscribeAsync(BirthTopic, state =>
        {
            if (state == "online")
            {
                _isDue = true;
            }
        });
    }

    public async Task AnnounceIfDueAsync(BrokerConnection connection)
    {
        if (_isDue)
        {
            _isDue = false;
            if (!await connection.TryPublishAsync(Topic, _description, mustArrive: true, retain: true))
            {
                _isDue = true;
            }
        }
    }
}
