namespace EdgeFreqDetect.Hub.Messages;

/// <summary>
/// What the hub uses of a node's JSON. Older nodes and the firmware leave fields out, and a message may be anyone's, so
/// nearly every field can be null.
/// </summary>
public abstract record NodeMessage
{
    public DateTimeOffset? Utc { get; init; }

    public bool Simulated { get; init; }

    /// <summary>Whether it has the fields that it must, with values that a node could have sent.</summary>
    public abstract bool IsSound();

    // Each of these lets a missing value pass.
    protected static bool IsFrequency(double? hz) => hz is null or (> 0 and < 1000);

    protected static bool IsSize(double? value) => value is null or (>= 0 and < 1e9);

    protected static bool IsSigned(double? value) => value is null or (> -1e9 and < 1e9);
}

public sealed record MeansMessage(double?[]? FrequencyHz, double?[]? SigmaHz) : NodeMessage
{
    public override bool IsSound() =>
        Utc is not null
        && FrequencyHz is { Length: SecondOfMeans.Tenths }
        && SigmaHz is { Length: SecondOfMeans.Tenths }
        && Array.TrueForAll(FrequencyHz, IsFrequency)
        && Array.TrueForAll(SigmaHz, IsSize);
}

public sealed record ReadingMessage(
    double? T,
    double? TCenter,
    string? State,
    double? FrequencyHz,
    double? SigmaHz,
    double? RocofHzS
) : NodeMessage
{
    public override bool IsSound() =>
        T is not null
        && IsSize(T)
        && IsSigned(TCenter)
        && Names.IsPlain(State ?? "")
        && IsFrequency(FrequencyHz)
        && IsSize(SigmaHz)
        && IsSigned(RocofHzS);
}

public sealed record EventMessage(long? Seq, double? T, string? Kind, double? FrequencyHz) : NodeMessage
{
    public string? Run { get; init; }

    public double? TOnset { get; init; }

    public double? DurationS { get; init; }

    public double? NadirHz { get; init; }

    public double? PeakHz { get; init; }

    public double? SteepestRocofHzS { get; init; }

    public override bool IsSound() =>
        Seq is not null
        && T is not null
        && IsSize(T)
        && Names.IsPlain(Kind ?? "")
        && IsFrequency(FrequencyHz)
        && IsFrequency(NadirHz)
        && IsFrequency(PeakHz)
        && IsSigned(TOnset)
        && IsSigned(DurationS)
        && IsSigned(SteepestRocofHzS);
}

public sealed record StatusMessage(string? Status, string? Source, string? Adc, string? State) : NodeMessage
{
    public string? Version { get; init; }

    public string? Name { get; init; }

    public string? Area { get; init; }

    public double? Latitude { get; init; }

    public double? Longitude { get; init; }

    public double? NominalHz { get; init; }

    public double? DeadbandHz { get; init; }

    public double? TimeErrorS { get; init; }

    public double? ClockUncertaintyPpm { get; init; }

    public StatusAlarm?[]? Alarms { get; init; }

    public StatusProblem?[]? Problems { get; init; }

    public override bool IsSound() =>
        Names.IsPlain(Status ?? "")
        && ((string?[])[Adc, State, Version, Name, Area]).All(text => text is null || Site.IsFitText(text))
        && IsFrequency(NominalHz)
        && IsSize(DeadbandHz)
        && IsSize(TimeErrorS)
        && IsSize(ClockUncertaintyPpm)
        && Latitude is null or (>= -90 and <= 90)
        && Longitude is null or (>= -180 and <= 180)
        && (Alarms ?? []).All(alarm => IsFrequency(alarm?.WorstHz) && IsSigned(alarm?.SteepestRocofHzS));
}

public sealed record StatusAlarm(
    string? Alarm,
    string? Kind,
    DateTimeOffset? StartUtc,
    double? WorstHz,
    double? SteepestRocofHzS,
    bool Held
);

public sealed record StatusProblem(string? Part, string? Cause);
