namespace EdgeFreqDetect.Core.Phasors;

/// <summary>One phasor's entry in a <see cref="SteeringTable"/>.</summary>
internal struct SteeringTerm
{
    /// <summary>How many hops old the phasor is.</summary>
    public int Age;

    /// <summary>How much the phasor counts.</summary>
    public float Weight;

    /// <summary>With <see cref="Sin"/>, how far the tone has turned since the first phasor, times the weight.</summary>
    public float Cos;

    public float Sin;

    /// <summary>k, counted from the middle of the window.</summary>
    public float Linear;

    /// <summary>k² less its mean.</summary>
    public float Quadratic;
}
