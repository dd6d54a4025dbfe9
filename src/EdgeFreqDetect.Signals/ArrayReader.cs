namespace EdgeFreqDetect.Signals;

/// <summary>Interleaved samples that are already in memory.</summary>
internal sealed class ArrayReader(float[] interleaved, int channels, double sampleRateHz) : ISampleReader
{
    private int _position;

    public int Channels => channels;

    public double SampleRateHz => sampleRateHz;

    public int Read(Span<float> samples)
    {
        int frames = Math.Min(samples.Length, interleaved.Length - _position) / channels;
        interleaved.AsSpan(_position, frames * channels).CopyTo(samples);
        _position += frames * channels;
        return frames;
    }
}
