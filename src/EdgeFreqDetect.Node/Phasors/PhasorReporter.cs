using System.Numerics;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Phasors;

/// <summary>The grid at one instant. What was not measured is NaN.</summary>
/// <param name="Utc">A whole number of reports into a second.</param>
/// <param name="Phasors">RMS, against a nominal cosine that peaks on the second. The next report overwrites them.</param>
/// <param name="FrequencyHz">At that instant.</param>
/// <param name="RocofHzPerSecond">Of the nearest reading.</param>
public readonly record struct PhasorReport(
    DateTimeOffset Utc,
    Complex[] Phasors,
    double FrequencyHz,
    double RocofHzPerSecond
);

/// <summary>Turns readings, which follow the sample clock, into reports at instants aligned to the UTC second.</summary>
public sealed class PhasorReporter
{
    // A report that is further than this from where it should be shows that the time of day was stepped.
    private const double MaxStepSeconds = 0.5;

    private readonly DetectorSettings _settings;
    private readonly int _reportsPerSecond;
    private readonly SynchrophasorFilter _filter;
    private readonly Complex[] _phasors;
    private readonly Queue<(double CenterFrame, Reading Reading)> _readings = new();

    // Reports are counted from 1970.
    private long _nextReport;

    // While readings are blocked, the last frequency still serves to find the phasors.
    private double _lastMeasuredHz;

    /// <param name="settings">The detector's. A tapered window brings the long filter of class M.</param>
    /// <param name="channels">The channels of the waveform.</param>
    /// <param name="reportsPerSecond">It must divide the nominal frequency, so that the reference peaks at each report.</param>
    /// <param name="waveform">What the detector took.</param>
    public PhasorReporter(
        DetectorSettings settings,
        IReadOnlyList<ChannelSettings> channels,
        int reportsPerSecond,
        WaveformRing waveform
    )
    {
        _settings = settings;
        _reportsPerSecond = reportsPerSecond;
        _filter = new SynchrophasorFilter(settings, reportsPerSecond, waveform);
        _lastMeasuredHz = settings.NominalHz;
        List = new PhasorList(channels);
        _phasors = new Complex[List.Labels.Count];
    }

    /// <summary>It may be replaced by one of the same channels, when their units change.</summary>
    public PhasorList List { get; set; }

    /// <summary>How long a phasor's window is at nominal frequency.</summary>
    public double WindowSeconds => 2 * _filter.ReachFrames(_settings.NominalHz) / _settings.SampleRateHz;

    private double HalfCycleFrames => _settings.SamplesPerCycle / 2.0;

    /// <summary>The fastest rate at which the settings' class meets its limit on latency.</summary>
    public static int UsualRate(DetectorSettings settings) => (int)settings.NominalHz / (settings.IsTapered ? 1 : 2);

    /// <summary>Takes a reading, and gives each report that it completes.</summary>
    public void Add(in Reading reading, in FrameStamp stamp, Action<PhasorReport> report)
    {
        _readings.Enqueue((stamp.CenterFrame, reading));
        FollowClockSteps(stamp);
        while (true)
        {
            DateTimeOffset utc = UtcOf(_nextReport);
            double frame = FrameOf(utc, stamp);
            if (frame > stamp.CenterFrame + HalfCycleFrames)
            {
                return;
            }

            (double frequencyHz, double rocof) = FrequencyAt(frame);
            _lastMeasuredHz = double.IsNaN(frequencyHz) ? _lastMeasuredHz : frequencyHz;
            if (frame + _filter.ReachFrames(_lastMeasuredHz) > stamp.NewestFrame)
            {
                return;
            }

            _filter.Measure(frame, _lastMeasuredHz, _phasors.AsSpan(0, _settings.Channels));
            List.Complete(_phasors);
            report(new PhasorReport(utc, _phasors, frequencyHz, rocof));
            _nextReport++;
        }
    }

    private void FollowClockSteps(in FrameStamp stamp)
    {
        double aheadSeconds = (FrameOf(UtcOf(_nextReport), stamp) - stamp.CenterFrame) / _settings.SampleRateHz;
        double mostAhead = MaxStepSeconds + (1.0 / _reportsPerSecond);
        double mostBehind = MaxStepSeconds + (_filter.ReachFrames(_lastMeasuredHz) / _settings.SampleRateHz);
        if (aheadSeconds > mostAhead || aheadSeconds < -mostBehind)
        {
            _nextReport += (long)Math.Ceiling(-aheadSeconds * _reportsPerSecond);
        }
    }

    // The nearest reading, carried by its own ROCOF over what is at most half a cycle.
    private (double Hz, double HzPerSecond) FrequencyAt(double frame)
    {
        while (_readings.Count > 1 && _readings.Peek().CenterFrame + HalfCycleFrames < frame)
        {
            _readings.Dequeue();
        }

        (double centerFrame, Reading reading) = _readings.Peek();
        if (!reading.IsMeasured || Math.Abs(frame - centerFrame) > 2 * HalfCycleFrames)
        {
            return (double.NaN, double.NaN);
        }

        double changeHz = reading.RocofHzPerSecond * (frame - centerFrame) / _settings.SampleRateHz;
        return (reading.FrequencyHz + (double.IsNaN(changeHz) ? 0 : changeHz), reading.RocofHzPerSecond);
    }

    private double FrameOf(DateTimeOffset utc, in FrameStamp stamp) =>
        stamp.NewestFrame + ((utc - stamp.NewestUtc).TotalSeconds * _settings.SampleRateHz);

    private DateTimeOffset UtcOf(long report)
    {
        (long second, long inSecond) = Math.DivRem(report, _reportsPerSecond);
        return DateTimeOffset
            .FromUnixTimeSeconds(second)
            .AddTicks(inSecond * TimeSpan.TicksPerSecond / _reportsPerSecond);
    }
}
