using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Timing;

namespace EdgeFreqDetect.Node.Storage;

/// <summary>Saves the learnt clock correction once an hour, which spares the card, and when the node stops.</summary>
public sealed class ClockStore : DiskOutput<LearntCorrection>
{
    private const double IntervalSeconds = 3600;

    private readonly string _directory;
    private LearntCorrection? _queued;
    private double _queueAtSeconds;

    private ClockStore(NodeContext node, string directory)
        : base(node, Part.Clock, maxWaiting: 1)
    {
        _directory = directory;
        _queued = node.Sampler.Clock.Learnt;
        LearntCorrection.Load(node.Settings, out string? damage);
        if (damage is not null)
        {
            node.Supervisor.NoteDamage(damage);
        }

        Start();
    }

    public static NodeOutput? Create(NodeContext node) =>
        node.Settings is { LearnsClock: true, DataDirectory: { } directory } ? new ClockStore(node, directory) : null;

    public override void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        if (reading.TimeSeconds >= _queueAtSeconds && Node.Sampler.Clock.Learnt != _queued)
        {
            _queueAtSeconds = reading.TimeSeconds + IntervalSeconds;
            QueueTheRest();
        }
    }

    protected override void QueueTheRest()
    {
        _queued = Node.Sampler.Clock.Learnt;
        if (_queued is not null)
        {
            Queue(_queued);
        }
    }

    protected override void Save(LearntCorrection item) => item.Save(_directory, Node.Settings.Adc.Source);

    protected override string NameOf(LearntCorrection item) => "a correction";
}
