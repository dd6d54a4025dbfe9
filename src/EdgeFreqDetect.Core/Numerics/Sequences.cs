namespace EdgeFreqDetect.Core.Numerics;

/// <summary>
/// The amplitudes of a bus's symmetrical components. The order of its phases is not known, so the larger of the two
/// counts as the positive one. Immutable.
/// </summary>
internal readonly struct Sequences(double positive, double negative)
{
    public double Positive { get; } = positive;

    public double Negative { get; } = negative;
}
