namespace EdgeFreqDetect.Core.Pickup;

/// <summary>All that the <see cref="PickupPolicy"/> knows of a window whose test exceeds.</summary>
internal struct Evidence
{
    /// <summary>The length of the window.</summary>
    public int SpanHops;

    public bool IsTapered;

    /// <summary>For how many hops in a row the window has been beyond the edge.</summary>
    public int RunHops;

    /// <summary>Whether the phase changed sharply in that time.</summary>
    public bool SawPhaseJump;

    /// <summary>How far beyond the edge the window is.</summary>
    public double ExcessHz;

    /// <summary>The standard deviation of that.</summary>
    public double SigmaHz;

    /// <summary>The furthest that it has been in this run.</summary>
    public double PeakExcessHz;

    public long HopsSinceDip;

    /// <summary>
    /// The fastest change of amplitude over the last window's length, as the offset in frequency that would move the
    /// phasor as fast.
    /// </summary>
    public double SwingHz;

    /// <summary>How much of an excess the channels' disagreement can explain, at α.</summary>
    public double DisagreementHz;

    public bool IsLineDying;

    /// <summary>Whether the window holds a tone that can be measured, on the side that the test says.</summary>
    public bool IsInRange;
}
