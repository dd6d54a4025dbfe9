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

    /// <summary>Whether a test raised it, as for under, over and jump. Otherwise the properties below are 0.</summary>
    public bool IsFromTest => WindowCycles > 0;

    /// <summary>The length of the window that decided, in nominal cycles.</summary>
    public double WindowCycles { get; init; }

    /// <summary>The chance that noise alone gives that window such evidence, at the band's edge or with no jump.</summary>
    public double PValue { get; init; }

    /// <summary>When the frequency is estimated to have crossed the edge, or jumped.</summary>
    public double OnsetSeconds { get; init; }

    /// <summary>For a jump, the new frequency less the old.</summary>
    public double SizeHz { get; init; }
}
