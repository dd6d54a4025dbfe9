using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Decision;

/// <summary>
/// The test of Levy and Routtenberg across the phasors of one window: the one-sided GLMP test at each
/// edge of the band, or the two-sided GLMPU test when the band has no width.
/// </summary>
internal sealed class BandTest
{
    private readonly Kernel _kernel;
    private readonly PhasorHistory _history;
    private readonly ChannelBank _channels;
    private readonly DetectorSettings _settings;
    private readonly SteeringTable _lowerEdge;
    private readonly SteeringTable _upperEdge;
    private readonly double _oneSidedZ;
    private readonly double _twoSidedZ;

    public BandTest(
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
        _settings = settings;
        _lowerEdge = new SteeringTable(window, settings, settings.NominalHz - settings.DeadbandHz);
        _upperEdge = new SteeringTable(window, settings, settings.NominalHz + settings.DeadbandHz);
        _oneSidedZ = Quantiles.Normal(settings.Alpha);
        _twoSidedZ = Quantiles.Normal(settings.Alpha / 2);
    }

    /// <summary>How many standard deviations beyond an edge the test asks for, when the noise is known.</summary>
    public double Z => _settings.DeadbandHz == 0 ? _twoSidedZ : _oneSidedZ;

    /// <summary>
    /// The test is local, and blind once the phase slips a whole turn in the window. So an edge more than
    /// half a turn away is replaced by one that near: a frequency beyond it is beyond the real edge too.
    /// </summary>
    public void Follow(double frequencyHz)
    {
        double reachHz = Maths.Pi * _lowerEdge.HzPerRadian / _lowerEdge.Window.Count;
        _lowerEdge.Tune(
            Maths.Clamp(_settings.NominalHz - _settings.DeadbandHz, frequencyHz - reachHz, frequencyHz + reachHz)
        );
        _upperEdge.Tune(
            Maths.Clamp(_settings.NominalHz + _settings.DeadbandHz, frequencyHz - reachHz, frequencyHz + reachHz)
        );
    }

    /// <summary>Tests the newest window, taking the noise variance to be the channels' own times a scale.</summary>
    public Verdict Run(double noiseScale)
    {
        WindowSums lower = _kernel.Correlate(_history, _lowerEdge, _channels.Weights);
        if (_settings.DeadbandHz == 0 && _lowerEdge.FrequencyHz == _settings.NominalHz)
        {
            return TwoSided(lower, noiseScale);
        }

        if (lower.Slope < 0)
        {
            return OneSided(Side.Under, _lowerEdge, lower, noiseScale);
        }

        // A Newton step from the lower edge reaches at least as far as the true frequency. So if it ends inside the
        // band, the upper edge needs no test.
        if (lower.Energy <= 0 || _lowerEdge.FrequencyHz + _lowerEdge.OffsetHz(lower) < _upperEdge.FrequencyHz)
        {
            return default;
        }

        WindowSums upper = _kernel.Correlate(_history, _upperEdge, _channels.Weights);
        return upper.Slope > 0 ? OneSided(Side.Over, _upperEdge, upper, noiseScale) : default;
    }

    public double PValue(in Verdict verdict)
    {
        bool isTwoSided = _settings.DeadbandHz == 0;
        double inflation = Quantiles.StudentInflation(Z, _channels.DegreesOfFreedom());
        return Quantiles.PValue(Maths.Square(verdict.ExcessHz / verdict.SigmaHz) / inflation, isTwoSided ? 2 : 1);
    }

    /// <summary>
    /// GLMPU: L″ + L′² > κ1, with κ1 = μ + v1·q(√v2/v1, α), which holds the size whatever the amplitudes.
    /// The tables hold k² less its mean, so L′ = d·Slope and L″ − μ = −d·Bulge, for one factor d.
    /// </summary>
    private Verdict TwoSided(in WindowSums sums, double noiseScale)
    {
        if (sums.Energy <= 0)
        {
            return default;
        }

        Window window = _lowerEdge.Window;
        double cautiousScale = noiseScale * Quantiles.StudentInflation(_twoSidedZ, _channels.DegreesOfFreedom());
        double perD = 1 / DerivativePerSum(_lowerEdge, cautiousScale);
        double v1 = _lowerEdge.Information(sums, cautiousScale);
        double chiSquare = _twoSidedZ * _twoSidedZ;
        double q = Quantiles.Glmpu(
            chiSquare,
            GlmpuFormulas.RhoSquared(v1, window.LinearEnergy, window.QuadraticEnergy)
        );
        var threshold = new Threshold(
            perEnergy: chiSquare * v1 / sums.Energy * perD * perD,
            perBulge: perD,
            constant: (q - chiSquare) * v1 * perD * perD
        );
        Side side = sums.Slope < 0 ? Side.Under : Side.Over;
        return _kernel.Exceeds(sums, threshold) ? Beyond(side, _lowerEdge, sums, noiseScale) : new Verdict(side);
    }

    /// <summary>
    /// GLMP: L′² > z²·v1, with Student's z as σ² is an estimate. That is worked out only if the plain z is passed.
    /// </summary>
    private Verdict OneSided(Side side, SteeringTable edge, in WindowSums sums, double noiseScale)
    {
        if (sums.Energy <= 0)
        {
            return default;
        }

        double perEnergy =
            _oneSidedZ
            * _oneSidedZ
            * edge.Information(sums, noiseScale)
            / (sums.Energy * Maths.Square(DerivativePerSum(edge, noiseScale)));
        bool exceeds =
            _kernel.Exceeds(sums, new Threshold(perEnergy))
            && _kernel.Exceeds(
                sums,
                new Threshold(perEnergy * Quantiles.StudentInflation(_oneSidedZ, _channels.DegreesOfFreedom()))
            );
        return exceeds ? Beyond(side, edge, sums, noiseScale) : new Verdict(side);
    }

    private static double DerivativePerSum(SteeringTable table, double noiseScale) =>
        GlmpuFormulas.Derivative(1 / (table.NoiseGain * noiseScale), table.Window.Count);

    private static Verdict Beyond(Side side, SteeringTable edge, in WindowSums sums, double noiseScale) =>
        new(
            side,
            exceeds: true,
            Maths.Abs(edge.OffsetHz(sums)),
            edge.HzPerRadian / Maths.Sqrt(edge.Information(sums, noiseScale))
        );
}
