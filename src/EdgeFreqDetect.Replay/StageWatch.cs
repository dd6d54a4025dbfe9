using EdgeFreqDetect.Results.Alarms;

namespace EdgeFreqDetect.Replay;

/// <summary>Keeps the account of each stage of a pipeline, as one of that pipeline's writers.</summary>
internal sealed class StageWatch : IResultWriter
{
    private (StageOutcome Outcome, Stage Timer)[] _stages = [];

    /// <summary>Call it before the first reading. The outcomes are complete after the last.</summary>
    public StageOutcome[] Watch(Pipeline pipeline)
    {
        static StageOutcome Blank(StageSettings stage, Stage timer) =>
            new(stage.Name, stage.Kind, stage.Limit, Math.Max(stage.DelaySeconds, timer.LeastDelaySeconds));

        _stages = [.. pipeline.Stages.Select(stage => (Blank(stage.Settings, stage.Timer), stage.Timer))];
        return [.. _stages.Select(stage => stage.Outcome)];
    }

    public void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        foreach ((StageOutcome outcome, Stage timer) in _stages)
        {
            outcome.Follow(reading, timer);
        }
    }

    public void WriteEvent(in EventReport report)
    {
        // A timer's state says all that its events do.
    }
}
