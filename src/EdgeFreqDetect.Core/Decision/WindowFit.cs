using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Decision;

/// <summary>
/// How well one smooth tone explains a window. The noise estimate is an average over seconds, and knows nothing of
/// a glitch in this window or of channels that disagree in it. Whatever steady noise cannot explain becomes doubt.
/// </summary>
internal sealed class WindowFit
{
    // Steady noise passes a limit in about one window in 10,000, so there the false-alarm rate stays at α.
    private const double LimitSigmas = 3.7;

    // Steps two apart share samples. That takes 1.3 from the count of steps in their expected sum of squares,
    // and leaves each with 1.4 degrees of freedom where a complex number has 2.
    private const double StepsLostToFit = 1.3;
    private const double FreedomPerStep = 1.4;

    // A phase step in mid-window tilts the line most for the least roughness: 5 variances of the slope for each unit.
    // At this rate it comes out about 2 sigma off, and other glitches less.
    private const double VariancePerRoughness = 1.5;

    // The table is tuned again only for a change of this share of nominal. What is left turns into a slope, which is
    // fitted anyway.
    private const double TuningTolerance = 1e-4;

    private readonly FloatKernel _kernel;
    private readonly PhasorHistory _history;
    private readonly ChannelBank _channels;
    private readonly SteeringTable _table;
    private readonly double _toleranceHz;
    private readonly double[] _roughnessLimits = new double[Row.Lanes + 1];
    private readonly double[] _disagreementLimits = new double[Row.Lanes + 1];
    private MisfitSums _sums;

    public WindowFit(
        FloatKernel kernel,
        PhasorHistory history,
        ChannelBank channels,
        int spanHops,
        DetectorSettings settings
    )
    {
        int steps = (spanHops - Hop.PerCycle) / Hop.PerHalfCycle;
        _kernel = kernel;
        _history = history;
        _channels = channels;
        _table = new SteeringTable(new Window(steps + 1, Hop.PerHalfCycle), settings, settings.CycleHz);
        _toleranceHz = TuningTolerance * settings.NominalHz;
        for (int count = 1; count <= Row.Lanes; count++)
        {
            _roughnessLimits[count] =
                count
                * (steps - StepsLostToFit)
                * Quantiles.ChiSquareRatio(LimitSigmas, count * (steps - 2) * FreedomPerStep);
            _disagreementLimits[count] =
                count == 1 ? double.MaxValue : (count - 1) * Quantiles.ChiSquareRatio(LimitSigmas, 2 * (count - 1));
        }
    }

    /// <summary>What glitches add to the variance of the frequency, in variances of steady noise.</summary>
    public double Roughness { get; private set; }

    /// <summary>What disagreement between the channels adds, in the same unit.</summary>
    public double Disagreement { get; private set; }

    /// <summary>The same as a standard deviation of the frequency.</summary>
    public double DisagreementHz =>
        Disagreement > 0 ? _table.HzPerRadian * Maths.Sqrt(Disagreement * SlopeVariance) : 0;

    private double SlopeVariance =>
        Maths.Square(_table.Window.Count) * _table.NoiseGain / (2 * _sums.Energy * _table.Window.LinearEnergy);

    /// <summary>Fits the newest phasors with a tone near this frequency.</summary>
    public void Run(double frequencyHz)
    {
        if (Maths.Abs(frequencyHz - _table.FrequencyHz) > _toleranceHz)
        {
            _table.Tune(frequencyHz);
        }

        _sums = _kernel.Misfit(_history, _table, _channels.Weights);
        Roughness = Disagreement = 0;
        if (_sums.Energy <= 0)
        {
            return;
        }

        // Channels that share their noise reach a limit together, and so more often.
        int count = _channels.InService;
        double shared = _channels.CommonNoise.Correlation;
        double roughness = (_sums.Roughness / _table.PhasorNoiseGain) - (_roughnessLimits[count] * Maths.Sqrt(shared));
        double disagreement =
            (_sums.Disagreement / (_table.NoiseGain * _table.Window.LinearEnergy)) - _disagreementLimits[count];
        Roughness = roughness > 0 ? VariancePerRoughness * roughness : 0;
        Disagreement = disagreement > 0 ? 2 * disagreement / (count - 1) : 0;
    }
}
