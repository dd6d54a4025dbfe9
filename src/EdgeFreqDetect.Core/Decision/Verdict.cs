namespace EdgeFreqDetect.Core.Decision;

/// <summary>What the test makes of one window. The default value is "inside the band".</summary>
internal readonly struct Verdict(Side side, double excessHz, double sigmaHz)
{
    public Side Side { get; } = side;

    /// <summary>Roughly how far beyond the edge the frequency is.</summary>
    public double ExcessHz { get; } = excessHz;

    /// <summary>The standard deviation of <see cref="ExcessHz"/>.</summary>
    public double SigmaHz { get; } = sigmaHz;
}
