using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Signals;

/// <summary>Samples at a rate that the detector takes: its own where that fits, else resampled.</summary>
internal sealed class DetectorInput
{
    private const int ResampledSamplesPerCycle = 48;

    private readonly ISampleReader _reader;
    private readonly LossCounter _losses;
    private readonly MendedReader? _mended;
    private readonly Resampler? _resampler;
    private readonly EvenSamples? _recording;
    private readonly DeadChannels _dead;
    private readonly float[] _buffer;
    private readonly int _samplesPerCycle;
    private readonly double _delaySeconds;
    private long _frames;
    private long _detectorSpikes;

    /// <exception cref="InvalidDataException">The rate is too low or too high for this nominal frequency.</exception>
    public DetectorInput(
        ISampleReader source,
        double nominalHz,
        int framesAtOnce = 4096,
        DetectorKind kind = DetectorKind.Full,
        bool alwaysResamples = false
    )
    {
        double perCycle = source.SampleRateHz / nominalHz;
        if (
            perCycle < DetectorSettings.MinSamplesPerCycle - 1e-9
            || perCycle > Resampler.MaxDecimation * ResampledSamplesPerCycle
        )
        {
            throw new InvalidDataException(
                $"{source.SampleRateHz:0.###} samples a second is {perCycle:0.##} a cycle at {nominalHz} Hz; "
                    + $"the detector takes from {DetectorSettings.MinSamplesPerCycle} to {Resampler.MaxDecimation * ResampledSamplesPerCycle}"
            );
        }

        _losses = new LossCounter(source);
        int nearest = 4 * (int)Math.Round(perCycle / 4);
        if (!alwaysResamples && Math.Abs(perCycle - nearest) < 1e-9 && nearest <= DetectorSettings.MaxSamplesPerCycle)
        {
            _samplesPerCycle = nearest;
            _reader = _losses;
        }
        else
        {
            _samplesPerCycle = ResampledSamplesPerCycle;

            // Only the full detector can allow for the error of what is bridged.
            _mended =
                kind == DetectorKind.Full && MendedReader.Suits(source, perCycle)
                    ? new MendedReader(_losses, perCycle, isLive: source is PushedSamples)
                    : null;
            _resampler = new Resampler(_mended ?? (ISampleReader)_losses, nominalHz * _samplesPerCycle);
            _delaySeconds = _resampler.DelaySeconds;
            _reader = _resampler;
        }

        _recording = source as EvenSamples;
        _dead = new DeadChannels(source.Channels, _reader.SampleRateHz);
        _buffer = new float[framesAtOnce * source.Channels];
    }

    /// <summary>How much of the source has been read.</summary>
    public double Seconds =>
        _recording?.SecondsRead ?? (_frames == 0 ? 0 : (_frames / _reader.SampleRateHz) + (2 * _delaySeconds));

    /// <summary>How many of the source's samples were spikes, and were replaced.</summary>
    public long Spikes => _detectorSpikes + (_mended?.Repair.Spikes ?? 0);

    /// <summary>How many of the source's frames were missing or held a spike, bridged or not.</summary>
    public long LostFrames =>
        _losses.LostFrames + Spikes + (long)Math.Round((_recording?.SkippedSeconds ?? 0) * _losses.SampleRateHz);

    public double MissingSeconds =>
        ((_losses.LeadingFrames + _losses.LostFrames) / _losses.SampleRateHz) + (_recording?.SkippedSeconds ?? 0);

    /// <summary>The newest sample that the frames so far have used, in seconds at the source's stated rate.</summary>
    public double NewestSeconds => NextSeconds - (1 / _reader.SampleRateHz) + (2 * _delaySeconds);

    /// <summary>How much later than its frame a result is timed.</summary>
    public double LagSeconds => 2 * _delaySeconds;

    /// <summary>How much later the newest frames lie in the source than their count says.</summary>
    public double FrameShiftSeconds => _delaySeconds + (_recording?.SkippedSeconds ?? 0);

    private double NextSeconds => _resampler?.NextSeconds ?? (_frames / _reader.SampleRateHz);

    // How far into the source the frames so far reach.
    private double SourceFrames => (NextSeconds + _delaySeconds) * _losses.SampleRateHz;

    public void Trim(double ppm) => _resampler?.Trim(ppm);

    /// <summary>The settings with this input's channels and rate.</summary>
    public DetectorSettings Fit(DetectorSettings settings) =>
        new(settings) { Channels = _reader.Channels, SamplesPerCycle = _samplesPerCycle };

    /// <summary>A listener that gets the source's time, not the resampled stream's.</summary>
    public SourceTimeListener InSourceTime() => new(_delaySeconds, _recording);

    /// <summary>The next stretch of frames, valid until the next call. Empty at the end.</summary>
    public ReadOnlySpan<float> ReadNext()
    {
        // Where no detector was fed, as in a survey, the last stretch's replacements are still listed.
        while (_mended?.TryTakeCharge(SourceFrames, out _) == true) { }

        int frames = _reader.Read(_buffer);
        _frames += frames;
        return _buffer.AsSpan(0, frames * _reader.Channels);
    }

    /// <summary>
    /// Passes the next stretch to a detector, after showing it to any tap. False at the end of the recording.
    /// </summary>
    public bool Feed(IFrequencyDetector detector, Action<ReadOnlySpan<float>>? tap = null)
    {
        ReadOnlySpan<float> samples = ReadNext();
        tap?.Invoke(samples);
        _dead.Zero(_buffer.AsSpan(0, samples.Length));
        int frames = samples.Length / _reader.Channels;
        if (detector is FrequencyDetector full)
        {
            int fed = _mended is null ? 0 : FeedUpToLastReplacement(full, _mended, frames);
            full.Process(_buffer, fed * _reader.Channels, frames - fed);
            _mended?.Repair.Follow(full);
            _detectorSpikes = full.Spikes;
        }
        else
        {
            detector.Process(_buffer, 0, frames);
        }

        return frames > 0;
    }

    // The detector cannot see what was bridged ahead of the resampler, so it is told as each replacement comes by.
    private int FeedUpToLastReplacement(FrequencyDetector detector, MendedReader mended, int frames)
    {
        double outputsPerInput = _reader.SampleRateHz / mended.SampleRateHz;
        double delayFrames = _delaySeconds * _reader.SampleRateHz;
        int fed = 0;
        while (mended.TryTakeCharge(SourceFrames, out (long Frame, double Variances) charge))
        {
            int before = (int)
                Math.Clamp((charge.Frame * outputsPerInput) - delayFrames - (_frames - frames), fed, frames);
            detector.Process(_buffer, fed * _reader.Channels, before - fed);
            detector.AllowForRepair(charge.Variances * outputsPerInput);
            fed = before;
        }

        return fed;
    }
}
