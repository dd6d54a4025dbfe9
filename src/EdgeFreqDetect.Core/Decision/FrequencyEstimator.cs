using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Decision;

/// <summary>The maximum-likelihood frequency of one window, by Newton steps on the test's own score.</summary>
internal sealed class FrequencyEstimator
{
    // As multiples of nominal. The one-cycle phasor fades to nothing at 0 and 2.
    private const double LowestRatio = 0.4;
    private const double HighestRatio = 1.9;

    // The error left after a step is at most a tenth of that step.
    private const double ToleranceRatio = 2e-5;
    private const int MaxSteps = 12;

    // A side lobe of the window explains less of the signal's power than this.
    private const double MinShareOfPower = 0.1;

    // The axes of the phasor's ellipse are about f/f0 apart: under 2.3 in range, over 4 for an alias.
    private const double MaxAxisRatio = 3;

    private readonly Kernel _kernel;
    private readonly PhasorHistory _history;
    private readonly ChannelBank _channels;
    private readonly SteeringTable _table;
    private readonly SteeringTable? _rocofTable;
    private readonly double _cycleHz;
    private WindowSums _sums;

    public FrequencyEstimator(
        Kernel kernel,
        PhasorHistory history,
        ChannelBank channels,
        Window window,
        DetectorSettings settings
    )
    {
        _kernel = kernel;
        _history = history;
        _channels = channels;
        _cycleHz = settings.CycleHz;
        _table = new SteeringTable(window, settings, _cycleHz);
        ToleranceHz = ToleranceRatio * _cycleHz;

        // Two phasors show no curvature, so a third is taken from between them.
        if (window.Count == 2 && window.StrideHops == Hop.PerCycle)
        {
            _rocofTable = new SteeringTable(new Window(3, Hop.PerHalfCycle), settings, _cycleHz);
        }
    }

    /// <summary>The result of the last successful estimate.</summary>
    public double FrequencyHz { get; private set; }

    /// <summary>A Newton step smaller than this is the last.</summary>
    public double ToleranceHz { get; set; }

    public double ImageGain => _table.ImageGain;

    /// <summary>Estimates with no prior knowledge. False if the window holds no tone in range.</summary>
    public bool Acquire() => Refine(CoarseHz());

    /// <summary>Estimates from where the last estimate ended, which is cheaper.</summary>
    /// <param name="slackHz">
    /// The table stays as it is if that estimate is this near to it, which is cheaper still.
    /// </param>
    public bool Track(double slackHz) =>
        Refine(Maths.Abs(FrequencyHz - _table.FrequencyHz) < slackHz ? _table.FrequencyHz : FrequencyHz) || Acquire();

    /// <summary>The standard deviation of <see cref="FrequencyHz"/>: one over the root of the information.</summary>
    public double SigmaHz(double noiseScale) => _table.HzPerRadian / Maths.Sqrt(_table.Information(_sums, noiseScale));

    /// <summary>Twice the k² coefficient of the phase, in Hz/s.</summary>
    public double RocofHzPerSecond()
    {
        SteeringTable table = _rocofTable ?? _table;
        WindowSums sums = _sums;
        if (table != _table)
        {
            table.Tune(FrequencyHz);
            sums = _kernel.Correlate(_history, table, _channels.Weights);
        }

        double coefficient =
            sums.Energy <= 0 ? 0 : sums.Curvature * table.Window.Count / (sums.Energy * table.Window.QuadraticEnergy);
        return 2 * coefficient * table.HzPerRadian * _cycleHz / table.Window.StrideCycles;
    }

    private bool Refine(double frequencyHz)
    {
        for (int step = 0; step < MaxSteps && IsInRange(frequencyHz); step++)
        {
            _table.Tune(frequencyHz);
            _sums = _kernel.Correlate(_history, _table, _channels.Weights);
            if (_sums.Energy <= 0)
            {
                return false;
            }

            double stepHz = _table.OffsetHz(_sums);
            frequencyHz += stepHz;
            if (Maths.Abs(stepHz) < ToleranceHz)
            {
                FrequencyHz = frequencyHz;
                double tonePower = _sums.Energy / (2 * Maths.Square(_table.Window.Count * _table.Response));
                return tonePower >= MinShareOfPower * _channels.WeightedVariance();
            }
        }

        return false;
    }

    private bool IsInRange(double frequencyHz) =>
        !double.IsNaN(frequencyHz) && frequencyHz >= LowestRatio * _cycleHz && frequencyHz <= HighestRatio * _cycleHz;

    /// <summary>
    /// Least squares on Y[k+1] + Y[k−1] = 2·cos(ψ)·Y[k], where ψ is the tone's turn in one hop.
    /// It is unambiguous up to twice nominal. Above that the phasor turns backward, or its ellipse is
    /// too flat, and the result is 0. An axis of length a gives x[k]² − x[k−1]·x[k+1] = a²·sin²ψ.
    /// </summary>
    private double CoarseHz()
    {
        double neighbours = 0,
            power = 0,
            turn = 0,
            realAxis = 0,
            imaginaryAxis = 0;
        for (int channel = 0; channel < _history.Channels; channel++)
        {
            double weight = _channels.Weights[channel];
            for (int age = _table.Window.AgeOf(0) - 1; age > 0; age--)
            {
                Phasor middle = _history.At(age, channel);
                Phasor next = _history.At(age - 1, channel);
                Phasor previous = _history.At(age + 1, channel);
                neighbours += weight * middle.Dot(next + previous);
                power += weight * middle.Power;
                turn += weight * next.Cross(middle);
                realAxis += weight * (Maths.Square(middle.Real) - (previous.Real * next.Real));
                imaginaryAxis += weight * (Maths.Square(middle.Imaginary) - (previous.Imaginary * next.Imaginary));
            }
        }

        bool isAlias = turn <= 0 || realAxis > MaxAxisRatio * MaxAxisRatio * imaginaryAxis;
        return isAlias ? 0 : _cycleHz * Maths.Acos(Maths.Clamp(neighbours / (2 * power), -1, 1)) / (Maths.Pi / 2);
    }
}
