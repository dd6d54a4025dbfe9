using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Kernels;

/// <summary>
/// The detector's dot products. Their operands are rows of <see cref="Lanes"/> floats, one lane a channel.
/// A kernel has no state, and so is thread-safe.
/// </summary>
internal abstract class Kernel
{
    public const int Lanes = DetectorSettings.MaxChannels;

    // Where each row starts in an array of block sums.
    public const int RealRow = 0;
    public const int ImaginaryRow = Lanes;
    public const int SumRow = 2 * Lanes;
    public const int SquareRow = 3 * Lanes;
    public const int BlockSumsLength = 4 * Lanes;

    /// <summary>The fastest kernel that this processor runs.</summary>
    public static Kernel CreateDefault()
    {
#if NANOFRAMEWORK
        return new PortableKernel();
#else
        return VectorKernel.IsSupported ? new VectorKernel() : new PortableKernel();
#endif
    }

    /// <summary>
    /// Adds Σx·Re(carrier), Σx·Im(carrier), Σx and Σx² of each channel to <paramref name="sums"/>.
    /// Lanes past the last channel are left undefined.
    /// </summary>
    public abstract void Accumulate(float[] samples, int offset, int frames, int channels, CarrierTable carrier, int position, float[] sums);

    /// <summary>Correlates the newest phasors with a steering table, and adds the channels by weight.</summary>
    public abstract WindowSums Correlate(PhasorHistory history, SteeringTable table, float[] weights);
}
