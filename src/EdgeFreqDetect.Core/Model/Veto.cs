namespace EdgeFreqDetect.Core;

/// <summary>
/// What holds an event back although the test exceeds. Each does so for a limited time. Later releases may add vetoes.
/// </summary>
public enum Veto
{
    /// <summary>Nothing is held back.</summary>
    None,

    /// <summary>The deviation has not yet lasted longer than a phase jump would make it.</summary>
    PickupTime,

    /// <summary>The deviation is already shrinking, as a transient's does.</summary>
    Fading,

    /// <summary>The amplitude is moving fast enough to have dragged the phase along.</summary>
    VoltageChange,

    /// <summary>The channels differ on the frequency by enough to explain the deviation.</summary>
    Disagreement,

    /// <summary>The three phases look like those of a line that has been switched off, and rings down.</summary>
    DyingLine,

    /// <summary>The window holds no tone in the range that can be measured.</summary>
    OutOfRange,
}
