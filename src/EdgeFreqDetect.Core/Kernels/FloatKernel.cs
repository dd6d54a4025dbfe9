using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Kernels;

/// <summary>Floating-point arithmetic. It has no state, and so is thread-safe.</summary>
internal abstract class FloatKernel : Kernel
{
    /// <summary>
    /// Adds Σx·Re(carrier), Σx·Im(carrier), Σx and Σx² of each channel to <paramref name="sums"/>.
    /// Lanes past the last channel are left undefined.
    /// </summary>
    public abstract void Accumulate(float[] samples, int offset, int frames, int channels, CarrierTable carrier, int position, float[] sums);

    public override PhasorFilter CreateFilter(DetectorSettings settings, int historyHops) => new FloatPhasorFilter(this, settings.Channels, settings.SamplesPerCycle, historyHops);

    public override bool Exceeds(WindowSums sums, Threshold threshold) =>
        sums.Slope * sums.Slope > (threshold.PerEnergy * sums.Energy) + (threshold.PerBulge * sums.Bulge) + threshold.Constant;
}
