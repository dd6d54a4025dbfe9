using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Supervision;

namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>Sends the status, every event in the journal, some of the readings and the 0.1 s means to a broker.</summary>
public sealed class MqttOutput : NodeOutput
{
    private readonly MqttPublisher _publisher;
    private readonly Outbox _outbox;
    private readonly TenthGatherer? _means;
    private readonly LevelMeter _levels;
    private readonly long _readingsPerMessage;
    private long _readings;
    private bool _hasLoggedOverflow;

    private MqttOutput(NodeContext node, Broker broker, Outbox outbox)
        : base(node, Part.Mqtt)
    {
        _publisher = new MqttPublisher(node, broker, outbox);
        _outbox = outbox;
        _levels = LevelMeter.Of(node.Sampler);
        _means = node.Settings.Mqtt.SendsMeans
            ? new TenthGatherer(node.Sampler.Settings.NominalHz, _publisher.Offer)
            : null;
        _readingsPerMessage = Math.Max(
            1,
            (long)Math.Round(node.Settings.Mqtt.ReadingIntervalSeconds * node.Sampler.Settings.NominalHz)
        );
        if (broker.UsesVersion311)
        {
            node.Log.CannotHearRefusals();
        }
    }

    public bool IsConnected => _publisher.IsConnected;

    /// <param name="broker">
    /// Null for none. Its login is loaded beforehand, so that a wrong one is refused before any device is touched.
    /// </param>
    public static OutputFactory To(Broker? broker) =>
        node => broker is null || node.Journal is null ? null : new MqttOutput(node, broker, node.Journal.Outbox);

    public override void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        if (++_readings % _readingsPerMessage == 0)
        {
            _publisher.Offer(reading, utc, _levels.Measure(Node.Sampler.FrameAt(reading.TimeSeconds)));
        }

        if (utc is { } time)
        {
            _means?.Add(reading, time);
        }
    }

    public override void WriteEvent(in EventReport report)
    {
        // The journal has already put it in the outbox.
        _publisher.Wake();
        if (!_hasLoggedOverflow && _outbox.Dropped > 0)
        {
            _hasLoggedOverflow = true;
            Node.Log.OutboxFull(Outbox.Capacity);
        }
    }

    public override void NoteStatus() => _publisher.Wake();

    public override void Finish(bool hasAllResults)
    {
        _publisher.Stop(Worker.Patience);
        if (_outbox.Count > 0)
        {
            Node.Log.EventsUndelivered(_outbox.Count);
        }
    }

    protected override void Release() => _publisher.Dispose();
}
