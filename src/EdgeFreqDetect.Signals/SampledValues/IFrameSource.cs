using System.ComponentModel;

namespace EdgeFreqDetect.Signals.SampledValues;

/// <summary>Ethernet frames, from a network or a capture file.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IFrameSource
{
    /// <summary>When the last frame came. For a network it is the present time, on any steady clock.</summary>
    double Seconds { get; }

    /// <summary>
    /// The next frame, from its destination address on, valid until the next call. False at the end of a file, or after
    /// some milliseconds of silence on a network.
    /// </summary>
    bool TryRead(out ReadOnlySpan<byte> frame);
}
