using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Node.Pins;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>Gathers a node's status, and tells the supervisor of the parts that are not outputs.</summary>
public sealed class HealthMonitor
{
    private static readonly TimeSpan MaxStandstill = TimeSpan.FromSeconds(2);

    private readonly NodeSettings _settings;
    private readonly INodeSource _source;
    private readonly Sampler _sampler;
    private readonly AlarmOutputs? _pins;
    private readonly EventJournal? _journal;
    private readonly Supervisor _supervisor;
    private readonly Blindness _blindness;
    private readonly NodeIdentity _identity;
    private NodeStatus _lastStatus;
    private double _lastSeconds;
    private long _movedAt;
    private volatile bool _isHung;

    public HealthMonitor(
        NodeSettings settings,
        INodeSource source,
        Sampler sampler,
        AlarmOutputs pins,
        EventJournal? journal,
        Supervisor supervisor
    )
    {
        (_settings, _source, _sampler, _journal, _supervisor) = (settings, source, sampler, journal, supervisor);
        _pins = settings.OutputPins.Any() ? pins : null;
        _identity = new NodeIdentity(settings.Site, sampler.Settings.NominalHz, sampler.Settings.DeadbandHz);
        _movedAt = settings.Time.GetTimestamp();
        Watch(Part.Adc with { Noun = settings.Adc.Noun }, AdcFault);
        _blindness = new Blindness(sampler);
        supervisor.Watch(Part.Signal, () => _blindness.Problem);
        if (source.Counts is not null)
        {
            Watch(Part.Channel, () => source.AbsentChannels is > 0 and var absent ? DescribeAbsent(absent) : null);
        }

        if (_pins is not null)
        {
            Watch(Part.Gpio, () => pins.Fault);
        }

        if (journal is not null)
        {
            Watch(Part.Journal, () => journal.Fault);
        }
    }

    public bool IsSampling => !_isHung;

    private string AdcCondition =>
        _source.Samples.Health switch
        {
            _ when _isHung => "hung",
            AdcHealth.Starting => NodeStatus.Starting,
            AdcHealth.Ok => NodeStatus.Ok,
            AdcHealth.Stuck => "stuck",
            AdcHealth.WrongClock => "wrong_clock",
            _ => "absent",
        };

    /// <summary>Thread-safe.</summary>
    public NodeStatus Status()
    {
        Problem[] problems = _supervisor.Problems();
        string ConditionOf(Part part) =>
            Array.Exists(problems, problem => problem.Part == part) ? NodeStatus.Failing : NodeStatus.Ok;
        return new(
            _settings.Adc.Source,
            AdcCondition,
            _pins is null ? NodeStatus.Off : ConditionOf(Part.Gpio),
            _journal is null ? NodeStatus.Off : ConditionOf(Part.Journal),
            _sampler.State,
            _sampler.LostSamples,
            _settings.Mqtt.Address is null ? 0 : _journal?.Outbox.Count ?? 0
        )
        {
            Identity = _identity,
            Clock = _sampler.Clock.Status,
            StreamCounts = _source.Counts,
            Alarms = _sampler.Alarms.Active(),
            Problems = problems,
            Damage = _supervisor.Damage,
        };
    }

    /// <summary>Looks at a node that should be sampling. True if its status has changed.</summary>
    public bool Check()
    {
        double seconds = _sampler.Seconds;
        _movedAt = seconds > _lastSeconds ? _settings.Time.GetTimestamp() : _movedAt;
        _lastSeconds = seconds;
        _isHung = _settings.Time.GetElapsedTime(_movedAt) > MaxStandstill;
        LogChanges();

        NodeStatus before = _lastStatus;
        _lastStatus = Status();
        return _lastStatus.IsNewsAfter(before);
    }

    public void LogChanges()
    {
        _blindness.Update();
        _supervisor.LogChanges();
    }

    private string? AdcFault() =>
        AdcCondition switch
        {
            NodeStatus.Ok or NodeStatus.Starting => null,
            var condition => $"{(_isHung ? "sampling has stopped" : _source.Fault)} ({condition})",
        };

    private string DescribeAbsent(int absent)
    {
        IEnumerable<string> names = _source
            .Channels.Where((_, at) => (absent & (1 << at)) != 0)
            .Select(channel => channel.Name);
        return $"the sender flags {string.Join(", ", names)} as not good, so only the other channels are measured";
    }

    private void Watch(Part part, Func<string?> findCause) =>
        _supervisor.Watch(part, () => findCause() is { } cause ? new Problem(part, cause) : null);
}
