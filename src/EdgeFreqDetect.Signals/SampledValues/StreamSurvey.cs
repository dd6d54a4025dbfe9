using System.ComponentModel;

namespace EdgeFreqDetect.Signals.SampledValues;

/// <summary>Lists the streams among some frames, and chooses one.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class StreamSurvey
{
    private const int MaxStreams = 256;
    private const int ListedNames = 12;

    // A damaged name makes a stream of a frame or two.
    private const int MinSamples = 2 * SampledValueFrame.MaxSamples;

    private readonly List<StreamInfo> _streams = [];

    /// <summary>In the order in which they were first heard.</summary>
    public IReadOnlyList<StreamInfo> Streams =>
        _streams.FindAll(stream => stream.Samples > MinSamples) is { Count: > 0 } lasting ? lasting : _streams;

    /// <summary>Takes any Ethernet frame.</summary>
    public void Add(ReadOnlySpan<byte> ethernet, double arrivalSeconds)
    {
        if (!SampledValueFrame.TryParse(ethernet, out SampledValueFrame frame))
        {
            return;
        }

        while (frame.TryRead(out WireSample sample))
        {
            if (FindOrAdd(frame, sample) is { } stream)
            {
                stream.Pace.Add(sample.Counter, arrivalSeconds);
                stream.Levels.Add(sample);
                stream.IsSimulated &= frame.IsSimulated;
            }
        }
    }

    /// <summary>The streams that the options could mean. A test set's twin of a real stream counts only if tests are accepted.</summary>
    public StreamInfo[] Candidates(SampledValueOptions options)
    {
        StreamInfo[] named = [.. Streams.Where(stream => options.Stream is null || stream.IsCalled(options.Stream))];
        bool HasBetterTwin(StreamInfo stream) =>
            stream.IsSimulated != options.AcceptsTest
            && named.Any(twin => twin.Name == stream.Name && twin.IsSimulated == options.AcceptsTest);
        return [.. named.Where(stream => !HasBetterTwin(stream))];
    }

    /// <exception cref="InvalidDataException">The options do not fit exactly one stream. The message lists them.</exception>
    public StreamInfo Choose(SampledValueOptions options)
    {
        StreamInfo[] candidates = Candidates(options);
        string NameOf(StreamInfo stream) =>
            Streams.Count(other => other.Name == stream.Name) > 1 ? $"{stream}" : stream.Name;
        string names = string.Join(
            ", ",
            (candidates.Length > 0 ? candidates : Streams).Take(ListedNames).Select(NameOf)
        );
        return candidates switch
        {
            [var only] => only,
            [] when Streams.Count == 0 => throw new InvalidDataException(
                "there are no Sampled Values (IEC 61850-9-2) in it"
            ),
            [] => throw new InvalidDataException($"there is no stream '{options.Stream}', only {names}"),
            _ => throw new InvalidDataException(
                $"there are {candidates.Length} streams ({names}); name one with SampledValueOptions.Stream"
            ),
        };
    }

    private StreamInfo? FindOrAdd(in SampledValueFrame frame, in WireSample sample)
    {
        foreach (StreamInfo stream in _streams)
        {
            if (stream.Owns(frame, sample))
            {
                return stream;
            }
        }

        if (_streams.Count == MaxStreams)
        {
            return null;
        }

        _streams.Add(new StreamInfo(frame, sample));
        return _streams[^1];
    }
}
