using EdgeFreqDetect.Core.Kernels;

namespace EdgeFreqDetect.Core.Phasors;

/// <summary>Which phasors a test looks at, and how much each counts. The index k is from the middle. Immutable.</summary>
internal sealed class Window
{
    private readonly bool _isTapered;

    public Window(int count, int strideHops, bool isTapered = false)
    {
        Count = count;
        StrideHops = strideHops;
        _isTapered = isTapered;
        double fourthMoment = 0, slopeNoise = 0;
        double overlap = 1 - StrideCycles;
        for (int i = 0; i < count; i++)
        {
            double slopeWeight = WeightOf(i) * IndexOf(i);
            LinearEnergy += slopeWeight * IndexOf(i);
            fourthMoment += slopeWeight * IndexOf(i) * IndexOf(i) * IndexOf(i);
            slopeNoise += slopeWeight * (slopeWeight + (i > 0 ? 2 * overlap * WeightOf(i - 1) * IndexOf(i - 1) : 0));
        }

        QuadraticEnergy = fourthMoment - (LinearEnergy * LinearEnergy / count);
        NoiseGain = slopeNoise / LinearEnergy;
    }

    public int Count { get; }

    /// <summary>A cycle or half a cycle.</summary>
    public int StrideHops { get; }

    /// <summary>Σw·k², for weights w.</summary>
    public double LinearEnergy { get; }

    /// <summary>Σw·(k² − mean k²)².</summary>
    public double QuadraticEnergy { get; }

    /// <summary>The variance of the slope, relative to equal weights on phasors that share no samples.</summary>
    public double NoiseGain { get; }

    /// <summary>The time from one phasor to the next.</summary>
    public double StrideCycles => (double)StrideHops / Hop.PerCycle;

    /// <summary>How many blocks of samples the window covers.</summary>
    public int SpanHops => AgeOf(0) + Hop.PerCycle;

    /// <summary>A tapered window takes a phasor every half cycle, or a tone a whole nominal frequency away would alias.</summary>
    public static Window ForReadings(DetectorSettings settings) => settings.IsTapered
        ? new Window((2 * settings.WindowCycles) - 1, Hop.PerHalfCycle, isTapered: true)
        : new Window(settings.WindowCycles, Hop.PerCycle);

    /// <summary>How many hops old the i-th phasor is.</summary>
    public int AgeOf(int i) => (Count - 1 - i) * StrideHops;

    /// <summary>The k of the i-th phasor.</summary>
    public double IndexOf(int i) => i - ((Count - 1) / 2.0);

    /// <summary>1, or a Hann window with a mean of 1.</summary>
    public double WeightOf(int i) => _isTapered ? (1 + Maths.Cos(2 * Maths.Pi * IndexOf(i) / (Count + 1))) * Count / (Count + 1) : 1;
}
