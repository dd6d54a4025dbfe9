namespace EdgeFreqDetect.Core;

/// <summary>What the test makes of one window. The default value is "inside the band".</summary>
internal readonly struct Verdict(Side leaning, bool exceeds = false, double excessHz = 0, double sigmaHz = 0)
{
    /// <summary>Where the window's frequency lies, by however little.</summary>
    public Side Leaning { get; } = leaning;

    /// <summary>Where the test has shown it to lie, at α.</summary>
    public Side Side { get; } = exceeds ? leaning : Side.Inside;

    /// <summary>Roughly how far beyond the edge the frequency is, if the test exceeds.</summary>
    public double ExcessHz { get; } = excessHz;

    /// <summary>The standard deviation of <see cref="ExcessHz"/>.</summary>
    public double SigmaHz { get; } = sigmaHz;
}
