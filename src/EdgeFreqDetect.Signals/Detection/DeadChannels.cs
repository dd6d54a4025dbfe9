namespace EdgeFreqDetect.Signals;

/// <summary>
/// A frame that lacks one sample is no use to the detector. So a channel that stays missing, as a phase that is flagged
/// after a blown fuse, is given to it as a dead one, and the others are measured. No output sees those zeros.
/// </summary>
internal sealed class DeadChannels(int channels, double sampleRateHz)
{
    private const double DeadSeconds = 0.5;

    private readonly long[] _missingRuns = new long[channels];

    public void Zero(Span<float> samples)
    {
        for (int start = 0; start < samples.Length; start += channels)
        {
            Span<float> frame = samples.Slice(start, channels);
            bool hasGoodChannel = false;
            for (int at = 0; at < channels; at++)
            {
                _missingRuns[at] = float.IsNaN(frame[at]) ? _missingRuns[at] + 1 : 0;
                hasGoodChannel |= _missingRuns[at] == 0;
            }

            for (int at = 0; hasGoodChannel && at < channels; at++)
            {
                frame[at] = _missingRuns[at] > DeadSeconds * sampleRateHz ? 0 : frame[at];
            }
        }
    }
}
