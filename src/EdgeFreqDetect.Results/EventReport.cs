namespace EdgeFreqDetect.Results;

/// <summary>An event as users see it, with its number.</summary>
public readonly record struct EventReport(
    long Seq,
    double TimeSeconds,
    DateTimeOffset? Utc,
    string Kind,
    double FrequencyHz
)
{
    /// <summary>Differs between nodes and between starts of one node, even if they share a device ID or a copied card.</summary>
    public string? Run { get; init; }

    public bool IsSimulated { get; init; }

    /// <summary>The name of the stage, for a stage's event.</summary>
    public string? Stage { get; init; }

    /// <summary>The rate that a ROCOF stage measured.</summary>
    public double? RocofHzPerSecond { get; init; }

    /// <summary>The detector's own account, for an event that a test raised.</summary>
    public FrequencyEvent? Evidence { get; init; }

    /// <summary>For a clear, what it ends. Null if that was raised before a restart, and not seen since.</summary>
    public ActiveAlarm? Ended { get; init; }

    public bool IsClear => Kind is Names.Clear or Names.StageClear;

    /// <summary>NaN unless this ends an alarm, as are the next three.</summary>
    public double DurationSeconds => TimeSeconds - Ended?.StartSeconds ?? double.NaN;

    public double NadirHz => Ended is { Kind: StageKind.Under } ended ? ended.WorstHz : double.NaN;

    public double PeakHz => Ended is { Kind: StageKind.Over } ended ? ended.WorstHz : double.NaN;

    public double SteepestRocofHzPerSecond => Ended?.SteepestRocofHzPerSecond ?? double.NaN;

    public double? SizeHz => Evidence is { Kind: EventKind.Jump } jump ? jump.SizeHz : null;

    public static EventReport Of(FrequencyEvent decided, long seq, DateTimeOffset? utc) =>
        new(seq, decided.TimeSeconds, utc, Names.Of(decided.Kind), decided.FrequencyHz)
        {
            Evidence = decided.IsFromTest ? decided : null,
        };
}
