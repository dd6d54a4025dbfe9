using System;
using System.ComponentModel;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core;

/// <summary>
/// The full detector's bridging of lost samples and spikes, for use ahead of a resampler, which would smear each over a
/// dozen samples. Most programs need no more than the detectors of the Signals package, which use this. Not
/// thread-safe.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SampleRepair
{
    private readonly double _framesPerCycle;
    private readonly SampleRing _ring;
    private readonly SampleMender _mender;
    private int _waitingFrames;

    /// <param name="channels">Samples in a frame.</param>
    /// <param name="framesPerCycle">At nominal frequency.</param>
    /// <param name="framesAtOnce">The most frames that are added between two calls of <see cref="Take"/>.</param>
    public SampleRepair(int channels, double framesPerCycle, int framesAtOnce)
    {
        _framesPerCycle = framesPerCycle;
        _ring = new SampleRing(channels, (2 * CarrierTable.LongestPeriod(framesPerCycle)) + (2 * framesAtOnce));
        _mender = new SampleMender(_ring, framesPerCycle);
    }

    /// <summary>How many samples were replaced because they were spikes.</summary>
    public long Spikes => _mender.Spikes;

    /// <summary>Expects the signal to repeat at the frequency that a detector has found.</summary>
    public void Follow(FrequencyDetector detector) => _mender.Tune(_framesPerCycle / detector.TunedRatio);

    /// <summary>
    /// Adds one frame. Returns the noise that repairing it added, for <see cref="FrequencyDetector.AllowForRepair"/>.
    /// </summary>
    public double Add(float[] samples, int offset)
    {
        double addedBefore = _mender.AddedVariance;
        int at = _ring.Extend(1);
        Array.Copy(samples, offset, _ring.Values, at, _ring.Channels);
        _waitingFrames++;
        _mender.Mend(1);
        if (_mender.WholeFrames > 0)
        {
            return _mender.AddedVariance - addedBefore;
        }

        // What could not be bridged stays a gap.
        Array.Copy(samples, offset, _ring.Values, at, _ring.Channels);
        return 0;
    }

    /// <summary>Moves repaired frames to the start of an array, and returns how many.</summary>
    /// <param name="samples">Where they go.</param>
    /// <param name="maxFrames">The most to move.</param>
    /// <param name="isAtEnd">
    /// Whether no more will be added. Until then a replacement waits for the next real sample to settle it.
    /// </param>
    public int Take(float[] samples, int maxFrames, bool isAtEnd)
    {
        int settled = _waitingFrames - (isAtEnd ? 0 : _mender.OpenFrames);
        int frames =
            settled < 0 ? 0
            : settled < maxFrames ? settled
            : maxFrames;
        Array.Copy(_ring.Values, _ring.StartOf(_waitingFrames), samples, 0, frames * _ring.Channels);
        _waitingFrames -= frames;
        return frames;
    }
}
