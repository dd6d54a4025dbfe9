using System;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Kernels;

/// <summary>All eight lanes at once: one AVX2 register, or a pair of NEON registers.</summary>
internal sealed class VectorKernel : FloatKernel
{
    public static bool IsSupported => Sse3.IsSupported || AdvSimd.Arm64.IsSupported;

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
        ref float phasors = ref MemoryMarshal.GetArrayDataReference(history.Rows);
        Vector256<float> imageGain = Vector256.Create(table.ImageGain);
        Vector256<float> s0Re = default, s0Im = default, s1Re = default, s1Im = default, s2Re = default, s2Im = default;
        foreach (ref readonly SteeringTerm term in table.Terms.AsSpan())
        {
            // IndexOf wraps around, so it never leaves the history.
            ref float rows = ref Unsafe.Add(ref phasors, (uint)history.IndexOf(term.Age));
            Vector256<float> re = Vector256.LoadUnsafe(ref rows, RealRow);
            Vector256<float> im = Vector256.LoadUnsafe(ref rows, ImaginaryRow) * imageGain;
            Vector256<float> cos = Vector256.Create(term.Cos);
            Vector256<float> sin = Vector256.Create(term.Sin);
            Vector256<float> linear = Vector256.Create(term.Linear);
            Vector256<float> quadratic = Vector256.Create(term.Quadratic);
            Vector256<float> yRe = Vector256.MultiplyAddEstimate(re, cos, im * sin);
            Vector256<float> yIm = (im * cos) - (re * sin);
            s0Re += yRe;
            s0Im += yIm;
            s1Re = Vector256.MultiplyAddEstimate(yRe, linear, s1Re);
            s1Im = Vector256.MultiplyAddEstimate(yIm, linear, s1Im);
            s2Re = Vector256.MultiplyAddEstimate(yRe, quadratic, s2Re);
            s2Im = Vector256.MultiplyAddEstimate(yIm, quadratic, s2Im);
        }

        Vector256<float> weight = Vector256.Create(weights);
        Vector256<float> aRe = weight * s0Re;
        Vector256<float> aIm = weight * s0Im;
        Vector128<float> sums = AddPairs(
            AddPairs(Fold(Vector256.MultiplyAddEstimate(aRe, s0Re, aIm * s0Im)), Fold((aRe * s1Im) - (aIm * s1Re))),
            AddPairs(Fold(Vector256.MultiplyAddEstimate(aRe, s2Re, aIm * s2Im)), Fold((aRe * s2Im) - (aIm * s2Re))));
        return new WindowSums(energy: sums[0], slope: sums[1], bulge: sums[2], curvature: sums[3]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Fold(Vector256<float> lanes) => lanes.GetLower() + lanes.GetUpper();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> AddPairs(Vector128<float> low, Vector128<float> high) =>
        Sse3.IsSupported ? Sse3.HorizontalAdd(low, high) : AdvSimd.Arm64.AddPairwise(low, high);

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
