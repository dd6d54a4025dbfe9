using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Firmware;

/// <summary>
/// The sampling thread's work: ADC, detector and pins. The ADC reports no overrun, so that is worked out from the
/// clock. Settings are copied to fields, since on the interpreter each property costs a call.
/// </summary>
internal sealed class Sampler : IDetectorListener
{
    // The DMA hands over this many frames at a time.
    private const int DmaBlockFrames = 256;

    // Health is looked at this often. An ADC that has given one code throughout that time is stuck.
    private const int HealthMilliseconds = 250;

    private readonly IAudioInput _adc;
    private readonly IBoardClock _clock;
    private readonly Mailbox _mailbox;
    private readonly Pins _pins;
    private readonly FrameFeeder _feeder;
    private readonly RocofSpan _rocof;
    private readonly int _adcRateHz;
    private readonly int _decimation;
    private readonly int _stepFrames;
    private readonly int _maxLateMilliseconds;
    private readonly int _readingIntervalCycles;
    private long _startedAt = -1;
    private long _adcFrames;
    private long _skippedSamples;
    private long _healthDueAt;
    private bool _hasAdcChanged;
    private bool _arePinsBehind;
    private bool _hadEvent;
    private int _cycles;
    private EventKind _excursion = EventKind.Clear;

    public Sampler(
        FirmwareSettings settings,
        DetectorSettings detector,
        IAudioInput adc,
        IBoardClock clock,
        Mailbox mailbox,
        Pins pins
    )
    {
        _adc = adc;
        _clock = clock;
        _mailbox = mailbox;
        _pins = pins;
        _feeder = FrameFeeder.For(settings, detector, this);
        _rocof = new RocofSpan(detector.NominalHz);
        _adcRateHz = settings.AdcRateHz;
        _decimation = settings.Decimation;
        _stepFrames = _feeder.Buffer.Length / FrameFeeder.BytesPerFrame;
        _maxLateMilliseconds = (adc.CapacityFrames - (3 * DmaBlockFrames) - _stepFrames) * 1000 / _adcRateHz;
        _readingIntervalCycles = settings.ReadingIntervalSeconds * (int)detector.NominalHz;
    }

    /// <summary>Handles the next buffer of frames, waiting for it if need be.</summary>
    public void Step()
    {
        if (_startedAt < 0)
        {
            Drain();
            _startedAt = _clock.Milliseconds;
        }

        // Sleeping lets the network run, which waiting inside the read would not.
        long frames = _adcFrames + _stepFrames;
        long dueAt = _startedAt + (frames * 1000 / _adcRateHz);
        long late = _clock.Milliseconds - dueAt;
        if (late < 0)
        {
            _clock.Sleep((int)-late);
            late = _clock.Milliseconds - dueAt;
        }

        if (late > _maxLateMilliseconds)
        {
            SkipOverrun();
            return;
        }

        _adc.Read(_feeder.Buffer);
        _adcFrames = frames;
        _hadEvent = false;
        _hasAdcChanged |= _feeder.Feed();
        if (_arePinsBehind)
        {
            _arePinsBehind = !_pins.DriveAlarms(_excursion, _clock.Milliseconds);
        }

        // A step with an event is the longest, so what can wait for the next one does.
        if (dueAt >= _healthDueAt && !_hadEvent)
        {
            ReportHealth(dueAt);
        }
    }

    // The pins follow at the end of this step, a fraction of a cycle later.
    public void OnEvent(FrequencyEvent frequencyEvent)
    {
        _hadEvent = true;
        EventKind kind = frequencyEvent.Kind;
        if (kind is EventKind.Under or EventKind.Over or EventKind.Clear)
        {
            _excursion = kind;
            _arePinsBehind = true;
        }
        else if (kind == EventKind.SignalLost)
        {
            _mailbox.State = GridState.NoSignal;
        }

        _mailbox.Post(frequencyEvent, _clock.UtcNow);
    }

    public void OnReading(Reading reading)
    {
        GridState state = reading.State;
        if (state != GridState.Blocked)
        {
            _mailbox.State = state;
        }

        if (!_hadEvent && _mailbox.Excursion is { } open && state is GridState.Under or GridState.Over)
        {
            double hz = reading.FrequencyHz;
            open.Follow(hz, _rocof.Add(reading.CenterSeconds, hz));
        }

        if (++_cycles >= _readingIntervalCycles && !_hadEvent)
        {
            _cycles -= _readingIntervalCycles;
            _mailbox.Post(reading, _clock.UtcNow);
        }
    }

    private void ReportHealth(long nowMilliseconds)
    {
        _healthDueAt = nowMilliseconds - (nowMilliseconds % HealthMilliseconds) + HealthMilliseconds;
        _mailbox.IsAdcOk = _hasAdcChanged;
        _mailbox.LostSamples = _skippedSamples + _feeder.Spikes;
        _pins.Beat(_hasAdcChanged, nowMilliseconds);
        _hasAdcChanged = false;
    }

    // Somewhere in what is waiting, frames may be missing. All of it is thrown away, and becomes one gap.
    private void SkipOverrun()
    {
        Drain();
        long waitingFrames = ((_clock.Milliseconds - _startedAt) * _adcRateHz / 1000) - _adcFrames;
        long lost = waitingFrames / _decimation;
        _adcFrames += lost * _decimation;
        _skippedSamples += lost;
        _feeder.Detector.Skip(lost);
        _mailbox.LostSamples = _skippedSamples + _feeder.Spikes;
    }

    // Reading a little more than the buffer holds ends at the newest frame.
    private void Drain()
    {
        for (int frames = 0; frames <= _adc.CapacityFrames + DmaBlockFrames; frames += _stepFrames)
        {
            _adc.Read(_feeder.Buffer);
        }
    }
}
