namespace EdgeFreqDetect.Core.Phasors;

/// <summary>Which phasors a test looks at. Immutable.</summary>
internal sealed class Window
{
    public Window(int count, int strideHops)
    {
        Count = count;
        StrideHops = strideHops;
        LinearEnergy = count * ((count * count) - 1.0) / 12;
        QuadraticEnergy = LinearEnergy * ((count * count) - 4.0) / 15;
    }

    public int Count { get; }

    public int StrideHops { get; }

    /// <summary>Σk², with the index k counted from the middle of the window.</summary>
    public double LinearEnergy { get; }

    /// <summary>Σ(k² − mean k²)².</summary>
    public double QuadraticEnergy { get; }

    /// <summary>The time from one phasor to the next.</summary>
    public double StrideCycles => (double)StrideHops / Hop.PerCycle;

    /// <summary>How many blocks of samples the window covers.</summary>
    public int SpanHops => AgeOf(0) + Hop.PerCycle;

    /// <summary>How many hops old phasor k is.</summary>
    public int AgeOf(int k) => (Count - 1 - k) * StrideHops;
}
