using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Node.Pins;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Node.Timing;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>
/// All that is urgent: ADC, detector, stages and pins, on one thread that allocates nothing per sample
/// and never waits for another. Its properties may be read from any thread.
/// </summary>
public sealed class Sampler : IResultWriter, IAlarmPins
{
    /// <summary>How far behind a result its waveform can still be had.</summary>
    public const double KeptSeconds = 21;

    // A sound card's rate would only swell the captures, and the waveform that is kept for them.
    private const double MaxKeptRateHz = 16_000;

    private readonly INodeSource _source;
    private readonly Func<double, DateTimeOffset> _signalUtcAt;
    private readonly List<ResultChannel> _listeners;
    private readonly DetectorFeed _feed;
    private readonly Pipeline _pipeline;
    private readonly bool _isOnSimulator;
    private AlarmOutputs? _outputs;
    private double _seconds;
    private long _spikes;
    private volatile GridState _state = GridState.NoSignal;
    private volatile bool _hasBeenHealthy;

    /// <exception cref="InvalidDataException">The ADC is too slow for the nominal frequency.</exception>
    public Sampler(NodeSettings settings, INodeSource source, ResultChannel results)
    {
        _source = source;
        _isOnSimulator = settings.Adc.IsSimulated;
        _signalUtcAt = source.SignalUtcAt;
        _listeners = [results];
        DetectorSettings detector = DetectorFor(settings, source);
        bool isResampled = settings.LearnsClock || source.Samples.SampleRateHz > MaxKeptRateHz;
        _feed = new DetectorFeed(source.Samples, detector, framesAtOnce: 1, canCorrectClock: isResampled);
        Clock = new ClockKeeper(settings, source, _feed);
        Wiring = settings.Outputs;

        // Samples are fed one at a time, so every result ends on the newest.
        _pipeline = new Pipeline(Settings, settings.Stages, this, _ => source.UtcAt(_feed.NewestSampleSeconds), this)
        {
            IsSimulated = () => IsSimulated,
        };
        Signal = new SignalWatch(Settings, _pipeline);

        // Long enough for a capture, however far the recorder lags.
        double seconds = KeptSeconds + 1 + (ResultChannel.RoomForReadings / Settings.NominalHz);
        Waveform = new WaveformRing(Settings.Channels, Settings.NominalHz * Settings.SamplesPerCycle, seconds);
    }

    public DetectorSettings Settings => _feed.Settings;

    public IReadOnlyList<ChannelSettings> Channels => _source.Channels;

    public (double Low, double High) RangeVolts => _source.RangeVolts;

    public WaveformRing Waveform { get; }

    public ClockKeeper Clock { get; }

    public SignalWatch Signal { get; }

    public AlarmTracker Alarms => _pipeline.Alarms;

    public OutputSettings Wiring { get; }

    /// <summary>How much sample time has passed. It stands still only if the thread hangs.</summary>
    public double Seconds => Volatile.Read(ref _seconds);

    /// <summary>The last state other than blocked, which comes and goes too fast for a status.</summary>
    public GridState State => _state;

    /// <summary>Frames that the ADC did not deliver, and spikes. Bridged or not, they count.</summary>
    public long LostSamples => _source.Samples.LostFrames + Volatile.Read(ref _spikes);

    /// <summary>Whether the samples come from the simulator, or from a sender that flags them as a test.</summary>
    public bool IsSimulated => _isOnSimulator || _source.HasTestValues;

    public bool HasBeenHealthy => _hasBeenHealthy;

    /// <summary>The detector's settings, with what only the source knows.</summary>
    public static DetectorSettings DetectorFor(NodeSettings settings, INodeSource source) =>
        new(settings.Detector)
        {
            // With room for a resampler's overshoot.
            FullScale = 2 * source.RangeVolts.High,
            CurrentChannels = source.Channels.Select((channel, at) => channel.IsCurrent ? 1 << at : 0).Sum(),
        };

    public long FrameAt(double seconds) => _feed.FrameAt(seconds);

    /// <summary>Gives every result to one more channel. Call it before <see cref="Run"/>.</summary>
    public void AlsoFeed(ResultChannel channel) => _listeners.Add(channel);

    public void Run(AlarmOutputs outputs, OpenAlarms leftOpen, double durationSeconds, CancellationToken stop)
    {
        _outputs = outputs;
        _pipeline.Resume(leftOpen);
        _feed.Tap = Waveform.Add;
        while (_seconds < durationSeconds - 1e-9 && !stop.IsCancellationRequested)
        {
            _feed.Step(Signal);
            Clock.Tick();
            Volatile.Write(ref _seconds, _feed.Seconds);
            Volatile.Write(ref _spikes, _feed.Spikes);
            bool isHealthy = _source.Samples.Health == AdcHealth.Ok;
            _hasBeenHealthy |= isHealthy;
            outputs.Drive(_seconds, isHealthy && (Signal.HasSeenGrid || !Signal.IsBlind));
            Alarms.Publish(_seconds);
        }
    }

    public double Drive(string kind, int? stagePin)
    {
        _outputs?.OnEvent(kind, stagePin, _feed.Seconds);
        return _feed.Seconds;
    }

    public void WriteEvent(in EventReport report)
    {
        // Through a lasting undervoltage the readings stay blocked, and the status must not stay normal.
        _state = report.Kind == Names.SignalLost ? GridState.NoSignal : _state;
        Send(new Result(default, report.Utc, report));
    }

    public void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        _state = reading.State == GridState.Blocked ? _state : reading.State;
        Send(
            new Result(reading, utc)
            {
                Stamp = FrameStamp.Of(reading, _feed, Waveform.Frames, _signalUtcAt),
                AlarmBits = Alarms.Bits,
                HasOwnTime = _source.HasOwnTime,
            }
        );
    }

    private void Send(in Result result)
    {
        foreach (ResultChannel listener in _listeners)
        {
            listener.Add(result);
        }
    }
}
