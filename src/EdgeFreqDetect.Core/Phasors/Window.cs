namespace EdgeFreqDetect.Core.Phasors;

/// <summary>Which phasors a test looks at, and the polynomials in their index k. Immutable.</summary>
internal sealed class Window
{
    public Window(int count, int strideHops)
    {
        Count = count;
        StrideHops = strideHops;
        Linear = new float[count];
        Quadratic = new float[count];
        LinearEnergy = count * ((count * count) - 1.0) / 12;
        QuadraticEnergy = LinearEnergy * ((count * count) - 4.0) / 15;
        for (int k = 0; k < count; k++)
        {
            double centred = k - ((count - 1) / 2.0);
            Linear[k] = (float)centred;
            Quadratic[k] = (float)((centred * centred) - (LinearEnergy / count));
        }
    }

    public int Count { get; }

    public int StrideHops { get; }

    /// <summary>k, counted from the middle of the window.</summary>
    public float[] Linear { get; }

    /// <summary>k² less its mean.</summary>
    public float[] Quadratic { get; }

    /// <summary>Σ <see cref="Linear"/>².</summary>
    public double LinearEnergy { get; }

    /// <summary>Σ <see cref="Quadratic"/>².</summary>
    public double QuadraticEnergy { get; }

    /// <summary>The time from one phasor to the next.</summary>
    public double StrideCycles => (double)StrideHops / Hop.PerCycle;

    /// <summary>How many blocks of samples the window covers.</summary>
    public int SpanHops => AgeOf(0) + Hop.PerCycle;

    /// <summary>How many hops old phasor k is.</summary>
    public int AgeOf(int k) => (Count - 1 - k) * StrideHops;
}
