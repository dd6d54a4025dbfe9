namespace EdgeFreqDetect.Signals;

/// <summary>
/// Samples to be written. They are read twice, since every format needs their peak or their length first.
/// </summary>
public sealed class Rendering
{
    private readonly Func<ISampleReader> _open;

    /// <param name="open">Gives the samples from their start, each time that it is called.</param>
    public Rendering(Func<ISampleReader> open)
    {
        _open = open;
        SampleRateHz = open().SampleRateHz;
        float peak = 0;
        long frames = 0;
        ForEachFrame(
            (_, frame) =>
            {
                frames++;
                foreach (float sample in frame)
                {
                    peak = float.IsFinite(sample) ? Math.Max(peak, Math.Abs(sample)) : peak;
                }
            }
        );
        (Frames, Peak) = (frames, peak > 0 ? peak : 1);
    }

    /// <summary>Their names and units.</summary>
    public required IReadOnlyList<ChannelInfo> Channels { get; init; }

    /// <summary>What a sample of 1 is in each channel's unit.</summary>
    public required IReadOnlyList<double> UnitsPerSample { get; init; }

    /// <summary>The grid's.</summary>
    public required double NominalHz { get; init; }

    /// <summary>Where real samples were taken, with their trigger and any header. Null for a simulation.</summary>
    public RecordOrigin? Origin { get; init; }

    /// <summary>The time of the first sample. Null for a simulation.</summary>
    public DateTimeOffset? StartUtc { get; init; }

    /// <summary>That of the samples.</summary>
    public double SampleRateHz { get; }

    /// <summary>How many samples each channel has.</summary>
    public long Frames { get; }

    /// <summary>The largest sample of any channel.</summary>
    internal double Peak { get; }

    internal void ForEachFrame(Action<long, ReadOnlySpan<float>> take)
    {
        ISampleReader reader = _open();
        float[] buffer = new float[1024 * reader.Channels];
        long index = 0;
        int frames;
        while ((frames = reader.Read(buffer)) > 0)
        {
            for (int frame = 0; frame < frames; frame++)
            {
                take(index++, buffer.AsSpan(frame * reader.Channels, reader.Channels));
            }
        }
    }
}
