using System;
using System.ComponentModel;
using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Interference;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Ladder;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Pickup;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core;

/// <summary>
/// Samples in; a reading every nominal cycle and frequency events out. It allocates nothing after
/// construction. Not thread-safe: feed it from one thread.
/// </summary>
public sealed class FrequencyDetector : IFrequencyDetector
{
    // The fast element's windows cover 3 cycles by the time it picks up. The last 2.5 hold no trace of what came before.
    private const int FastFittedHops = 10;

    private readonly IDetectorListener _listener;
    private readonly PhasorFilter _filter;
    private readonly ChannelBank _channels;
    private readonly FrequencyElement _fast;
    private readonly MainElement _main;
    private readonly EventLatch _latch;
    private readonly WindowLadder _ladder;
    private readonly TaperedBank _tapered;
    private readonly DyingLineWatch _line;
    private readonly PickupPolicy _policy;
    private readonly PickupLogic _pickup;
    private readonly double _secondsPerFrame;
    private readonly double _maxOutageHops;
    private FrequencyElement _reader;
    private long _hops;
    private int _gapHops;
    private int _disagreeingHops;
    private int _undervoltageHops;

    /// <summary>Builds the tables and all working memory.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A setting is impossible.</exception>
    public FrequencyDetector(DetectorSettings settings, IDetectorListener listener)
        : this(settings, listener, Kernel.For(settings)) { }

    internal FrequencyDetector(
        DetectorSettings settings,
        IDetectorListener listener,
        Kernel kernel,
        PickupTuning? tuning = null
    )
    {
        tuning ??= new PickupTuning();
        Settings = settings ?? throw new ArgumentNullException(nameof(settings));
        _listener = listener ?? throw new ArgumentNullException(nameof(listener));
        settings.Validate();
        if (settings.Kind != DetectorKind.Full)
        {
            throw new ArgumentOutOfRangeException(
                nameof(settings),
                "These settings are for another kind of detector; use CreateDetector."
            );
        }

        var mainWindow = Window.ForReadings(settings);
        _filter = kernel.CreateFilter(settings, (int)Maths.Max(mainWindow.SpanHops, TaperedBank.LongestHops));
        _channels = new ChannelBank(kernel.ForChecks, _filter, settings);

        // The shortest window in which the image and the odd harmonics still cancel: 1.5 cycles.
        _fast = new FrequencyElement(
            kernel,
            _filter,
            _channels,
            new Window(2, Hop.PerHalfCycle),
            FastFittedHops,
            settings
        );
        _main = new MainElement(kernel, _filter, _channels, mainWindow, _fast, settings);
        _reader = _main;
        _tapered = new TaperedBank(kernel, _filter, _channels, _main, settings);
        _line = new DyingLineWatch(tuning, settings);
        _latch = new EventLatch(settings, listener);
        _policy = new PickupPolicy(tuning, settings.NominalHz);
        _pickup = new PickupLogic(AllElements(), _policy, _latch);
        _ladder = new WindowLadder(_filter.History, _channels, _latch, settings);
        _secondsPerFrame = 1 / settings.SampleRateHz;
        _maxOutageHops = EventLatch.MaxOutageSeconds * settings.NominalHz * Hop.PerCycle;
    }

    /// <summary>The settings that this detector was built with.</summary>
    public DetectorSettings Settings { get; }

    /// <summary>How many samples were spikes, and so were replaced as if they had been lost.</summary>
    public long Spikes => _filter.Spikes;

    /// <summary>The frequency that samples are expected to repeat at, over nominal.</summary>
    internal double TunedRatio => _filter.TunedRatio;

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
        Frames.CheckRange(
            samples ?? throw new ArgumentNullException(nameof(samples)),
            offset,
            frames,
            Settings.Channels
        );
        while (frames > 0)
        {
            int taken = frames < _filter.FramesLeftInBlock ? frames : _filter.FramesLeftInBlock;
            _filter.Add(samples, offset, taken);
            offset += taken * Settings.Channels;
            frames -= taken;
            CloseBlockIfFull();
        }
    }

    /// <summary>
    /// As for floating-point samples, but with an ADC's codes. In fixed point, one beyond 24 bits is a gap.
    /// </summary>
    public void Process(int[] codes, int offset, int frames)
    {
        Frames.CheckRange(codes ?? throw new ArgumentNullException(nameof(codes)), offset, frames, Settings.Channels);
        while (frames > 0)
        {
            int taken = frames < _filter.FramesLeftInBlock ? frames : _filter.FramesLeftInBlock;
            _filter.Add(codes, offset, taken);
            offset += taken * Settings.Channels;
            frames -= taken;
            CloseBlockIfFull();
        }
    }

    /// <summary>
    /// Lets time pass for frames that were lost. Up to a quarter cycle is bridged, and a longer gap blocks the windows
    /// that it touches.
    /// </summary>
    public void Skip(long frames)
    {
        Frames.CheckLost(frames);
        while (frames > 0)
        {
            int taken = frames < _filter.FramesLeftInBlock ? (int)frames : _filter.FramesLeftInBlock;
            _filter.Skip(taken);
            frames -= taken;
            CloseBlockIfFull();
        }
    }

    /// <summary>
    /// Widens sigma for samples that a <see cref="SampleRepair"/> replaced on their way here, by so many variances of
    /// one sample.
    /// </summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void AllowForRepair(double variances) => _filter.Bridging.Add(variances);

    private FrequencyElement[] AllElements()
    {
        var elements = new FrequencyElement[2 + _tapered.Elements.Length];
        elements[0] = _fast;
        elements[1] = _main;
        Array.Copy(_tapered.Elements, 0, elements, 2, _tapered.Elements.Length);
        return elements;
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
        _main.Track(endsCycle);
        TestPlainWindows(endsCycle);
        _tapered.TrackAndTest(endsCycle);
        WatchLine();
        PickUp();
        if (endsCycle)
        {
            RunLadder();
            _listener.OnReading(Read());
        }
    }

    private void WatchChannels(bool endsCycle)
    {
        _gapHops = _filter.WholeBlocks == 0 ? Hop.Older(_gapHops) : 0;
        if (_gapHops > _maxOutageHops)
        {
            _channels.Reset();
        }

        _channels.Update(endsCycle);
        _undervoltageHops = _channels.IsUndervoltage ? Hop.Older(_undervoltageHops) : 0;
        if (!_channels.HasTone || _main.IsOutOfRange || _undervoltageHops > _maxOutageHops)
        {
            _latch.SignalAbsent(NowSeconds);
            _main.Untune();
        }
    }

    // A step in frequency upsets the phasors just as a fault does. So no disturbance stops the fast window's test, and
    // it is left to the pick-up policy to tell the two apart.
    private void TestPlainWindows(bool endsCycle)
    {
        _fast.Verdict = _channels.IsWhole(_fast.SpanHops) ? _fast.Test.Run(_fast.NoiseScale) : default;

        // Between readings, the main window is worth testing only if the frequency may have left the band.
        Side leaning = _fast.Verdict.Leaning;
        bool isDue = endsCycle || _main.IsTiming || (leaning != Side.Inside && leaning != _latch.Excursion);
        _main.Verdict = isDue && _main.IsTracking ? _main.FitAndTest() : default;
    }

    // A line that trips always interrupts the readings, so only then need it be watched.
    private void WatchLine()
    {
        if ((_line.IsDying || !_main.IsTracking) && _channels.IsWhole(_fast.SpanHops) && _fast.Estimator.Acquire())
        {
            Sequences bus = _channels.Buses.Liveliest(_fast.FrequencyHz / Settings.CycleHz);
            _line.Update(_fast.FrequencyHz, bus, NowSeconds, hops: 1);
        }
    }

    private void PickUp()
    {
        if (_pickup.Update(_line.IsDying, NowSeconds))
        {
            _main.IsOutOfRange = false;
        }
    }

    // The ladder takes only cycles that are beyond doubt, and so does the level that undervoltage is judged by.
    private void RunLadder()
    {
        bool isGrid = !_main.IsOutOfRange && !_line.IsDying;
        if (isGrid && _channels.IsMeasurable(Hop.PerCycle))
        {
            _channels.LearnLevels();
        }

        bool doChannelsDisagree = _main.IsTracking && _main.Fit.Disagreement > 0;
        _disagreeingHops = doChannelsDisagree ? (int)Maths.Min(_disagreeingHops + Hop.PerCycle, Hop.LongAgo) : 0;
        bool isFit = _policy.IsFitForLadder(!_channels.IsUndisturbed(Hop.PerCycle), _line.IsDying, _disagreeingHops);
        _ladder.Update(_main.Estimator.ImageGain, isFit && !_main.IsOutOfRange, NowSeconds);
    }

    private Reading Read()
    {
        _reader = _tapered.NextReader(_reader);
        if (!_reader.IsTracking || _line.IsDying)
        {
            return Unmeasured(WhyBlocked());
        }

        double frequencyHz = _reader.FrequencyHz;
        Side verdict = _reader.Verdict.Side;
        _latch.Measured(_ladder.IsHolding ? _latch.Excursion : verdict, NowSeconds, frequencyHz, _reader.SigmaHz);
        _line.Trust(frequencyHz, NowSeconds);

        // In interference the fast window's verdict says little.
        bool isOvertaken = _reader == _main && _latch.IsOvertaken(_fast.Verdict);
        if (isOvertaken || _latch.IsUnconfirmed(frequencyHz, _reader.SteadySigmaHz))
        {
            return Unmeasured(BlockReason.Unconfirmed);
        }

        return new Reading(
            NowSeconds,
            CenterSeconds(),
            _latch.Excursion,
            frequencyHz,
            _reader.SigmaHz,
            _reader.Estimator.RocofHzPerSecond(),
            verdict != Side.Inside,
            _pickup.HeldBy
        );
    }

    // The reason is None when there is no signal at all.
    private BlockReason WhyBlocked()
    {
        int wholeBlocks = _filter.WholeBlocks;
        if (_channels.IsUndervoltage && wholeBlocks >= Hop.PerCycle)
        {
            return BlockReason.Undervoltage;
        }

        if (_line.IsDying && _channels.HasTone && !_main.IsOutOfRange)
        {
            return BlockReason.Implausible;
        }

        bool isTooSoonToTell =
            wholeBlocks < ChannelMonitor.ResidualSpanHops && (wholeBlocks < Hop.PerCycle || !_channels.IsSilent());
        if (_latch.IsSignalLost || _main.IsOutOfRange || !(_channels.HasTone || isTooSoonToTell))
        {
            return BlockReason.None;
        }

        if (wholeBlocks < ChannelBank.CheckedHops(_main.SpanHops) && wholeBlocks < _hops)
        {
            return BlockReason.Gap;
        }

        return _channels.HasJumped(_main.SpanHops) ? BlockReason.Disturbance : BlockReason.Settling;
    }

    private Reading Unmeasured(BlockReason reason) => new(NowSeconds, CenterSeconds(), reason, _pickup.HeldBy);

    private double CenterSeconds()
    {
        int windowFrames = _reader.SpanHops * (Settings.SamplesPerCycle / Hop.PerCycle);
        double frames = Maths.Min(FramesSoFar, windowFrames + _filter.Overhang);
        return NowSeconds - ((frames - 1) / 2 * _secondsPerFrame);
    }
}
