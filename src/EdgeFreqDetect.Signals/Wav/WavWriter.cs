namespace EdgeFreqDetect.Signals.Wav;

/// <summary>24-bit PCM, which any sound card plays, with the peak at 90% of full scale.</summary>
internal static class WavWriter
{
    private const int BytesPerSample = 3;
    private const double PeakCode = 0.9 * (1 << 23);

    // Beyond this, lengths look like the placeholders of recorders that cannot seek.
    private const long MaxDataBytes = 0x7FFE_0000;

    public static void Write(Rendering rendering, Stream stream)
    {
        int frameBytes = BytesPerSample * rendering.Channels.Count,
            rate = (int)rendering.SampleRateHz;
        long dataBytes = rendering.Frames * frameBytes;
        if (rate != rendering.SampleRateHz || dataBytes > MaxDataBytes)
        {
            throw new InvalidDataException(
                dataBytes > MaxDataBytes
                    ? "the WAV file would be over 2 GB; use a lower Rendering.SampleRateHz or fewer Rendering.Channels"
                    : "a WAV file needs a whole Rendering.SampleRateHz"
            );
        }

        using var writer = new BinaryWriter(stream, System.Text.Encoding.ASCII, leaveOpen: true);
        writer.Write("RIFF"u8);
        writer.Write((int)(36 + dataBytes + (dataBytes % 2)));
        writer.Write("WAVEfmt "u8);
        writer.Write(16);
        writer.Write((short)1);
        writer.Write((short)rendering.Channels.Count);
        writer.Write(rate);
        writer.Write(rate * frameBytes);
        writer.Write((short)frameBytes);
        writer.Write((short)(8 * BytesPerSample));
        writer.Write("data"u8);
        writer.Write((int)dataBytes);
        rendering.ForEachFrame(
            (_, frame) =>
            {
                foreach (float sample in frame)
                {
                    int code = (int)Math.Round(sample * PeakCode / rendering.Peak);
                    writer.Write((short)code);
                    writer.Write((byte)(code >> 16));
                }
            }
        );
        writer.Write(new byte[dataBytes % 2]);
    }
}
