using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Phasors;

/// <summary>
/// Which phasors a test looks at, and how much each counts. The index k is from the middle. Immutable.
/// </summary>
internal sealed class Window
{
    // Σ of the products of the phasors' weights in the slope, by how many places apart they are. Phasors further apart
    // than these share no samples.
    private readonly double[] _noiseProducts = new double[Hop.PerCycle + 1];

    public Window(int count, int strideHops, bool isTapered = false)
    {
        Count = count;
        StrideHops = strideHops;
        IsTapered = isTapered;
        double fourthMoment = 0;
        for (int i = 0; i < count; i++)
        {
            double slopeWeight = SlopeWeightOf(i);
            LinearEnergy += slopeWeight * IndexOf(i);
            fourthMoment += slopeWeight * IndexOf(i) * IndexOf(i) * IndexOf(i);
            for (int apart = 0; apart * strideHops <= Hop.PerCycle; apart++)
            {
                _noiseProducts[apart] += slopeWeight * SlopeWeightOf(i - apart);
            }
        }

        QuadraticEnergy = fourthMoment - (LinearEnergy * LinearEnergy / count);
        StepEnergy = (count - 2.0) * (count - 1) * count / 12;
    }

    public int Count { get; }

    public bool IsTapered { get; }

    /// <summary>A cycle, half a cycle or a quarter.</summary>
    public int StrideHops { get; }

    /// <summary>Σw·k², for weights w.</summary>
    public double LinearEnergy { get; }

    /// <summary>Σw·(k² − mean k²)².</summary>
    public double QuadraticEnergy { get; }

    /// <summary>Σk² over the steps from one phasor to the next, of which there is one fewer.</summary>
    public double StepEnergy { get; }

    /// <summary>The time from one phasor to the next.</summary>
    public double StrideCycles => (double)StrideHops / Hop.PerCycle;

    /// <summary>How many blocks of samples the window covers.</summary>
    public int SpanHops => AgeOf(0) + Hop.PerCycle;

    /// <summary>
    /// A tapered window takes a phasor every half cycle, or a tone a whole nominal frequency away would alias.
    /// </summary>
    public static Window ForReadings(DetectorSettings settings) =>
        settings.IsTapered
            ? new Window((2 * settings.WindowCycles) - 1, Hop.PerHalfCycle, isTapered: true)
            : new Window(settings.WindowCycles, Hop.PerCycle);

    /// <summary>
    /// Tapered, with a phasor at every hop. At half that rate, a ripple control tone would alias to near the grid's.
    /// </summary>
    public static Window ForInterference(int spanHops) =>
        new(spanHops - Hop.PerCycle + 1, strideHops: 1, isTapered: true);

    /// <summary>The variance of the slope, relative to equal weights on phasors that share no samples.</summary>
    /// <param name="tunedRatio">The frequency that the phasors are tuned to, over nominal.</param>
    public double NoiseGain(double tunedRatio)
    {
        double shared = 0;
        for (int apart = 1; apart * StrideHops <= Hop.PerCycle; apart++)
        {
            shared += _noiseProducts[apart] * NoiseModel.Overlap(apart * StrideCycles, tunedRatio);
        }

        return (_noiseProducts[0] + (2 * shared)) / LinearEnergy;
    }

    /// <summary>How many hops old the i-th phasor is.</summary>
    public int AgeOf(int i) => (Count - 1 - i) * StrideHops;

    /// <summary>The k of the i-th phasor.</summary>
    public double IndexOf(int i) => i - ((Count - 1) / 2.0);

    /// <summary>1, or a Hann window with a mean of 1.</summary>
    public double WeightOf(int i) =>
        IsTapered ? (1 + Maths.Cos(2 * Maths.Pi * IndexOf(i) / (Count + 1))) * Count / (Count + 1) : 1;

    /// <summary>How much the i-th phasor's phase counts in the slope. 0 outside the window.</summary>
    public double SlopeWeightOf(int i) => i >= 0 && i < Count ? WeightOf(i) * IndexOf(i) : 0;
}
