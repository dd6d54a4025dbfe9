using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.FixedPoint;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Kernels;

/// <summary>One kind of arithmetic for the detector's sums and its test. The operands are rows of <see cref="Lanes"/> values, one lane a channel.</summary>
internal abstract class Kernel
{
    public const int Lanes = DetectorSettings.MaxChannels;

    // Where each row starts in an array of block sums.
    public const int RealRow = 0;
    public const int ImaginaryRow = Lanes;
    public const int SumRow = 2 * Lanes;
    public const int SquareRow = 3 * Lanes;
    public const int BlockSumsLength = 4 * Lanes;

    /// <summary>The fastest kernel of the wanted kind that this processor runs.</summary>
    public static Kernel For(DetectorSettings? settings)
    {
        if (settings != null && settings.Arithmetic == Arithmetic.FixedPoint)
        {
            return new FixedKernel();
        }

#if NANOFRAMEWORK
        return new PortableKernel();
#else
        return VectorKernel.IsSupported ? new VectorKernel() : new PortableKernel();
#endif
    }

    public abstract PhasorFilter CreateFilter(DetectorSettings settings, int historyHops);

    /// <summary>Correlates the newest phasors with a steering table, and adds the channels by weight.</summary>
    public abstract WindowSums Correlate(PhasorHistory history, SteeringTable table, float[] weights);

    /// <summary>The test's comparison, for the sums that <see cref="Correlate"/> gave last.</summary>
    public abstract bool Exceeds(WindowSums sums, Threshold threshold);
}
