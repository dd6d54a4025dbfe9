using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Interference;

/// <summary>
/// A frequency element whose window fades in and out, and so rejects other tones. The channels' own noise estimate
/// counts those tones in full, so this element learns what is left of them by itself.
/// </summary>
internal sealed class TaperedElement : FrequencyElement
{
    // One Newton step from this near, as a share of nominal, is right to a few parts in a million.
    private const double SlackShare = 1e-3;

    // Single precision resolves no finer share of nominal.
    private const double Resolution = 1e-7;

    private readonly ScatterMeter _scatter;
    private readonly double _slackHz;
    private readonly double _leastVariance;
    private double _doubt;

    public TaperedElement(
        Kernel kernel,
        PhasorFilter filter,
        ChannelBank channels,
        Window window,
        DetectorSettings settings
    )
        : base(kernel, filter, channels, window, window.SpanHops, settings)
    {
        _scatter = new ScatterMeter(window);
        _slackHz = SlackShare * settings.NominalHz;
        _leastVariance = Maths.Square(Resolution * settings.NominalHz);
        Estimator.ToleranceHz = _slackHz;
    }

    /// <summary>The sigma that it would have if all that the channels count as noise were white.</summary>
    public double WhiteSigmaHz { get; private set; }

    /// <summary>The larger of its sigma and its scatter of late, which may not have been learnt yet.</summary>
    public double WorstSigmaHz => Maths.Max(SigmaHz, Maths.Sqrt(_scatter.RecentVariance));

    /// <summary>The smaller of its steady sigma and its scatter of late, so that a past fault does not count.</summary>
    public double LastingSigmaHz => Maths.Min(SteadySigmaHz, Maths.Sqrt(_scatter.RecentVariance));

    /// <summary>Estimates the newest window. To be called at every hop until <see cref="Stop"/>.</summary>
    public void Track(bool endsCycle)
    {
        bool wasTracking = IsTracking;
        IsTracking = wasTracking ? Estimator.Track(_slackHz) : Estimator.Acquire();
        if (!IsTracking)
        {
            return;
        }

        WhiteSigmaHz = Estimator.SigmaHz(NoiseScale);
        if (wasTracking)
        {
            _scatter.Add(FrequencyHz);
        }
        else
        {
            _scatter.Start(FrequencyHz, Maths.Square(WhiteSigmaHz));
        }

        SteadySigmaHz = Maths.Sqrt(_scatter.Variance + _leastVariance);

        // Channels that differ steadily leave no scatter, but are a doubt all the same.
        if (endsCycle || !wasTracking)
        {
            Fit.Run(FrequencyHz);
        }

        _doubt = _scatter.Doubt + Maths.Square(Fit.DisagreementHz);
        SigmaHz = Maths.Sqrt(Maths.Square(SteadySigmaHz) + _doubt);
    }

    public void Stop() => IsTracking = false;

    /// <summary>Runs the test with the noise that this window really has.</summary>
    public Verdict RunTest()
    {
        double steady = Maths.Square(SteadySigmaHz) * Quantiles.StudentInflation(Test.Z, _scatter.DegreesOfFreedom);
        Test.Follow(FrequencyHz);
        return Test.Run(NoiseScale * (steady + _doubt) / Maths.Square(WhiteSigmaHz));
    }
}
