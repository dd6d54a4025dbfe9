using EdgeFreqDetect.Core.Kernels;

namespace EdgeFreqDetect.Core.Phasors;

/// <summary>
/// The first quarter of (2/N)·e^(−jγ(n − (N−1)/2)), where γ = 2π/N. The other quarters are the same
/// numbers turned by −j, so one short table serves every block. Immutable.
/// </summary>
internal sealed class CarrierTable
{
    public CarrierTable(int samplesPerCycle)
    {
        Real = new float[samplesPerCycle / Hop.PerCycle];
        Imaginary = new float[Real.Length];
        for (int n = 0; n < Real.Length; n++)
        {
            double angle = 2 * Maths.Pi * (n - ((samplesPerCycle - 1) / 2.0)) / samplesPerCycle;
            Real[n] = (float)(2 * Maths.Cos(angle) / samplesPerCycle);
            Imaginary[n] = (float)(-2 * Maths.Sin(angle) / samplesPerCycle);
        }
    }

    public float[] Real { get; }

    public float[] Imaginary { get; }
}
