namespace EdgeFreqDetect.Core.Phasors;

/// <summary>
/// All that a window says about frequency. With y[k] the phasors turned back by a steering table,
/// S0 = Σy, S1 = Σk·y and S2 = Σ(k² − mean k²)·y; each field is a sum over channels, weighted by 1/σ².
/// </summary>
internal readonly struct WindowSums(float energy, float slope, float bulge, float curvature)
{
    /// <summary>|S0|².</summary>
    public double Energy => energy;

    /// <summary>Im(conj(S0)·S1): the phase advancing, which is a frequency offset.</summary>
    public double Slope => slope;

    /// <summary>Re(conj(S0)·S2): the ends of the window falling out of line with its middle.</summary>
    public double Bulge => bulge;

    /// <summary>Im(conj(S0)·S2): the phase accelerating, which is ROCOF.</summary>
    public double Curvature => curvature;
}
