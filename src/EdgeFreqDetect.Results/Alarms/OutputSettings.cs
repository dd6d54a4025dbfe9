namespace EdgeFreqDetect.Results.Alarms;

/// <summary>
/// The output pins, by GPIO number. Alarms may share a pin, which is then active while any of them is.
/// </summary>
public sealed record OutputSettings
{
    public int? UnderPin { get; init; }

    public int? OverPin { get; init; }

    public int? HeartbeatPin { get; init; }

    public bool IsActiveLow { get; init; }

    /// <summary>Long enough for a relay or a scanned input to see.</summary>
    public double MinPulseSeconds { get; init; } = 0.1;
}
