namespace EdgeFreqDetect.Core;

/// <summary>A decision of the detector. Immutable.</summary>
public readonly struct FrequencyEvent
{
    /// <summary>Seconds from the first sample to the newest one that the decision used.</summary>
    public double TimeSeconds { get; init; }

    /// <summary>What was decided.</summary>
    public EventKind Kind { get; init; }

    /// <summary>The frequency in the window that decided; NaN for <see cref="EventKind.SignalLost"/>.</summary>
    public double FrequencyHz { get; init; }
}
