using System;
using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Ladder;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core;

/// <summary>
/// Samples in; a reading every nominal cycle and frequency events out. It allocates nothing after
/// construction. Not thread-safe: feed it from one thread.
/// </summary>
public sealed class FrequencyDetector
{
    // A gap this long is a loss of signal.
    private const double MaxGapSeconds = 1;

    // A reading this far outside the band, as a share of nominal, is never called normal.
    private const double GrossDeviation = 0.01;
    private const double GrossSigmas = 5;

    private readonly IDetectorListener _listener;
    private readonly PhasorFilter _filter;
    private readonly ChannelBank _channels;
    private readonly FrequencyElement _fast;
    private readonly FrequencyElement _main;
    private readonly EventLatch _latch;
    private readonly WindowLadder _ladder;
    private readonly double _secondsPerFrame;
    private long _hops;
    private int _gapHops;
    private bool _isTracking;
    private bool _isOutOfRange;

    /// <summary>Builds the tables and all working memory.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A setting is impossible.</exception>
    public FrequencyDetector(DetectorSettings settings, IDetectorListener listener)
        : this(settings, listener, Kernel.For(settings))
    {
    }

    internal FrequencyDetector(DetectorSettings settings, IDetectorListener listener, Kernel kernel)
    {
        Settings = settings ?? throw new ArgumentNullException(nameof(settings));
        _listener = listener ?? throw new ArgumentNullException(nameof(listener));
        settings.Validate();

        var mainWindow = Window.ForReadings(settings);
        _filter = kernel.CreateFilter(settings, mainWindow.SpanHops);
        _channels = new ChannelBank(_filter, settings.CurrentChannels);
        _main = new FrequencyElement(kernel, _filter.History, _channels, mainWindow, settings);

        // The shortest window in which the image and the odd harmonics still cancel: 1.5 cycles.
        _fast = new FrequencyElement(kernel, _filter.History, _channels, new Window(2, Hop.PerHalfCycle), settings);
        _latch = new EventLatch(settings, listener);
        _ladder = new WindowLadder(_filter.History, _channels, _latch, settings);
        _secondsPerFrame = 1 / settings.SampleRateHz;
    }

    /// <summary>The settings that this detector was built with.</summary>
    public DetectorSettings Settings { get; }

    private long FramesSoFar => _hops * (Settings.SamplesPerCycle / Hop.PerCycle);

    private double NowSeconds => (FramesSoFar - 1) * _secondsPerFrame;

    /// <summary>
    /// Takes the next frames, each with one sample of every channel, in any unit. A NaN or infinite
    /// sample is a gap. The listener is called from within.
    /// </summary>
    /// <param name="samples">Interleaved samples.</param>
    /// <param name="offset">Index in <paramref name="samples"/> of the first sample.</param>
    /// <param name="frames">How many frames to take. Any number will do.</param>
    public void Process(float[] samples, int offset, int frames)
    {
        CheckRange(samples ?? throw new ArgumentNullException(nameof(samples)), offset, frames);
        while (frames > 0)
        {
            int taken = frames < _filter.FramesLeftInBlock ? frames : _filter.FramesLeftInBlock;
            _filter.Add(samples, offset, taken);
            offset += taken * Settings.Channels;
            frames -= taken;
            CloseBlockIfFull();
        }
    }

    /// <summary>As for floating-point samples, but with an ADC's codes. In fixed point, one beyond 24 bits is a gap.</summary>
    public void Process(int[] codes, int offset, int frames)
    {
        CheckRange(codes ?? throw new ArgumentNullException(nameof(codes)), offset, frames);
        while (frames > 0)
        {
            int taken = frames < _filter.FramesLeftInBlock ? frames : _filter.FramesLeftInBlock;
            _filter.Add(codes, offset, taken);
            offset += taken * Settings.Channels;
            frames -= taken;
            CloseBlockIfFull();
        }
    }

    /// <summary>Lets time pass for frames that were lost. The windows that they touch are blocked.</summary>
    public void Skip(long frames)
    {
        if (frames < 0)
        {
            throw new ArgumentOutOfRangeException(nameof(frames), "The number of lost frames cannot be negative.");
        }

        while (frames > 0)
        {
            int taken = frames < _filter.FramesLeftInBlock ? (int)frames : _filter.FramesLeftInBlock;
            _filter.Skip(taken);
            frames -= taken;
            CloseBlockIfFull();
        }
    }

    private void CheckRange(Array samples, int offset, int frames)
    {
        if (offset < 0 || frames < 0 || offset + ((long)frames * Settings.Channels) > samples.Length)
        {
            throw new ArgumentOutOfRangeException(nameof(frames), "The frames must lie within the array of samples.");
        }
    }

    private void CloseBlockIfFull()
    {
        if (_filter.FramesLeftInBlock > 0)
        {
            return;
        }

        bool endsCycle = ++_hops % Hop.PerCycle == 0;
        _filter.CloseBlock();
        WatchChannels(endsCycle);
        RunFastElement();
        TrackFrequency(endsCycle);
        Side verdict = RunMainElement(endsCycle);
        if (endsCycle)
        {
            _ladder.Update(_main.Estimator.ImageGain, !_isOutOfRange && _channels.IsUndisturbed(Hop.PerCycle), NowSeconds);
            _listener.OnReading(_isTracking ? Measure(verdict) : Unmeasured());
        }
    }

    private void WatchChannels(bool endsCycle)
    {
        _gapHops = _filter.WholeBlocks == 0 ? Hop.Older(_gapHops) : 0;
        if (_gapHops > MaxGapSeconds * Settings.NominalHz * Hop.PerCycle)
        {
            _channels.Reset();
        }

        _channels.Update(endsCycle);
        if (!_channels.HasTone || _isOutOfRange)
        {
            _latch.SignalAbsent(NowSeconds);
        }
    }

    // A step in frequency bends the phase and stirs the residual just as a disturbance does. So this
    // element ignores both, and leaves it to the pick-up timer to tell a step from a jump.
    private void RunFastElement()
    {
        Verdict verdict = _channels.IsSteady(_fast.SpanHops) ? _fast.Test.Run(_channels.CommonNoise.Correlation) : default;
        PickUp(_fast, verdict, _channels.Swing);
    }

    private void TrackFrequency(bool endsCycle)
    {
        if (!_channels.IsUndisturbed(_main.SpanHops))
        {
            _isTracking = _isOutOfRange = false;
        }
        else if (endsCycle)
        {
            _isTracking = _isTracking ? _main.Estimator.Track() : _main.Estimator.Acquire();
            _isOutOfRange = !_isTracking;
            if (_isTracking)
            {
                _main.Test.Follow(_main.Estimator.FrequencyHz);
            }
        }
    }

    // Between readings it is tested only while its pick-up timer runs.
    private Side RunMainElement(bool endsCycle)
    {
        Verdict verdict = _isTracking && (endsCycle || _main.IsTiming) ? _main.Test.Run(_channels.CommonNoise.WithSurge) : default;
        PickUp(_main, verdict, swing: 0);
        return verdict.Side;
    }

    private void PickUp(FrequencyElement element, in Verdict verdict, double swing)
    {
        Finding finding = element.PickUp(verdict, swing, _latch.Excursion);
        if (finding.Side != Side.Inside)
        {
            _isOutOfRange = false;
            _latch.PickedUp(finding, NowSeconds);
        }
    }

    private Reading Measure(Side verdict)
    {
        double frequencyHz = _main.Estimator.FrequencyHz;
        double sigmaHz = _main.Estimator.SigmaHz(_channels.CommonNoise.WithSurge);
        _latch.Measured(_ladder.IsHolding ? _latch.Excursion : verdict, NowSeconds, frequencyHz, sigmaHz);

        double deviationHz = frequencyHz - Settings.NominalHz;
        double grossHz = Settings.DeadbandHz + (GrossDeviation * Settings.NominalHz) + (GrossSigmas * sigmaHz);
        if (Maths.Abs(deviationHz) > grossHz && (int)_latch.Excursion * deviationHz <= 0)
        {
            return Unmeasured();
        }

        return new Reading
        {
            TimeSeconds = NowSeconds,
            CenterSeconds = CenterSeconds(),
            State = _latch.Excursion == Side.Inside ? GridState.Normal : _latch.Excursion == Side.Under ? GridState.Under : GridState.Over,
            FrequencyHz = frequencyHz,
            SigmaHz = sigmaHz,
            RocofHzPerSecond = _main.Estimator.RocofHzPerSecond(),
            Exceeds = verdict != Side.Inside,
        };
    }

    private Reading Unmeasured()
    {
        bool isTooSoonToTell = _filter.WholeBlocks < ChannelMonitor.ResidualSpanHops && (_filter.WholeBlocks < Hop.PerCycle || !_channels.IsSilent());
        bool hasSignal = !_latch.IsSignalLost && !_isOutOfRange && (_channels.HasTone || isTooSoonToTell);
        return new Reading
        {
            TimeSeconds = NowSeconds,
            CenterSeconds = CenterSeconds(),
            State = hasSignal ? GridState.Blocked : GridState.NoSignal,
            FrequencyHz = double.NaN,
            SigmaHz = double.NaN,
            RocofHzPerSecond = double.NaN,
        };
    }

    private double CenterSeconds()
    {
        double frames = Maths.Min(FramesSoFar, Settings.WindowCycles * Settings.SamplesPerCycle);
        return NowSeconds - ((frames - 1) / 2 * _secondsPerFrame);
    }
}
