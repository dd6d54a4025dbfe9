namespace EdgeFreqDetect.Devices;

/// <summary>Whether an ADC is delivering samples.</summary>
public enum AdcHealth
{
    /// <summary>It has not run long enough to tell.</summary>
    Starting,

    /// <summary>Most samples arrive, and they change.</summary>
    Ok,

    /// <summary>It does not answer, or most of its answers are corrupt or late.</summary>
    Absent,

    /// <summary>It answers, but signals no conversions or repeats the same codes.</summary>
    Stuck,

    /// <summary>It converts at another rate than its stated clock gives.</summary>
    WrongClock,
}
