using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Kernels;

/// <summary>One channel at a time, in the C# that nanoFramework runs.</summary>
internal sealed class PortableKernel : FloatKernel
{
    public override void Accumulate(float[] samples, int offset, int frames, int channels, CarrierTable carrier, int position, float[] sums)
    {
        float[] carrierReal = carrier.Real;
        float[] carrierImaginary = carrier.Imaginary;
        int end = position + frames;
        for (int channel = 0; channel < channels; channel++)
        {
            float real = sums[RealRow + channel];
            float imaginary = sums[ImaginaryRow + channel];
            float sum = sums[SumRow + channel];
            float square = sums[SquareRow + channel];
            for (int n = position, at = offset + channel; n < end; n++, at += channels)
            {
                float x = samples[at];
                real += x * carrierReal[n];
                imaginary += x * carrierImaginary[n];
                sum += x;
                square += x * x;
            }

            sums[RealRow + channel] = real;
            sums[ImaginaryRow + channel] = imaginary;
            sums[SumRow + channel] = sum;
            sums[SquareRow + channel] = square;
        }
    }

    public override WindowSums Correlate(PhasorHistory history, SteeringTable table, float[] weights)
    {
        SteeringTerm[] terms = table.Terms;
        float[] phasors = history.Rows;
        float energy = 0, slope = 0, bulge = 0, curvature = 0;
        for (int channel = 0; channel < history.Channels; channel++)
        {
            float s0Re = 0, s0Im = 0, s1Re = 0, s1Im = 0, s2Re = 0, s2Im = 0;
            for (int k = 0; k < terms.Length; k++)
            {
                ref SteeringTerm term = ref terms[k];
                int at = history.IndexOf(term.Age) + channel;
                float re = phasors[at + RealRow];
                float im = phasors[at + ImaginaryRow] * table.ImageGain;
                float yRe = (re * term.Cos) + (im * term.Sin);
                float yIm = (im * term.Cos) - (re * term.Sin);
                s0Re += yRe;
                s0Im += yIm;
                s1Re += yRe * term.Linear;
                s1Im += yIm * term.Linear;
                s2Re += yRe * term.Quadratic;
                s2Im += yIm * term.Quadratic;
            }

            float aRe = weights[channel] * s0Re;
            float aIm = weights[channel] * s0Im;
            energy += (aRe * s0Re) + (aIm * s0Im);
            slope += (aRe * s1Im) - (aIm * s1Re);
            bulge += (aRe * s2Re) + (aIm * s2Im);
            curvature += (aRe * s2Im) - (aIm * s2Re);
        }

        return new WindowSums(energy, slope, bulge, curvature);
    }
}
