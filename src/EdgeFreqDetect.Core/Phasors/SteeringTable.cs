using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Phasors;

/// <summary>The paper's s(ω) across the phasors of a window: how a tone at one frequency would turn.</summary>
internal sealed class SteeringTable
{
    private readonly double _cycleHz;
    private readonly double _halfSampleAngle;
    private readonly double _nominalTangent;

    public SteeringTable(Window window, DetectorSettings settings, double frequencyHz)
    {
        Window = window;
        Terms = new SteeringTerm[window.Count];
        for (int k = 0; k < Terms.Length; k++)
        {
            double centred = window.IndexOf(k);
            Terms[k].Age = window.AgeOf(k);
            Terms[k].Weight = (float)window.WeightOf(k);
            Terms[k].Linear = (float)centred;
            Terms[k].Quadratic = (float)((centred * centred) - (window.LinearEnergy / window.Count));
        }

        FixedTerms = new int[settings.Arithmetic == Arithmetic.FixedPoint ? window.Count * FixedTerm.Length : 0];
        HzPerRadian = settings.CycleHz / (2 * Maths.Pi * window.StrideCycles);
        _cycleHz = settings.CycleHz;
        _halfSampleAngle = Maths.Pi / settings.SamplesPerCycle;
        _nominalTangent = Maths.Tan(_halfSampleAngle);
        Tune(frequencyHz);
    }

    public Window Window { get; }

    public SteeringTerm[] Terms { get; }

    /// <summary>The same in fixed point, or empty.</summary>
    public int[] FixedTerms { get; }

    public int FixedImageGain { get; private set; }

    /// <summary>Converts a phase advance from one phasor to the next into a frequency.</summary>
    public double HzPerRadian { get; }

    public double FrequencyHz { get; private set; }

    /// <summary>
    /// Off nominal the image flattens the phasor's circle into an ellipse. Multiplying the imaginary
    /// part by tan(ω/2) / tan(γ/2), with ω and γ in radians a sample, restores it exactly.
    /// </summary>
    public float ImageGain { get; private set; }

    /// <summary>The corrected phasor's length for a tone of amplitude 1.</summary>
    public double Response { get; private set; }

    /// <summary>The noise variance of one corrected phasor, over the one that the channels report.</summary>
    public double PhasorNoiseGain { get; private set; }

    /// <summary>The noise variance that this table's slope sees, over the one that the channels report.</summary>
    public double NoiseGain { get; private set; }

    public void Tune(double frequencyHz)
    {
        if (frequencyHz == FrequencyHz)
        {
            return;
        }

        FrequencyHz = frequencyHz;
        double ratio = frequencyHz / _cycleHz;
        double halfCycleSlip = Maths.Pi * (ratio - 1);
        double cos = Maths.Cos(halfCycleSlip);
        double sin = Maths.Sin(halfCycleSlip);
        double imageGain = Maths.Tan(_halfSampleAngle * ratio) / _nominalTangent;

        ImageGain = (float)imageGain;
        Response = (halfCycleSlip == 0 ? 1 : sin / halfCycleSlip) * 2 * ratio / (1 + ratio);

        // Wherever the noise matters the signal is near this frequency, and so is the filter if it can be.
        bool isTuned = CarrierTable.CanTuneTo(ratio);
        double cycleCos = (cos * cos) - (sin * sin);
        double residualGain = isTuned
            ? NoiseModel.TunedResidual(ratio, cycleCos)
            : NoiseModel.UntunedResidual(cos, cycleCos);
        PhasorNoiseGain = (1 + (imageGain * imageGain)) / (2 * residualGain);
        NoiseGain = PhasorNoiseGain * Window.NoiseGain(isTuned ? ratio : 1);

        if (Window.StrideHops == 1)
        {
            Fill(Maths.Cos(ratio * Maths.Pi / 2), Maths.Sin(ratio * Maths.Pi / 2));
        }
        else if (Window.StrideHops == Hop.PerHalfCycle)
        {
            Fill(-cos, -sin);
        }
        else
        {
            Fill(cycleCos, 2 * sin * cos);
        }

        if (FixedTerms.Length > 0)
        {
            FixedImageGain = Q.Round(imageGain, Q.ImageGain);
            FixedTerm.Quantise(Terms, FixedTerms);
        }
    }

    /// <summary>The Fisher information v1, per radian².</summary>
    public double Information(in WindowSums sums, double noiseScale) =>
        GlmpuFormulas.Information(
            sums.Energy / (Window.Count * Window.Count * NoiseGain * noiseScale),
            Window.LinearEnergy
        );

    /// <summary>The score over the information: one Newton step from this table's frequency.</summary>
    public double OffsetHz(in WindowSums sums) =>
        HzPerRadian * sums.Slope * Window.Count / (sums.Energy * Window.LinearEnergy);

    private void Fill(double stepCos, double stepSin)
    {
        double cos = 1,
            sin = 0;
        for (int k = 0; k < Terms.Length; k++)
        {
            Terms[k].Cos = (float)cos * Terms[k].Weight;
            Terms[k].Sin = (float)sin * Terms[k].Weight;
            double turned = (cos * stepCos) - (sin * stepSin);
            sin = (sin * stepCos) + (cos * stepSin);
            cos = turned;
        }
    }
}
