namespace EdgeFreqDetect.Core.Phasors;

/// <summary>
/// What one smooth tone leaves unexplained in a window. S0, S1 and y[k] are as in <see cref="WindowSums"/>,
/// and each field is a sum over channels, weighted by 1/σ².
/// </summary>
internal readonly struct MisfitSums(float energy, float slope, float growth, float slopePower, float roughness)
{
    /// <summary>|S0|².</summary>
    public double Energy => energy;

    /// <summary>|S1|², less the part that one frequency and one rate of growth explain on all channels.</summary>
    public double Disagreement => slopePower - ((((double)slope * slope) + ((double)growth * growth)) / energy);

    /// <summary>
    /// How far the steps y[k] − y[k−1] lie from a straight line, squared and summed. A ramp leaves none.
    /// </summary>
    public double Roughness => roughness;
}
