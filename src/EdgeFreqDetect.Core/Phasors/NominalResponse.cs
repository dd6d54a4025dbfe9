using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Core.Phasors;

/// <summary>
/// What a sum over one nominal cycle makes of a tone of amplitude 1. Off nominal the negative-frequency image
/// flattens the phasor's circle into an ellipse, and these are its axes. Immutable.
/// </summary>
internal readonly struct NominalResponse
{
    /// <param name="ratio">The tone's frequency over nominal, between 0 and 2.</param>
    /// <param name="samplesPerCycle">N.</param>
    public NominalResponse(double ratio, int samplesPerCycle)
    {
        double sinOfSlip = Maths.Sin(Maths.Pi * (ratio - 1));
        double halfStep = Maths.Pi / samplesPerCycle;
        double tone = ratio == 1 ? 1 : sinOfSlip / (samplesPerCycle * Maths.Sin(halfStep * (ratio - 1)));
        double image = sinOfSlip / (samplesPerCycle * Maths.Sin(halfStep * (ratio + 1)));
        Real = tone + image;
        Imaginary = tone - image;
    }

    public double Real { get; }

    public double Imaginary { get; }

    /// <summary>The tone that gave a phasor.</summary>
    public Phasor ToneOf(Phasor phasor) => new(phasor.Real / Real, phasor.Imaginary / Imaginary);
}
