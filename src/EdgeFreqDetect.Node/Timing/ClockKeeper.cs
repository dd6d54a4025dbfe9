using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Node.Timing;

/// <summary>Watches the time of day from the sampling thread and, if asked to, corrects the sample clock by it.</summary>
public sealed class ClockKeeper
{
    // A new correction comes in no faster than this, which at 60 Hz is 0.06 mHz in each interval.
    private const double MaxPpmPerLook = 1;

    private readonly INodeSource _source;
    private readonly DetectorFeed _feed;
    private readonly DriftFilter? _filter;
    private volatile ClockStatus _status;
    private volatile LearntCorrection? _learnt;
    private double _lookAtSeconds;

    public ClockKeeper(NodeSettings settings, INodeSource source, DetectorFeed feed)
    {
        _source = source;
        _feed = feed;
        if (settings.LearnsClock)
        {
            _learnt = LearntCorrection.Load(settings);
            _filter = new DriftFilter(_learnt);
            feed.CorrectClock(_learnt?.Ppm ?? 0);
        }

        _status = new ClockStatus(
            _learnt?.Ppm ?? settings.Detector.ClockCorrectionPpm,
            _learnt?.UncertaintyPpm,
            source.TimeErrorSeconds
        );
    }

    /// <summary>Thread-safe.</summary>
    public ClockStatus Status => _status;

    /// <summary>The last correction that was worth using. Thread-safe.</summary>
    public LearntCorrection? Learnt => _learnt;

    /// <summary>To be called after each sample. It does its work only now and then.</summary>
    public void Tick()
    {
        double seconds = _feed.NewestSampleSeconds;
        if (seconds < _lookAtSeconds)
        {
            return;
        }

        _lookAtSeconds = seconds + DriftFilter.IntervalSeconds;
        double? timeErrorSeconds = _source.TimeErrorSeconds;
        if (_filter is null)
        {
            _status = _status with { TimeErrorSeconds = timeErrorSeconds };
            return;
        }

        // While the ADC is away, its samples are timed by another crystal.
        if (timeErrorSeconds is { } errorSeconds && _source.Samples.Health == AdcHealth.Ok)
        {
            _filter.Add(seconds, (_source.UtcAt(seconds) - DateTimeOffset.UnixEpoch).TotalSeconds, errorSeconds);
        }
        else
        {
            _filter.Hold(seconds);
        }

        _learnt = _filter.Correction ?? _learnt;
        _status = Apply(_learnt, timeErrorSeconds);
    }

    private ClockStatus Apply(LearntCorrection? learnt, double? timeErrorSeconds)
    {
        const double Limit = DetectorSettings.MaxClockCorrectionPpm;
        double wantedPpm = Math.Clamp(learnt?.Ppm ?? 0, -Limit, Limit);
        double ppm =
            _status.CorrectionPpm + Math.Clamp(wantedPpm - _status.CorrectionPpm, -MaxPpmPerLook, MaxPpmPerLook);
        _feed.CorrectClock(ppm);

        // What has not come in yet is an error too.
        double? uncertaintyPpm = learnt is null ? null : double.Hypot(learnt.UncertaintyPpm, wantedPpm - ppm);
        return new ClockStatus(ppm, uncertaintyPpm, timeErrorSeconds);
    }
}
