namespace EdgeFreqDetect.Signals.SampledValues;

/// <summary>
/// Turns the frames of one stream into numbered samples of some of its channels. What cannot be trusted becomes NaN. It
/// allocates nothing.
/// </summary>
internal sealed class StreamReceiver
{
    private const uint ValidityBits = 0x3;
    private const uint TestBit = 0x800;
    private const int GlobalClock = 2;

    // After a break, more is left out than the detector would bridge, so that no window spans it.
    private const double BlankSeconds = 0.02;

    private readonly StreamInfo _stream;
    private readonly int[] _channels;
    private readonly double[] _unitsPerCount;
    private readonly bool _acceptsTest;
    private readonly StreamCounts _counts;
    private readonly int _range;
    private readonly float[] _values;
    private (int Synchronisation, uint Revision, bool IsSimulated)? _state;

    /// <remarks>Given a width, samples are filled up to it with zeros.</remarks>
    /// <exception cref="InvalidDataException">The rate is not known, or the stream lacks one of the channels.</exception>
    public StreamReceiver(
        StreamInfo stream,
        double? givenRateHz,
        IReadOnlyList<int> channels,
        bool acceptsTest,
        bool isInCounts,
        StreamCounts counts,
        int? width = null
    )
    {
        RateHz = givenRateHz ?? stream.RateHz;
        if (double.IsNaN(RateHz))
        {
            throw new InvalidDataException(
                $"the rate of stream {stream.Name} is no standard one, or too little of it came to tell; give the rate"
            );
        }

        if (channels.Any(channel => channel >= stream.ChannelCount))
        {
            throw new InvalidDataException($"stream {stream.Name} has only {stream.ChannelCount} channels");
        }

        _stream = stream;
        _channels = [.. channels];
        _unitsPerCount = [.. channels.Select(channel => isInCounts ? 1 : StreamInfo.UsualUnitsPerCount(channel))];
        _acceptsTest = acceptsTest;
        _counts = counts;
        _range = Math.Max(1, stream.Pace.RangeAt(RateHz));
        _values = new float[width ?? _channels.Length];
        Sequence = new Sequencer(RateHz, _range, _values.Length, counts);
    }

    public double RateHz { get; }

    public Sequencer Sequence { get; }

    /// <summary>Whether the sender's configuration has changed, so that its rate or its channels may have too.</summary>
    public bool IsReconfigured { get; private set; }

    /// <summary>How far into a second of UTC the newest sample lies. Null unless the sender's clock is global.</summary>
    public double? SecondsIntoSecond =>
        _state?.Synchronisation == GlobalClock && _range == RateHz ? Sequence.Newest.Counter / RateHz : null;

    /// <summary>Takes any Ethernet frame.</summary>
    public void Add(ReadOnlySpan<byte> ethernet, double arrivalSeconds)
    {
        if (!SampledValueFrame.TryParse(ethernet, out SampledValueFrame frame) || !_stream.IsFrom(frame))
        {
            return;
        }

        bool isMisfit = false;
        while (frame.TryRead(out WireSample sample))
        {
            if (!_stream.Owns(frame, sample))
            {
                continue;
            }

            if (sample.Channels == _stream.ChannelCount && sample.Counter < _range)
            {
                Add(sample, frame.IsSimulated, arrivalSeconds);
            }
            else
            {
                isMisfit = true;
            }
        }

        _counts.Add(Oddity.Malformed, frame.IsMalformed || isMisfit ? 1 : 0);
    }

    /// <summary>The next sample in order, if it is ready. The numbers that it skips were lost.</summary>
    public bool TryTake(Span<float> values, out long number)
    {
        if (!Sequence.TryTake(values, out number))
        {
            return false;
        }

        if (number >= Sequence.BreakNumber && number < Sequence.BreakNumber + (BlankSeconds * RateHz))
        {
            values[.._values.Length].Fill(float.NaN);
        }

        return true;
    }

    private void Add(in WireSample sample, bool isSimulated, double arrivalSeconds)
    {
        _counts.Add(Oddity.Simulated, isSimulated ? 1 : 0);
        if (isSimulated ? !_acceptsTest : _state is { IsSimulated: true })
        {
            return;
        }

        var state = (sample.Synchronisation, sample.Revision, isSimulated);
        (int Synchronisation, uint Revision, bool IsSimulated) before = _state ?? state;
        _state = state;
        _counts.Add(Oddity.SyncChange, before.Synchronisation != sample.Synchronisation ? 1 : 0);
        _counts.Add(Oddity.ConfigChange, before.Revision != sample.Revision ? 1 : 0);
        IsReconfigured |= before.Revision != sample.Revision;

        uint flags = 0;
        for (int at = 0; at < _channels.Length; at++)
        {
            uint quality = sample.Quality(_channels[at]);
            bool isUsable = (quality & ValidityBits) == 0 && (_acceptsTest || (quality & TestBit) == 0);
            _values[at] = isUsable ? (float)(sample.Value(_channels[at]) * _unitsPerCount[at]) : float.NaN;
            flags |= quality;
        }

        _counts.Add(Oddity.BadQuality, (flags & ValidityBits) != 0 ? 1 : 0);
        _counts.Add(Oddity.Test, (flags & TestBit) != 0 ? 1 : 0);
        Sequence.Add(sample.Counter, _values, arrivalSeconds, isBreak: before != state);
    }
}
