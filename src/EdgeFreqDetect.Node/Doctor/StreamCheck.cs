using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals.SampledValues;

namespace EdgeFreqDetect.Node.Doctor;

/// <summary>Listens for Sampled Values, lists the streams, and judges the chosen one.</summary>
public static class StreamCheck
{
    private const double ListSeconds = 1.5;
    private const double FindSeconds = 4;

    // About a quarter of a second of one stream, as the kernel counts the room that a frame takes.
    private const int MinBufferBytes = 1 << 20;

    public static void Run(NodeSettings settings, Findings findings)
    {
        var survey = new StreamSurvey();
        int bufferBytes = 0;
        bool isOpen = findings.Check("interface", () =>
        {
            using PacketSocket socket = SampledValueSource.OpenInterface(settings);
            bufferBytes = socket.BufferBytes;
            double endSeconds = socket.Seconds + ListSeconds;
            while (socket.Seconds < endSeconds)
            {
                socket.TryRead(out ReadOnlySpan<byte> frame);
                survey.Add(frame, socket.Seconds);
            }

            return $"{settings.SampledValues.Interface} opens";
        });
        if (!isOpen)
        {
            return;
        }

        if (bufferBytes < MinBufferBytes)
        {
            findings.Warn(
                "buffer",
                $"{bufferBytes / 1024} KiB, so a short pause loses frames; set net.core.rmem_max to 8388608"
            );
        }

        foreach (StreamInfo stream in survey.Streams)
        {
            string rate = double.IsNaN(stream.RateHz) ? "an unknown number of" : $"{stream.RateHz}";
            string flag = stream.IsSimulated ? ", simulated" : "";
            findings.Ok("heard", $"{stream}, {rate} samples a second, {stream.Channels.Count} channels{flag}");
        }

        if (survey.Streams.Count == 0)
        {
            findings.Fail(
                "stream",
                "no Sampled Values came; check the link, and the switch's VLAN and multicast filters"
            );
        }
        else if (findings.Check("stream", () => $"{survey.Choose(settings.SampledValues.Choice)} is the one"))
        {
            findings.Check("samples", () => Judge(settings, findings));
        }
    }

    private static string Judge(NodeSettings settings, Findings findings)
    {
        using var source = SampledValueSource.Open(settings);

        // The source takes a moment to find the stream.
        float[] frame = new float[source.Channels.Count];
        for (int skipped = 0; skipped < FindSeconds * source.SampleRateHz && source.Health != AdcHealth.Ok; skipped++)
        {
            source.Read(frame);
        }

        var signal = new SignalCheck(settings, source, findings);
        foreach ((string name, long count) in source.Counts.All.Where(counted => counted.Count > 0))
        {
            findings.Warn("samples", $"{name}: {count} in {SignalCheck.Seconds} s");
        }

        if (source.Health != AdcHealth.Ok)
        {
            throw new IOException(source.Fault);
        }

        signal.Judge();
        return $"{source.LostFrames} of {signal.Frames} could not be used";
    }
}
