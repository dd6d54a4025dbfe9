using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Devices.Linux;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.SampledValues;

namespace EdgeFreqDetect.Node.Sources;

/// <summary>
/// What sources share whose samples come through a buffer from another machine or program: the judging of health, and a
/// time of day that is estimated from when the samples arrive.
/// </summary>
public abstract class StreamedSource(TimeProvider time) : INodeSource, ISampleSource
{
    private const double ReviewSeconds = 0.25;

    // How long a stream may take to begin before that is a fault.
    private const double StartSeconds = 2;

    // A sample can arrive late, but never early. So the earliest arrivals are followed at once, and later ones only as
    // fast as a crystal can be wrong, unless they are so late that samples must have been dropped.
    private const double MaxClockError = 200e-6;
    private const double MaxLatenessSeconds = 1;

    private volatile AdcHealth _health;
    private volatile int _absentChannels;
    private int _heardChannels;
    private long _lostFrames;
    private long _frames;
    private long _reviewedFrames;
    private long _goodFrames;
    private bool _hasDelivered;
    private double _originSeconds = (double)time.GetTimestamp() / time.TimestampFrequency;
    private double _notedSeconds = double.NaN;

    public ISampleSource Samples => this;

    public abstract IReadOnlyList<ChannelSettings> Channels { get; }

    public abstract double SampleRateHz { get; }

    public abstract (double Low, double High) RangeVolts { get; }

    public abstract string Fault { get; }

    public virtual StreamCounts? Counts => null;

    public virtual double? TimeErrorSeconds => KernelTime.ErrorSeconds();

    public virtual bool HasOwnTime => false;

    public virtual bool HasTestValues => false;

    public int AbsentChannels => _absentChannels;

    public AdcHealth Health => _health;

    public long LostFrames => Volatile.Read(ref _lostFrames);

    int ISampleReader.Channels => Channels.Count;

    /// <summary>Seconds on a clock that is never stepped.</summary>
    protected double Now => (double)time.GetTimestamp() / time.TimestampFrequency;

    private int AllChannels => (1 << Channels.Count) - 1;

    public int Read(Span<float> samples)
    {
        Span<float> frame = samples[..Channels.Count];
        ReadFrame(frame);
        int presentChannels = 0;
        for (int at = 0; at < frame.Length; at++)
        {
            presentChannels |= float.IsFinite(frame[at]) ? 1 << at : 0;
        }

        bool isWhole = presentChannels != 0 && (presentChannels | _absentChannels) == AllChannels;
        _hasDelivered |= isWhole;
        _heardChannels |= presentChannels;
        _goodFrames += presentChannels != 0 ? 1 : 0;
        Volatile.Write(ref _lostFrames, _lostFrames + (_hasDelivered && !isWhole ? 1 : 0));
        if (++_frames - _reviewedFrames >= ReviewSeconds * SampleRateHz)
        {
            Review();
        }

        return 1;
    }

    public virtual DateTimeOffset UtcAt(double seconds) => time.GetUtcNow().AddSeconds(_originSeconds + seconds - Now);

    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    /// <summary>Waits for the next frame. While the stream is silent, it gives NaN in step with the clock.</summary>
    protected abstract void ReadFrame(Span<float> frame);

    protected abstract void Release();

    /// <param name="seconds">A sample's number over the rate.</param>
    /// <param name="arrivalSeconds">When it came, by <see cref="Now"/>.</param>
    protected void NoteArrival(double seconds, double arrivalSeconds)
    {
        double origin = arrivalSeconds - seconds;
        double latest = _originSeconds + (MaxClockError * Math.Abs(seconds - _notedSeconds));
        _originSeconds = origin > latest && origin < latest + MaxLatenessSeconds ? latest : origin;
        _notedSeconds = seconds;
    }

    private void Review()
    {
        bool isStarting = _health == AdcHealth.Starting && _frames < StartSeconds * SampleRateHz;
        if (2 * _goodFrames > _frames - _reviewedFrames)
        {
            _health = AdcHealth.Ok;
        }
        else if (!isStarting)
        {
            _health = AdcHealth.Absent;
        }

        _absentChannels = _health == AdcHealth.Ok ? AllChannels & ~_heardChannels : 0;
        _reviewedFrames = _frames;
        (_goodFrames, _heardChannels) = (0, 0);
    }
}
