using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>Ties a reading to the kept waveform, and the waveform to the time of day.</summary>
/// <param name="CenterFrame">The middle of the reading's window.</param>
/// <param name="NewestFrame">The newest frame when the reading came.</param>
/// <param name="NewestUtc">When the input had that frame's values.</param>
public readonly record struct FrameStamp(double CenterFrame, long NewestFrame, DateTimeOffset NewestUtc)
{
    /// <param name="reading">One that the feed is giving right now.</param>
    /// <param name="feed">It must take one frame at once.</param>
    /// <param name="frames">How many frames its tap has been shown.</param>
    /// <param name="signalUtcAt">The time of day of one of the source's samples.</param>
    public static FrameStamp Of(
        in Reading reading,
        DetectorFeed feed,
        long frames,
        Func<double, DateTimeOffset> signalUtcAt
    )
    {
        double resamplerDelaySeconds = feed.SecondsOfFrame(0);
        return new FrameStamp(
            (reading.CenterSeconds - resamplerDelaySeconds) * feed.Settings.SampleRateHz,
            frames - 1,
            signalUtcAt(feed.NewestSampleSeconds - resamplerDelaySeconds)
        );
    }
}
