using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Signals;

/// <summary>Samples at a rate that the detector takes: its own where that fits, else resampled.</summary>
internal sealed class DetectorInput
{
    private const int ResampledSamplesPerCycle = 48;

    private readonly ISampleReader _reader;
    private readonly float[] _buffer;
    private long _frames;

    /// <exception cref="InvalidDataException">The rate is too low or too high for this nominal frequency.</exception>
    public DetectorInput(ISampleReader source, double nominalHz, int framesAtOnce = 4096)
    {
        double perCycle = source.SampleRateHz / nominalHz;
        if (!HasEnoughSamples(source, nominalHz) || perCycle > Resampler.MaxDecimation * ResampledSamplesPerCycle)
        {
            throw new InvalidDataException(
                $"{source.SampleRateHz:0.###} samples a second is {perCycle:0.##} a cycle at {nominalHz} Hz; " +
                $"the detector takes from {DetectorSettings.MinSamplesPerCycle} to {Resampler.MaxDecimation * ResampledSamplesPerCycle}");
        }

        int nearest = 4 * (int)Math.Round(perCycle / 4);
        if (Math.Abs(perCycle - nearest) < 1e-9 && nearest <= DetectorSettings.MaxSamplesPerCycle)
        {
            SamplesPerCycle = nearest;
            _reader = source;
        }
        else
        {
            SamplesPerCycle = ResampledSamplesPerCycle;
            var resampler = new Resampler(source, nominalHz * SamplesPerCycle);
            DelaySeconds = resampler.DelaySeconds;
            _reader = resampler;
        }

        _buffer = new float[framesAtOnce * source.Channels];
    }

    public int SamplesPerCycle { get; }

    /// <summary>The resampler's <see cref="Resampler.DelaySeconds"/>, or 0.</summary>
    public double DelaySeconds { get; }

    /// <summary>How much of the source has been fed.</summary>
    public double Seconds => _frames == 0 ? 0 : (_frames / _reader.SampleRateHz) + (2 * DelaySeconds);

    public static bool HasEnoughSamples(ISampleReader source, double nominalHz) =>
        source.SampleRateHz / nominalHz > DetectorSettings.MinSamplesPerCycle - 1e-9;

    /// <summary>Passes the next stretch to a detector. False at the end of the recording.</summary>
    public bool Feed(FrequencyDetector detector)
    {
        int frames = _reader.Read(_buffer);
        _frames += frames;
        detector.Process(_buffer, 0, frames);
        return frames > 0;
    }
}
