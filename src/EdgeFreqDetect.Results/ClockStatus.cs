namespace EdgeFreqDetect.Results;

/// <summary>How far a node's frequencies and times can be trusted.</summary>
/// <param name="CorrectionPpm">What every frequency is being raised by.</param>
/// <param name="UncertaintyPpm">The standard deviation of a correction that was learnt. Null for a fixed one, or before there is one.</param>
/// <param name="TimeErrorSeconds">The system's estimate of its error in the time of day. Null unless that is synchronised.</param>
public sealed record ClockStatus(double CorrectionPpm, double? UncertaintyPpm, double? TimeErrorSeconds)
{
    public bool IsSynchronised => TimeErrorSeconds is not null;
}
