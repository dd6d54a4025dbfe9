using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Pickup;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Decision;

/// <summary>
/// One window with its test, its estimator and its pick-up timer: a frequency element, as in a relay.
/// </summary>
internal class FrequencyElement
{
    private readonly PhasorFilter _filter;
    private readonly ChannelBank _channels;
    private readonly DetectorSettings _settings;
    private readonly PickupTimer _timer;
    private readonly bool _isTapered;

    /// <param name="kernel">The arithmetic.</param>
    /// <param name="filter">The phasors.</param>
    /// <param name="channels">Their weights.</param>
    /// <param name="window">The window of the test.</param>
    /// <param name="fittedHops">How many blocks its <see cref="Fit"/> looks at.</param>
    /// <param name="settings">The band.</param>
    public FrequencyElement(
        Kernel kernel,
        PhasorFilter filter,
        ChannelBank channels,
        Window window,
        int fittedHops,
        DetectorSettings settings
    )
    {
        _filter = filter;
        _channels = channels;
        _settings = settings;
        _timer = new PickupTimer(window.SpanHops);
        _isTapered = window.IsTapered;
        SpanHops = window.SpanHops;
        Test = new BandTest(kernel, filter.History, channels, window, settings);
        Estimator = new FrequencyEstimator(kernel, filter.History, channels, window, settings);
        Fit = new WindowFit(kernel.ForChecks, filter.History, channels, fittedHops, settings);
    }

    public int SpanHops { get; }

    public BandTest Test { get; }

    public FrequencyEstimator Estimator { get; }

    public WindowFit Fit { get; }

    /// <summary>Whether the window can be used, and has a frequency. Only elements that give readings track.</summary>
    public bool IsTracking { get; protected set; }

    public double FrequencyHz => Estimator.FrequencyHz;

    /// <summary>The standard deviation of the tracked frequency, from steady noise alone.</summary>
    public double SteadySigmaHz { get; protected set; }

    /// <summary>The same, with whatever else is doubtful in the newest window.</summary>
    public double SigmaHz { get; protected set; }

    /// <summary>This hop's verdict, or the default if the window was not tested.</summary>
    public Verdict Verdict { get; set; }

    public bool IsTiming => _timer.Side != Side.Inside;

    /// <summary>
    /// The window's noise variance over the channels' own: more where they share noise, or samples were bridged.
    /// </summary>
    public double NoiseScale => _channels.CommonNoise.Correlation * _filter.Bridging.NoiseScale(SpanHops);

    /// <summary>Times this hop for one side, or stops the timer with <see cref="Side.Inside"/>.</summary>
    public void Time(Side side)
    {
        // The swing is a change over half a cycle, in which an offset Δf turns the phasor by π·Δf/f0.
        double swingHz = _channels.Swing * _settings.NominalHz * (1 / Maths.Pi);
        _timer.Update(side, Verdict.ExcessHz, swingHz, _channels.HasPhaseJump);
    }

    /// <summary>Gathers the evidence on a window whose test exceeds, and has the policy judge it.</summary>
    public Veto Submit(PickupPolicy policy, bool isLineDying)
    {
        Evidence evidence = _timer.Recall();
        evidence.IsTapered = _isTapered;
        evidence.ExcessHz = Verdict.ExcessHz;
        evidence.SigmaHz = Verdict.SigmaHz;
        evidence.HopsSinceDip = _channels.HopsSinceDip;
        evidence.IsLineDying = isLineDying;
        if (!isLineDying && policy.HasWaited(evidence) && Estimator.Acquire())
        {
            // The test's own measure of the excess is rough far from the edge, where a tone can even alias.
            evidence.ExcessHz = ((int)Verdict.Side * (FrequencyHz - _settings.NominalHz)) - _settings.DeadbandHz;
            evidence.IsInRange = evidence.ExcessHz > 0;
            Fit.Run(FrequencyHz);
            evidence.DisagreementHz = Test.Z * Fit.DisagreementHz;
        }

        return policy.Judge(evidence);
    }

    /// <summary>The excursion, for when the policy has let it pass.</summary>
    public Finding Describe() =>
        new(
            side: Verdict.Side,
            frequencyHz: FrequencyHz,
            windowCycles: (double)SpanHops / Hop.PerCycle,
            pValue: Test.PValue(Verdict),
            // A window first exceeds when about half of it lies beyond the crossing.
            cyclesSinceOnset: (_timer.RunHops - 1 + (SpanHops / 2.0)) / Hop.PerCycle
        );
}
