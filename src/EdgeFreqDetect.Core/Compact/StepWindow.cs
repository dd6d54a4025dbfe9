using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Core.Compact;

/// <summary>
/// The last four cycles, as three steps of phase. Their least-squares slope is the frequency. Its distance from an
/// edge, squared and over its variance, is the paper's L′²/v1.
/// </summary>
internal sealed class StepWindow(double z)
{
    public const int Cycles = DetectorSettings.CompactWindowCycles;

    // As multiples of one phase's variance. The residual has the weights 1, −3, 3, −1, and the slope ∓0.3 and ∓0.1.
    private const double ResidualVariance = 20;
    private const double SlopeVariance = 0.2;

    // The amplitude's bend has the weights 1, −2, 1, and its growth 1, −1.
    private const double BendVariance = 6;
    private const double GrowthVariance = 2;

    // A small phase jump moves the slope by up to 0.4 of the residual that it leaves.
    private const double SlopeVariancePerMisfit = 0.16;

    // As for the full detector: a phase jump of about 1°, or half of a step in amplitude of 10%.
    private const double JumpRadians = 0.01;
    private const double GrowthLimit = 0.046;

    // A step in amplitude lies in two cycles at most. One that goes on moving is a swing, a collapse or flicker, and is
    // measured through until it has been calm for a while, unless it moves as fast as in a fault.
    private const int CyclesOfAJump = 2;
    private const int CalmCycles = 8;
    private const double FaultGrowth = 0.15;

    // In radians a cycle, from the newest to the one that has just left the window.
    public double Step0;
    public double Step1;
    public double Step2;
    public double Step3;

    /// <summary>How many of the newest steps are free of gaps and of jumps in amplitude.</summary>
    public int SoundSteps;

    /// <summary>In radians a cycle.</summary>
    public double Slope;

    /// <summary>The slope's standard deviation, with what the window's own misfit adds.</summary>
    public double Sigma;

    public readonly PhaseNoise Noise = new(z);

    private double _lastGrowth;
    private double _lastResidualSquared;
    private int _movingCycles;
    private int _cyclesUntilCalm;

    /// <summary>The slope of a tone.</summary>
    public static double SlopeOf(double frequencyHz, DetectorSettings settings) =>
        2 * Maths.Pi * (frequencyHz - settings.CycleHz) / settings.CycleHz;

    /// <summary>For a cycle with no step.</summary>
    public void Break(bool keepsNoise)
    {
        SoundSteps = 0;
        Step0 = Step1 = 0;
        if (!keepsNoise)
        {
            Noise.Reset();
        }
    }

    /// <summary>Returns whether the window is sound and holds no phase jump, so that it gives a reading.</summary>
    public bool Add(double step, double growth, double level)
    {
        double bend = growth - _lastGrowth;
        _lastGrowth = growth;
        double second = Step0,
            third = Step1;
        Step3 = Step2;
        Step2 = third;
        Step1 = second;
        Step0 = step;
        Slope = (0.3 * (step + third)) + (0.4 * second);

        if (_cyclesUntilCalm > 0)
        {
            _cyclesUntilCalm--;
        }

        PhaseNoise noise = Noise;
        if (growth * growth > GrowthLimit * GrowthLimit && IsBeyondNoise(growth) && IsJump(growth))
        {
            SoundSteps = 0;
        }
        else if (SoundSteps < Cycles)
        {
            SoundSteps++;
        }

        if (SoundSteps < Cycles - 1)
        {
            _lastResidualSquared = 0;
            return false;
        }

        // A jump inside a cycle is shared by two steps, and for one window it can look like a ramp. But it stirred the
        // last residual.
        double residual = step - second - second + third,
            residualSquared = residual * residual;
        double tilt = 2 * (step - third),
            tiltSquared = tilt * tilt;
        double hidden = tiltSquared < _lastResidualSquared ? tiltSquared : _lastResidualSquared;
        double misfit = hidden > residualSquared ? hidden : residualSquared;
        _lastResidualSquared = residualSquared;

        double excess = misfit - (ResidualVariance * noise.OutlierLevel);
        noise.Add(residualSquared / ResidualVariance, bend * bend / BendVariance, level);
        Sigma = Maths.RoughSqrt((SlopeVariance * noise.Variance) + (excess > 0 ? SlopeVariancePerMisfit * misfit : 0));
        return excess < JumpRadians * JumpRadians;
    }

    private bool IsJump(double growth)
    {
        _movingCycles = _cyclesUntilCalm == 0 ? 1 : _movingCycles + 1;
        _cyclesUntilCalm = CalmCycles;
        return _movingCycles <= CyclesOfAJump || growth * growth > FaultGrowth * FaultGrowth;
    }

    private bool IsBeyondNoise(double growth) =>
        Noise.Variance == 0 || (growth * growth) - (GrowthVariance * Noise.OutlierLevel) > GrowthLimit * GrowthLimit;
}
