using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals.SampledValues;

namespace EdgeFreqDetect.Node.Sources;

/// <summary>Where a node's samples come from.</summary>
public interface INodeSource : IDisposable
{
    /// <summary>Reading blocks until a frame is due. A lost one is NaN.</summary>
    ISampleSource Samples { get; }

    /// <summary>A stream may put another list here, when it turns out to have other units.</summary>
    IReadOnlyList<ChannelSettings> Channels { get; }

    /// <summary>The lowest and highest sample that it can give.</summary>
    (double Low, double High) RangeVolts { get; }

    /// <summary>What was seen when it last failed, in words.</summary>
    string Fault { get; }

    /// <summary>Null unless it is a stream of Sampled Values.</summary>
    StreamCounts? Counts => null;

    /// <summary>A bit for each channel that has had no usable value lately, while others have. Thread-safe.</summary>
    int AbsentChannels => 0;

    /// <summary>Whether recent samples were flagged as test values. Thread-safe.</summary>
    bool HasTestValues => false;

    /// <summary>The estimated error of the time of day. Null unless it is synchronised.</summary>
    double? TimeErrorSeconds { get; }

    /// <summary>Whether samples are timed to microseconds, however well the system's clock is set.</summary>
    bool HasOwnTime => false;

    /// <summary>The time of day of a recent sample, given as its number over the stated rate.</summary>
    DateTimeOffset UtcAt(double seconds);

    /// <summary>The time of day at which the input had that sample's value: earlier, by any known delay.</summary>
    DateTimeOffset SignalUtcAt(double seconds) => UtcAt(seconds);
}
