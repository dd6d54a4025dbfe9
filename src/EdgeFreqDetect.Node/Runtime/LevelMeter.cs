using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>Measures each channel's RMS value from a node's kept waveform. Not thread-safe.</summary>
public sealed class LevelMeter(WaveformRing waveform, IReadOnlyList<ChannelSettings> channels, int samplesPerCycle)
{
    private const int Cycles = 10;

    // A few missing samples move the result by about half of their share.
    private const double MaxMissingShare = 0.02;

    private readonly float[] _frames = new float[Cycles * samplesPerCycle * channels.Count];

    public static LevelMeter Of(Sampler sampler) =>
        new(sampler.Waveform, sampler.Channels, sampler.Settings.SamplesPerCycle);

    /// <summary>Over the ten cycles before a frame.</summary>
    public ChannelLevel[] Measure(long endFrame)
    {
        bool hasFrames = waveform.TryCopy(Math.Min(endFrame, waveform.Frames) - (Cycles * samplesPerCycle), _frames);
        return
        [
            .. channels.Select(
                (channel, at) =>
                    new ChannelLevel(
                        channel.Name,
                        channel.Input,
                        channel.Unit,
                        hasFrames ? RmsOf(at) * (channel.Scale ?? 1) : double.NaN
                    )
            ),
        ];
    }

    // The samples fade in and out. Off nominal the window holds no whole number of cycles, and plain ones would ripple.
    private double RmsOf(int channel)
    {
        int count = Cycles * samplesPerCycle;
        double weights = 0;
        double sum = 0;
        double squares = 0;
        for (int frame = 0; frame < count; frame++)
        {
            double sample = _frames[(frame * channels.Count) + channel];
            if (double.IsFinite(sample))
            {
                double weight = 1 - double.CosPi(2.0 * frame / count);
                weights += weight;
                sum += weight * sample;
                squares += weight * sample * sample;
            }
        }

        double mean = sum / weights;
        return weights >= (1 - MaxMissingShare) * count
            ? Math.Sqrt(Math.Max(0, (squares / weights) - (mean * mean)))
            : double.NaN;
    }
}
