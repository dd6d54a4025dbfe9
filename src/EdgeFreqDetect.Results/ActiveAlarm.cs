namespace EdgeFreqDetect.Results;

/// <summary>An open excursion or a tripped stage, and how bad it has been so far.</summary>
/// <param name="Name">under, over, or the stage's.</param>
/// <param name="Kind">What is beyond its limit.</param>
/// <param name="IsStage">False for an excursion from the band.</param>
/// <param name="Pin">The output that it drives, if any.</param>
public readonly record struct ActiveAlarm(string Name, StageKind Kind, bool IsStage, int? Pin)
{
    /// <summary>The time of its event. Below 0 if that was before the node last started, and NaN if it is unknown.</summary>
    public double StartSeconds { get; init; } = double.NaN;

    public DateTimeOffset? StartUtc { get; init; }

    /// <summary>The nadir or the peak. NaN for a ROCOF stage.</summary>
    public double WorstHz { get; init; } = double.NaN;

    /// <summary>With its sign. NaN if no two readings 0.2 s apart were measured.</summary>
    public double SteepestRocofHzPerSecond { get; init; } = double.NaN;

    /// <summary>Whether it has cleared, and is listed only because its pin's minimum pulse is not over.</summary>
    public bool IsHeld { get; init; }

    /// <summary>This alarm after one more measurement. Either value may be NaN.</summary>
    public ActiveAlarm After(double frequencyHz, double rocofHzPerSecond) =>
        this with
        {
            WorstHz = Kind switch
            {
                StageKind.Under => double.MinNumber(WorstHz, frequencyHz),
                StageKind.Over => double.MaxNumber(WorstHz, frequencyHz),
                _ => double.NaN,
            },
            SteepestRocofHzPerSecond = double.MaxMagnitudeNumber(SteepestRocofHzPerSecond, rocofHzPerSecond),
        };
}
