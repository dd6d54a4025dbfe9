using EdgeFreqDetect.Core;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Signals.Records;

namespace EdgeFreqDetect.Signals.Surveys;

/// <summary>What the start of one channel holds, as a detector of its own finds it.</summary>
internal sealed class ChannelSurvey : IDetectorListener
{
    // Fault records are shorter than this, so they are surveyed whole.
    private const int EnoughReadings = 150;

    // Keeps a pipe's first results from waiting long.
    private const int EnoughReadingsOfPipe = 25;

    // The slowest tone that the detector measures has a period of 2.5 cycles.
    private const int KeptCycles = 3;

    // After a disturbance, a leap away from nominal by this share of it may be a tripped line's. One channel cannot tell
    // that from an island until the line has had time to die.
    private const double LeapShare = 0.02;
    private const double RingDownSeconds = 1;

    private const int FramesAtOnce = 64;

    private readonly Dictionary<double, double> _frequenciesHzByTime = [];
    private readonly List<double> _sigmasHz = [];
    private readonly List<WaveShape> _shapes = [];
    private readonly double _sampleRateHz;
    private readonly float[] _recent;
    private readonly double _nominalHz;
    private double _lastOffsetHz;
    private double _leapSeconds = double.NegativeInfinity;
    private bool _wasDisturbed;
    private int _recentCount;
    private double _mean;
    private double _squares;
    private long _samples;

    private ChannelSurvey(DetectorSettings settings, Phasor[] carrier)
    {
        _sampleRateHz = settings.SampleRateHz;
        _nominalHz = settings.NominalHz;
        Opening = new OpeningCycles(carrier);
        _recent = new float[2 * KeptCycles * carrier.Length];
    }

    public OpeningCycles Opening { get; }

    public int Readings => _sigmasHz.Count;

    /// <summary>The median, or NaN with no readings.</summary>
    public double FrequencyHz => Median(_frequenciesHzByTime.Values);

    public double SigmaHz => Median(_sigmasHz);

    /// <summary>Without DC.</summary>
    public double Rms => _samples == 0 ? 0 : Math.Sqrt(_squares / _samples);

    /// <summary>
    /// Whether it still gave readings when the survey ended. A tripped line does not, while its bus does.
    /// </summary>
    public bool IsLiveAtEnd { get; private set; }

    public bool IsSinusoidal => IsMostly(shape => shape.IsSinusoidal);

    public bool IsSawtooth => IsMostly(shape => shape.IsSawtooth);

    public bool IsTrend => IsMostly(shape => shape.IsTrend);

    /// <summary>Reads on until a channel of the best kind on offer has given enough readings, or to the end.</summary>
    public static ChannelSurvey[] Take(IRecord record, IReadOnlyList<int> channels, double nominalHz)
    {
        var input = new DetectorInput(record.Open(channels, nominalHz), nominalHz, FramesAtOnce);

        // The widest band, so that no reading waits for a pick-up.
        var settings = new DetectorSettings(
            input.Fit(new DetectorSettings { NominalHz = nominalHz, DeadbandHz = nominalHz / 2 })
        )
        {
            Channels = 1,
        };
        Phasor[] carrier =
        [
            .. Enumerable
                .Range(0, settings.SamplesPerCycle)
                .Select(n => Phasor.Unit(2 * Math.PI * n / settings.SamplesPerCycle)),
        ];
        ChannelSurvey[] surveys = [.. channels.Select(_ => new ChannelSurvey(settings, carrier))];
        FrequencyDetector[] detectors =
        [
            .. surveys.Select(
                (survey, i) => new FrequencyDetector(For(record.Channels[channels[i]], settings), survey)
            ),
        ];

        ChannelKind bestKind = channels.Min(channel => record.Channels[channel].Kind);
        ChannelSurvey[] awaited = [.. surveys.Where((_, i) => record.Channels[channels[i]].Kind == bestKind)];
        int enough = record.Seconds is null ? EnoughReadingsOfPipe : EnoughReadings;
        float[] single = new float[1];
        for (
            ReadOnlySpan<float> frames;
            !Array.Exists(awaited, survey => survey.Readings >= enough) && !(frames = input.ReadNext()).IsEmpty;

        )
        {
            int count = frames.Length / surveys.Length;
            for (int channel = 0; channel < surveys.Length; channel++)
            {
                for (int frame = 0; frame < count; frame++)
                {
                    // One at a time, so that a reading finds the samples of its own window.
                    single[0] = frames[(frame * surveys.Length) + channel];
                    surveys[channel].Add(single[0]);
                    detectors[channel].Process(single, 0, 1);
                }
            }
        }

        return surveys;
    }

    /// <summary>
    /// The median difference from another channel's frequency, at the same times where they have any in common.
    /// </summary>
    public double OffsetHzFrom(ChannelSurvey other)
    {
        double[] differences =
        [
            .. _frequenciesHzByTime
                .Where(own => other._frequenciesHzByTime.ContainsKey(own.Key))
                .Select(own => own.Value - other._frequenciesHzByTime[own.Key]),
        ];
        return differences.Length > 0 ? Median(differences) : FrequencyHz - other.FrequencyHz;
    }

    public void OnReading(Reading reading)
    {
        _wasDisturbed |= reading.Reason == BlockReason.Disturbance;
        bool isSupply = reading.IsMeasured && !MayBeRingingDown(reading);

        // A disturbance passes, and says nothing of whether the supply is there.
        IsLiveAtEnd =
            isSupply
            || (IsLiveAtEnd && reading.Reason is BlockReason.Disturbance or BlockReason.Gap or BlockReason.Settling);
        if (!reading.IsMeasured || Readings >= 2 * EnoughReadings)
        {
            return;
        }

        if (isSupply)
        {
            _frequenciesHzByTime[reading.TimeSeconds] = reading.FrequencyHz;
            _sigmasHz.Add(reading.SigmaHz);
        }

        double framesPerPeriod = _sampleRateHz / reading.FrequencyHz;
        int frames = Math.Min(_recentCount, (int)Math.Round(framesPerPeriod));
        if (WaveShape.Of(_recent.AsSpan(_recentCount - frames, frames), framesPerPeriod) is { } shape)
        {
            _shapes.Add(shape);
        }
    }

    public void OnEvent(FrequencyEvent frequencyEvent)
    {
        // Only readings matter here.
    }

    private static double Median(IReadOnlyCollection<double> values) =>
        values.Count == 0 ? double.NaN : values.Order().ElementAt(values.Count / 2);

    private static DetectorSettings For(ChannelInfo channel, DetectorSettings settings) =>
        new(settings) { CurrentChannels = channel.Kind == ChannelKind.Current ? 1 : 0 };

    private bool MayBeRingingDown(Reading reading)
    {
        double offsetHz = Math.Abs(reading.FrequencyHz - _nominalHz);
        double leapHz = LeapShare * _nominalHz;
        _leapSeconds = _wasDisturbed && offsetHz - _lastOffsetHz > leapHz ? reading.TimeSeconds : _leapSeconds;
        _lastOffsetHz = offsetHz;
        return offsetHz > leapHz && reading.TimeSeconds - _leapSeconds < RingDownSeconds;
    }

    private bool IsMostly(Func<WaveShape, bool> holds) =>
        _shapes.Count > 0 && 2 * _shapes.Count(holds) >= _shapes.Count;

    private void Add(float sample)
    {
        if (_recentCount == _recent.Length)
        {
            _recentCount /= 2;
            _recent.AsSpan(_recentCount).CopyTo(_recent);
        }

        // The detector bridges a lost sample. For the shape, the one before will do.
        float kept = float.IsFinite(sample) ? sample : _recent[Math.Max(0, _recentCount - 1)];
        _recent[_recentCount++] = kept;
        Opening.Add(kept);
        if (float.IsFinite(sample))
        {
            double deviation = sample - _mean;
            _mean += deviation / ++_samples;
            _squares += deviation * (sample - _mean);
        }
    }
}
