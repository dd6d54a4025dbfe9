namespace EdgeFreqDetect.Core;

/// <summary>Why a reading is <see cref="GridState.Blocked"/>. Later releases may add reasons.</summary>
public enum BlockReason
{
    /// <summary>The reading is not blocked.</summary>
    None,

    /// <summary>The signal has only just begun, and does not fill the window yet.</summary>
    Settling,

    /// <summary>The window holds a gap that was too long to bridge.</summary>
    Gap,

    /// <summary>The window holds a jump in amplitude or phase, as at a fault or a switching.</summary>
    Disturbance,

    /// <summary>
    /// The signal is below <see cref="DetectorSettings.UndervoltageShare"/> of its rated or usual level.
    /// </summary>
    Undervoltage,

    /// <summary>
    /// The frequency has changed faster than <see cref="DetectorSettings.MaxRocofHzPerSecond"/> allows, and the
    /// voltages look like those of a dying line.
    /// </summary>
    Implausible,

    /// <summary>The frequency is far outside the band, and its event has not been raised yet.</summary>
    Unconfirmed,
}
