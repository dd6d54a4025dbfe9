using EdgeFreqDetect.Core;
using EdgeFreqDetect.Signals.Records;

namespace EdgeFreqDetect.Signals;

/// <summary>Samples at a rate that the detector takes: its own where that fits, else resampled.</summary>
internal sealed class DetectorInput
{
    private const int ResampledSamplesPerCycle = 48;

    private readonly ISampleReader _reader;
    private readonly EvenSamples? _recording;
    private readonly float[] _buffer;
    private readonly int _samplesPerCycle;
    private readonly double _delaySeconds;
    private long _frames;

    /// <exception cref="InvalidDataException">The rate is too low or too high for this nominal frequency.</exception>
    public DetectorInput(ISampleReader source, double nominalHz, int framesAtOnce = 4096)
    {
        double perCycle = source.SampleRateHz / nominalHz;
        if (perCycle < DetectorSettings.MinSamplesPerCycle - 1e-9 || perCycle > Resampler.MaxDecimation * ResampledSamplesPerCycle)
        {
            throw new InvalidDataException(
                $"{source.SampleRateHz:0.###} samples a second is {perCycle:0.##} a cycle at {nominalHz} Hz; " +
                $"the detector takes from {DetectorSettings.MinSamplesPerCycle} to {Resampler.MaxDecimation * ResampledSamplesPerCycle}");
        }

        int nearest = 4 * (int)Math.Round(perCycle / 4);
        if (Math.Abs(perCycle - nearest) < 1e-9 && nearest <= DetectorSettings.MaxSamplesPerCycle)
        {
            _samplesPerCycle = nearest;
            _reader = source;
        }
        else
        {
            _samplesPerCycle = ResampledSamplesPerCycle;
            var resampler = new Resampler(source, nominalHz * _samplesPerCycle);
            _delaySeconds = resampler.DelaySeconds;
            _reader = resampler;
        }

        _recording = source as EvenSamples;
        _buffer = new float[framesAtOnce * source.Channels];
    }

    /// <summary>How much of the source has been fed.</summary>
    public double Seconds => _frames == 0 ? 0 : (_frames / _reader.SampleRateHz) + (2 * _delaySeconds);

    /// <summary>The frame that a result at this time ended on.</summary>
    public long FrameAt(double seconds) => (long)Math.Round((seconds - (2 * _delaySeconds)) * _reader.SampleRateHz);

    /// <summary>The settings with this input's channels and rate.</summary>
    public DetectorSettings Fit(DetectorSettings settings, bool[]? isCurrent = null) => new(settings)
    {
        Channels = _reader.Channels,
        SamplesPerCycle = _samplesPerCycle,
        CurrentChannels = isCurrent?.Select((current, channel) => current ? 1 << channel : 0).Sum() ?? 0,
    };

    /// <summary>A listener that gets the source's time, not the resampled stream's.</summary>
    public IDetectorListener InSourceTime(IDetectorListener listener) => new DelayedListener(listener, _delaySeconds, _recording);

    /// <summary>The next stretch of frames, valid until the next call. Empty at the end.</summary>
    public ReadOnlySpan<float> ReadNext()
    {
        int frames = _reader.Read(_buffer);
        _frames += frames;
        return _buffer.AsSpan(0, frames * _reader.Channels);
    }

    /// <summary>Passes the next stretch to a detector, after showing it to any tap. False at the end of the recording.</summary>
    public bool Feed(FrequencyDetector detector, Action<ReadOnlySpan<float>>? tap = null)
    {
        ReadOnlySpan<float> samples = ReadNext();
        tap?.Invoke(samples);
        int frames = samples.Length / _reader.Channels;
        detector.Process(_buffer, 0, frames);
        return frames > 0;
    }

    // The resampled stream starts one delay late, and each of its samples looks one delay further ahead.
    private sealed class DelayedListener(IDetectorListener listener, double delaySeconds, EvenSamples? recording) : IDetectorListener
    {
        private double CenterShift => delaySeconds + (recording?.SkippedSeconds ?? 0);

        private double NewestShift => CenterShift + delaySeconds + (recording?.LookAheadSeconds ?? 0);

        public void OnReading(Reading reading) =>
            listener.OnReading(reading with { TimeSeconds = reading.TimeSeconds + NewestShift, CenterSeconds = reading.CenterSeconds + CenterShift });

        public void OnEvent(FrequencyEvent frequencyEvent) =>
            listener.OnEvent(frequencyEvent with { TimeSeconds = frequencyEvent.TimeSeconds + NewestShift, OnsetSeconds = frequencyEvent.OnsetSeconds + (frequencyEvent.IsFromTest ? CenterShift : 0) });
    }
}
