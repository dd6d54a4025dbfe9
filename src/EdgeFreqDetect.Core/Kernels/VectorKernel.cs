using System;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Kernels;

/// <summary>All eight lanes at once: one AVX2 register, or a pair of NEON registers.</summary>
internal sealed class VectorKernel : Kernel
{
    public static bool IsSupported => Vector128.IsHardwareAccelerated;

    public override void Accumulate(float[] samples, int offset, int frames, int channels, CarrierTable carrier, int position, float[] sums)
    {
        // Slicing checks the bounds once, for the unchecked loads below.
        ReadOnlySpan<float> source = samples.AsSpan(offset);
        ReadOnlySpan<float> carrierReal = carrier.Real.AsSpan(position, frames);
        ref float carrierImaginary = ref MemoryMarshal.GetReference(carrier.Imaginary.AsSpan(position, frames));
        ref float rows = ref MemoryMarshal.GetReference(sums.AsSpan(0, BlockSumsLength));

        Vector256<float> real = Vector256.LoadUnsafe(ref rows, RealRow);
        Vector256<float> imaginary = Vector256.LoadUnsafe(ref rows, ImaginaryRow);
        Vector256<float> sum = Vector256.LoadUnsafe(ref rows, SumRow);
        Vector256<float> square = Vector256.LoadUnsafe(ref rows, SquareRow);

        // A load takes a frame and spills into the next, which only the unused lanes see.
        int n = 0;
        int at = 0;
        for (int lastLoad = source.Length - Lanes; n < carrierReal.Length && at <= lastLoad; n++, at += channels)
        {
            Vector256<float> x = Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(source), (uint)at);
            real = Vector256.MultiplyAddEstimate(x, Vector256.Create(carrierReal[n]), real);
            imaginary = Vector256.MultiplyAddEstimate(x, Vector256.Create(Unsafe.Add(ref carrierImaginary, n)), imaginary);
            sum += x;
            square = Vector256.MultiplyAddEstimate(x, x, square);
        }

        real.StoreUnsafe(ref rows, RealRow);
        imaginary.StoreUnsafe(ref rows, ImaginaryRow);
        sum.StoreUnsafe(ref rows, SumRow);
        square.StoreUnsafe(ref rows, SquareRow);

        if (n < frames)
        {
            AccumulateAtEndOfArray(source.Slice(at, (frames - n) * channels), channels, carrier, position + n, sums);
        }
    }

    public override WindowSums Correlate(PhasorHistory history, SteeringTable table, float[] weights)
    {
        Window window = table.Window;
        ref float phasors = ref MemoryMarshal.GetArrayDataReference(history.Rows);
        Vector256<float> imageGain = Vector256.Create(table.ImageGain);
        Vector256<float> s0Re = default, s0Im = default, s1Re = default, s1Im = default, s2Re = default, s2Im = default;
        for (int k = 0; k < window.Count; k++)
        {
            // IndexOf wraps around, so it never leaves the history.
            uint at = (uint)history.IndexOf(window.AgeOf(k));
            Vector256<float> re = Vector256.LoadUnsafe(ref phasors, at + RealRow);
            Vector256<float> im = Vector256.LoadUnsafe(ref phasors, at + ImaginaryRow) * imageGain;
            Vector256<float> cos = Vector256.Create(table.Cos[k]);
            Vector256<float> sin = Vector256.Create(table.Sin[k]);
            Vector256<float> linear = Vector256.Create(window.Linear[k]);
            Vector256<float> quadratic = Vector256.Create(window.Quadratic[k]);
            Vector256<float> yRe = (re * cos) + (im * sin);
            Vector256<float> yIm = (im * cos) - (re * sin);
            s0Re += yRe;
            s0Im += yIm;
            s1Re += yRe * linear;
            s1Im += yIm * linear;
            s2Re += yRe * quadratic;
            s2Im += yIm * quadratic;
        }

        Vector256<float> weight = Vector256.Create(weights);
        Vector256<float> aRe = weight * s0Re;
        Vector256<float> aIm = weight * s0Im;
        return new WindowSums(
            energy: Vector256.Sum((aRe * s0Re) + (aIm * s0Im)),
            slope: Vector256.Sum((aRe * s1Im) - (aIm * s1Re)),
            bulge: Vector256.Sum((aRe * s2Re) + (aIm * s2Im)),
            curvature: Vector256.Sum((aRe * s2Im) - (aIm * s2Re)));
    }

    // The last frames, where a whole load would overrun the array. They get the same operations
    // as the rest, so that results do not depend on how a stream is cut into buffers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AccumulateAtEndOfArray(ReadOnlySpan<float> source, int channels, CarrierTable carrier, int position, float[] sums)
    {
        for (int at = 0; at < source.Length; at += channels, position++)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                float x = source[at + channel];
                sums[RealRow + channel] = float.MultiplyAddEstimate(x, carrier.Real[position], sums[RealRow + channel]);
                sums[ImaginaryRow + channel] = float.MultiplyAddEstimate(x, carrier.Imaginary[position], sums[ImaginaryRow + channel]);
                sums[SumRow + channel] += x;
                sums[SquareRow + channel] = float.MultiplyAddEstimate(x, x, sums[SquareRow + channel]);
            }
        }
    }
}
