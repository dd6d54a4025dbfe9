namespace EdgeFreqDetect.Results.Alarms;

/// <summary>The output pins of a running node.</summary>
public interface IAlarmPins
{
    OutputSettings Wiring { get; }

    /// <summary>Sets the pins for an event, and returns the time by which they are driven.</summary>
    double Drive(string kind, int? stagePin);
}

/// <summary>
/// The one way from a detector to what users are told: it runs the stages, keeps the alarms, and numbers the events. A
/// node, a replay and the conformance tests all listen through it. It allocates nothing for a reading. Not thread-safe.
/// </summary>
public sealed class Pipeline : IDetectorListener
{
    private readonly DetectorSettings _detector;
    private readonly (StageSettings Settings, Stage Timer)[] _stages;
    private readonly IResultWriter _results;
    private readonly Func<double, DateTimeOffset?> _utcAt;
    private readonly IAlarmPins? _pins;
    private LeftoverAlarms? _leftovers;
    private long _events;

    /// <param name="detector">The settings of the detector that it listens to.</param>
    /// <param name="stages">Each is given every reading.</param>
    /// <param name="results">Where the readings and events go.</param>
    /// <param name="utcAt">The time of day of a result that is being given, if that is known.</param>
    /// <param name="pins">Null for none, and the stages' pins then count for nothing.</param>
    public Pipeline(
        DetectorSettings detector,
        IReadOnlyList<StageSettings> stages,
        IResultWriter results,
        Func<double, DateTimeOffset?> utcAt,
        IAlarmPins? pins = null
    )
    {
        (_detector, _results, _utcAt, _pins) = (detector, results, utcAt, pins);
        _stages = [.. stages.Select(stage => (stage, stage.Create(detector)))];
        Alarms = new AlarmTracker(
            detector,
            pins?.Wiring ?? new OutputSettings(),
            stages.Select(stage => new ActiveAlarm(
                stage.Name,
                stage.Kind,
                IsStage: true,
                pins is null ? null : stage.Pin
            ))
        );
    }

    /// <summary>Asked at each event, since a stream may go over to test values at any time.</summary>
    public Func<bool>? IsSimulated { get; init; }

    public AlarmTracker Alarms { get; }

    /// <summary>Each has had a reading by the time that it is passed on.</summary>
    public IReadOnlyList<(StageSettings Settings, Stage Timer)> Stages => _stages;

    /// <summary>Goes on from the alarms that an earlier run left open. Call it before the first result.</summary>
    public void Resume(OpenAlarms leftOpen) =>
        _leftovers = new LeftoverAlarms(leftOpen, _detector, _stages, (report, pin) => Apply(report, pin), Announce);

    public void OnEvent(FrequencyEvent frequencyEvent)
    {
        var report = EventReport.Of(frequencyEvent, seq: 0, _utcAt(frequencyEvent.TimeSeconds));
        if (_leftovers?.Continues(report) != true)
        {
            Announce(report, stagePin: null);
        }
    }

    public void OnReading(Reading reading)
    {
        DateTimeOffset? utc = _utcAt(reading.TimeSeconds);
        _leftovers?.Settle(reading, utc);
        Alarms.Follow(reading);
        foreach ((StageSettings stage, Stage timer) in _stages)
        {
            if (timer.Update(reading))
            {
                string kind = timer.IsTripped ? Names.StageTrip : Names.StageClear;
                var report = new EventReport(Seq: 0, reading.TimeSeconds, utc, kind, reading.FrequencyHz)
                {
                    Stage = stage.Name,
                    RocofHzPerSecond = stage.Kind == StageKind.Rocof ? timer.RocofHzPerSecond : null,
                };
                Announce(report, stage.Pin);
            }
        }

        _results.WriteReading(reading, utc);
    }

    private void Announce(EventReport report, int? stagePin) =>
        _results.WriteEvent(
            Apply(report, stagePin) with
            {
                Seq = ++_events,
                IsSimulated = IsSimulated?.Invoke() == true,
            }
        );

    // The pins and the list of active alarms change here and nowhere else, so that they always agree.
    private EventReport Apply(EventReport report, int? stagePin) =>
        Alarms.Follow(report, _pins?.Drive(report.Kind, stagePin) ?? report.TimeSeconds);
}
