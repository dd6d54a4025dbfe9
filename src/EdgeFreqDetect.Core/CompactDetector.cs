using System;
using EdgeFreqDetect.Core.Compact;
using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Supervision;

namespace EdgeFreqDetect.Core;

/// <summary>
/// The detector for a microcontroller's interpreter: one phasor and one test a cycle, in a window of four. It has no
/// ladder, bridges nothing, and measures within 12.5% of nominal. Its sums are in fixed point whatever the settings
/// say, so floating-point samples need their <see cref="DetectorSettings.FullScale"/>. It allocates nothing after
/// construction. Not thread-safe: feed it from one thread.
/// </summary>
public sealed class CompactDetector : IFrequencyDetector
{
    /// <summary>The only <see cref="DetectorSettings.WindowCycles"/> that it has.</summary>
    public const int WindowCycles = StepWindow.Cycles;

    private readonly IDetectorListener _listener;
    private readonly CycleBuffer _buffer;
    private readonly CycleMeter _meter;
    private readonly ToneScore _tone = new();
    private readonly UndervoltageElement _undervoltage;
    private readonly StepWindow _window;
    private readonly StepTest _test;
    private readonly StepSupervisor _supervisor;
    private readonly EventLatch _latch;
    private readonly int _samplesPerCycle;
    private readonly double _secondsPerFrame;
    private readonly double _windowSeconds;
    private readonly double _cycleHz;
    private readonly double _hzPerStep;
    private readonly double _maxOutageCycles;
    private readonly double _z;
    private readonly int _sides;
    private long _frames;
    private int _position;
    private bool _hasGap;
    private long _outageCycles;

    // How many whole cycles have come since the start or the last gap.
    private long _wholeCycles;
    private BlockReason _whyNotWhole = BlockReason.Settling;

    /// <summary>Builds the tables and all working memory.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// A setting is impossible, or asks for another window, a taper or jumps.
    /// </exception>
    public CompactDetector(DetectorSettings settings, IDetectorListener listener)
    {
        Settings = settings ?? throw new ArgumentNullException(nameof(settings));
        _listener = listener ?? throw new ArgumentNullException(nameof(listener));
        new DetectorSettings(settings) { Kind = DetectorKind.Compact }.Validate();

        int[] witnesses = settings.WitnessChannels();
        _sides = settings.DeadbandHz == 0 ? 2 : 1;
        _z = Quantiles.Normal(settings.Alpha / _sides);
        _buffer = new CycleBuffer(settings);
        _meter = new CycleMeter(witnesses, settings.SamplesPerCycle);
        _undervoltage = new UndervoltageElement(settings, MeanRatedCodes(settings, witnesses));
        _window = new StepWindow(_z);
        _test = new StepTest(_window, settings);
        _supervisor = new StepSupervisor(settings);
        _latch = new EventLatch(settings, listener);
        _samplesPerCycle = settings.SamplesPerCycle;
        _secondsPerFrame = 1 / settings.SampleRateHz;
        _windowSeconds = ((WindowCycles * _samplesPerCycle) - 1) * _secondsPerFrame;
        _cycleHz = settings.CycleHz;
        _hzPerStep = _cycleHz / (2 * Maths.Pi);
        _maxOutageCycles = EventLatch.MaxOutageSeconds * settings.NominalHz;
    }

    /// <inheritdoc/>
    public DetectorSettings Settings { get; }

    /// <inheritdoc/>
    public void Process(float[] samples, int offset, int frames)
    {
        int channels = Settings.Channels;
        Frames.CheckRange(samples ?? throw new ArgumentNullException(nameof(samples)), offset, frames, channels);
        for (; frames > 0; frames--)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                _hasGap |= !_buffer.TryPut((_position * channels) + channel, samples[offset++]);
            }

            Advance(1);
        }
    }

    /// <inheritdoc/>
    public void Process(int[] codes, int offset, int frames)
    {
        int channels = Settings.Channels;
        Frames.CheckRange(codes ?? throw new ArgumentNullException(nameof(codes)), offset, frames, channels);
        for (; frames > 0; frames--)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                _hasGap |= !_buffer.TryPut((_position * channels) + channel, codes[offset++]);
            }

            Advance(1);
        }
    }

    /// <summary>Lets time pass for frames that were lost. The windows that they touch are blocked.</summary>
    public void Skip(long frames)
    {
        Frames.CheckLost(frames);
        while (frames > 0)
        {
            int left = _samplesPerCycle - _position;
            int taken = frames < left ? (int)frames : left;
            _hasGap = true;
            frames -= taken;
            Advance(taken);
        }
    }

    /// <summary>
    /// Takes a whole cycle straight from an ADC's buffer, which is the only way that a microcontroller can afford.
    /// Returns false if every channel was constant.
    /// </summary>
    /// <param name="words">
    /// Little-endian 32-bit words, each with a code's 24 bits at the top. A frame's channels follow each other.
    /// </param>
    /// <param name="offset">Where the first frame's first channel starts.</param>
    /// <param name="frameBytes">From one frame that is used to the next.</param>
    public bool ProcessCycle(byte[] words, int offset, int frameBytes)
    {
        // What is left of a gap is less than a cycle. It gets no reading of its own, but its time counts.
        if (_position > 0)
        {
            _frames += _position;
            _position = 0;
            _hasGap = false;
            NoteGap();
        }

        _meter.Take(words, offset, frameBytes);
        CloseCycle(isGap: false);
        return !_meter.IsSilent;
    }

    // The level is a mean of squares over the channels, and so is its rating.
    private static double MeanRatedCodes(DetectorSettings settings, int[] channels)
    {
        double squares = 0;
        foreach (int channel in channels)
        {
            squares += Maths.Square(settings.RatedCodes(channel));
        }

        return Maths.Sqrt(squares / channels.Length);
    }

    private void Advance(int frames)
    {
        _position += frames;
        if (_position < _samplesPerCycle)
        {
            return;
        }

        bool isGap = _hasGap;
        _position = 0;
        _hasGap = false;
        if (isGap)
        {
            NoteGap();
        }
        else
        {
            _meter.Take(_buffer.Words, 0, Settings.Channels * CycleMeter.WordBytes);
        }

        CloseCycle(isGap);
    }

    private void NoteGap()
    {
        _meter.Forget();
        _wholeCycles = 0;
        _whyNotWhole = BlockReason.Gap;
    }

    private void CloseCycle(bool isGap)
    {
        double nowSeconds = ((_frames += _samplesPerCycle) - 1) * _secondsPerFrame;
        double centerSeconds = nowSeconds > _windowSeconds ? nowSeconds - (_windowSeconds / 2) : nowSeconds / 2;
        CycleMeter meter = _meter;
        StepWindow window = _window;
        bool hasSignal = WatchSignal(meter, isGap, nowSeconds);

        // The noise is learnt while the tone is still on trial.
        if (meter.HasStep)
        {
            window.Add(meter.Step, meter.Growth, meter.Level);
        }
        else
        {
            window.Break(keepsNoise: _tone.IsPresent);
        }

        double frequencyHz = _cycleHz + (window.Slope * _hzPerStep);
        if (hasSignal && window.IsMeasurable && _supervisor.Admits(frequencyHz, meter.Level, nowSeconds))
        {
            _listener.OnReading(Decide(window, frequencyHz, nowSeconds, centerSeconds));
        }
        else
        {
            _test.Break();
            _listener.OnReading(new Reading(nowSeconds, centerSeconds, WhyBlocked()));
        }
    }

    // Returns whether there is a tone that may be the grid's.
    private bool WatchSignal(CycleMeter meter, bool isGap, double nowSeconds)
    {
        if (isGap)
        {
            NoteOutage(isGap, nowSeconds);
            return false;
        }

        // The first cycle after a gap has no step, and says nothing of the tone.
        if (_wholeCycles++ > 0 || meter.IsSilent)
        {
            _tone.Add(meter);
            _undervoltage.Update(meter.Level, _tone.IsPresent);
        }

        if (_undervoltage.IsLow || !_tone.IsPresent)
        {
            NoteOutage(isGap, nowSeconds);
            return false;
        }

        _outageCycles = 0;
        return true;
    }

    private void NoteOutage(bool isGap, double nowSeconds)
    {
        _outageCycles = isGap || _undervoltage.IsLow ? _outageCycles + 1 : 0;
        bool hasLasted = _outageCycles > _maxOutageCycles;
        if (isGap && hasLasted)
        {
            _tone.Reset();
        }

        if (hasLasted || !_tone.IsPresent)
        {
            _latch.SignalAbsent(nowSeconds);
        }
    }

    private Reading Decide(StepWindow window, double frequencyHz, double nowSeconds, double centerSeconds)
    {
        StepTest test = _test;
        EventLatch latch = _latch;
        double sigmaHz = window.Sigma * _hzPerStep;
        Side pickedUp = test.Run(latch.Excursion, _meter.Growth);
        if (pickedUp != Side.Inside)
        {
            // The first window to agree had its centre up to a cycle or two past the edge.
            int cyclesSinceOnset = test.AgreeingWindows + (WindowCycles / 2);
            double pValue = _sides * Quantiles.RoughNormalTail(_z * test.Evidence);
            latch.PickedUp(new Finding(pickedUp, frequencyHz, WindowCycles, pValue, cyclesSinceOnset), nowSeconds);
        }
        else
        {
            _undervoltage.Learn();
            latch.Measured(test.Verdict, nowSeconds, frequencyHz, sigmaHz);
            if (latch.IsUnconfirmed(frequencyHz, sigmaHz))
            {
                return new Reading(nowSeconds, centerSeconds, BlockReason.Unconfirmed, test.HeldBy);
            }
        }

        // The first and last steps are two cycles apart.
        double rocof = (window.Step0 - window.Step2) / 2 * _hzPerStep * _cycleHz;
        return new Reading(
            nowSeconds,
            centerSeconds,
            latch.Excursion,
            frequencyHz,
            sigmaHz,
            rocof,
            test.Verdict != Side.Inside,
            test.HeldBy
        );
    }

    // The reason is None when there is no signal at all.
    private BlockReason WhyBlocked()
    {
        bool isFilling = _wholeCycles < WindowCycles && !_meter.IsSilent;
        return _tone.IsPresent && _undervoltage.IsLow && !isFilling ? BlockReason.Undervoltage
            : _tone.IsPresent && _supervisor.IsRefusing ? BlockReason.Implausible
            : _latch.IsSignalLost ? BlockReason.None
            : isFilling ? _whyNotWhole
            : _tone.IsPresent ? BlockReason.Disturbance
            : BlockReason.None;
    }
}
