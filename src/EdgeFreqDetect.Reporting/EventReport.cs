namespace EdgeFreqDetect.Reporting;

/// <summary>An event as users see it, with its number.</summary>
internal readonly record struct EventReport(long Seq, double TimeSeconds, DateTimeOffset? Utc, string Kind, double FrequencyHz)
{
    /// <summary>The name of the stage, for a stage's event.</summary>
    public string? Stage { get; init; }

    /// <summary>The rate that a ROCOF stage measured.</summary>
    public double? RocofHzPerSecond { get; init; }
}
