namespace EdgeFreqDetect.Node.Runtime;

/// <summary>
/// The newest frames that the detector took. One thread adds, with no lock or allocation, and any may copy.
/// </summary>
public sealed class WaveformRing(int channels, double sampleRateHz, double seconds)
{
    private readonly float[] _samples = new float[(int)(seconds * sampleRateHz) * channels];
    private long _written;

    public double SampleRateHz => sampleRateHz;

    public long Frames => Volatile.Read(ref _written) / channels;

    public void Add(ReadOnlySpan<float> samples)
    {
        long written = _written;
        foreach (float sample in samples)
        {
            _samples[written++ % _samples.Length] = sample;
        }

        Volatile.Write(ref _written, written);
    }

    /// <summary>Those of the frames that exist. Null if the writer has overtaken them.</summary>
    public float[]? Copy(long fromFrame, long toFrame)
    {
        long from = Math.Max(0, fromFrame);
        float[] copy = new float[Math.Max(0, Math.Min(toFrame, Frames) - from) * channels];
        return TryCopy(from, copy) ? copy : null;
    }

    /// <summary>Fills a span with frames that have been added. False if they are gone, or never were.</summary>
    public bool TryCopy(long fromFrame, Span<float> copy)
    {
        if (fromFrame < 0)
        {
            return false;
        }

        long from = fromFrame * channels;
        for (int i = 0; i < copy.Length; i++)
        {
            copy[i] = _samples[(from + i) % _samples.Length];
        }

        // The frame that is being written counts too.
        Interlocked.MemoryBarrier();
        return Volatile.Read(ref _written) + channels - from <= _samples.Length;
    }
}
