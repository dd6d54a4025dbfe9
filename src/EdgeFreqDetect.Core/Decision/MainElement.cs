using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Decision;

/// <summary>
/// The frequency element whose window gives the readings. It follows the frequency, and keeps the filter tuned to it.
/// </summary>
internal sealed class MainElement : FrequencyElement
{
    // A phase jump leaves the residual after 3.5 cycles. A residual that stays high for longer may be harmonics, which
    // leak while the filter is tuned to the wrong frequency.
    private const int CyclesBeforeBlindTuning = 5;

    // An estimate within this of the last is as good a place to start from.
    private const double SlackSigmas = 3;

    private readonly ChannelBank _channels;
    private readonly FrequencyElement _fast;
    private readonly Tuner _tuner;
    private int _stirredCycles;

    public MainElement(
        Kernel kernel,
        PhasorFilter filter,
        ChannelBank channels,
        Window window,
        FrequencyElement fast,
        DetectorSettings settings
    )
        : base(kernel, filter, channels, window, ChannelBank.CheckedHops(window.SpanHops), settings)
    {
        _channels = channels;
        _fast = fast;
        _tuner = new Tuner(filter, settings);
    }

    /// <summary>Whether the window can be used, but holds no tone that can be measured.</summary>
    public bool IsOutOfRange { get; set; }

    public void Track(bool endsCycle)
    {
        if (!_channels.IsMeasurable(SpanHops))
        {
            IsTracking = IsOutOfRange = false;
            if (endsCycle)
            {
                TuneIfStirredTooLong();
            }
        }
        else if (endsCycle)
        {
            _stirredCycles = 0;
            IsTracking = Estimate();
            IsOutOfRange = !IsTracking;
        }
    }

    /// <summary>
    /// Tests the newest window, with the noise raised by whatever one smooth tone cannot explain in it.
    /// </summary>
    public Verdict FitAndTest()
    {
        Fit.Run(FrequencyHz);
        double steadyScale = NoiseScale;
        double doubt = Fit.Roughness + Fit.Disagreement;
        SigmaHz = doubt > 0 ? SteadySigmaHz * Maths.Sqrt(1 + (doubt / steadyScale)) : SteadySigmaHz;
        return Test.Run(steadyScale + doubt);
    }

    /// <summary>For when the signal has gone, since the next may be at any frequency.</summary>
    public void Untune() => _tuner.Reset();

    private bool Estimate()
    {
        if (!(IsTracking ? Estimator.Track(SlackSigmas * SteadySigmaHz) : Estimator.Acquire()))
        {
            return false;
        }

        SteadySigmaHz = Estimator.SigmaHz(NoiseScale);
        if (_tuner.Follow(FrequencyHz, SteadySigmaHz) && !Estimator.Track(slackHz: 0))
        {
            return false;
        }

        Test.Follow(FrequencyHz);
        return true;
    }

    // After a large step in frequency the harmonics leak, and look like a phase jump that never ends. That blocks the
    // very readings that the filter is tuned by.
    private void TuneIfStirredTooLong()
    {
        bool isStirred = _channels.IsSteady(_fast.SpanHops) && !_channels.IsMeasurable(Hop.PerCycle);
        _stirredCycles = isStirred ? Hop.Older(_stirredCycles) : 0;
        if (_stirredCycles >= CyclesBeforeBlindTuning && _fast.Estimator.Acquire())
        {
            _tuner.Follow(_fast.Estimator.FrequencyHz, _fast.Estimator.SigmaHz(_fast.NoiseScale));
        }
    }
}
