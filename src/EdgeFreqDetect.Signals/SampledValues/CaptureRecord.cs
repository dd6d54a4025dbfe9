using EdgeFreqDetect.Signals.Files;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Timing;

namespace EdgeFreqDetect.Signals.SampledValues;

/// <summary>One stream of Sampled Values in a pcap or pcapng file.</summary>
internal sealed class CaptureRecord : IRecord
{
    // How much of a pipe is listened to before its results start. A counter wraps within it.
    private const double PreviewSeconds = 1.2;

    private readonly ByteSource _bytes;
    private readonly RecordingOptions _options;
    private readonly StreamSurvey _survey = new();
    private readonly StreamInfo _stream;
    private CaptureFile _file;
    private StreamCounts _counts = new();

    public CaptureRecord(ByteSource bytes, RecordingOptions options)
    {
        _bytes = bytes;
        _options = options;
        _file = OpenFile(isFinal: false);
        double? firstSeconds = null;
        while (
            !(bytes.IsPipe && _file.Seconds - firstSeconds > PreviewSeconds)
            && _file.TryRead(out ReadOnlySpan<byte> frame)
        )
        {
            firstSeconds ??= _file.Seconds;
            _survey.Add(frame, _file.Seconds);
        }

        if (Streams.Count == 0 && (_file.OtherLinkType is not null || _file.Damage is not null))
        {
            throw new InvalidDataException(
                _file.OtherLinkType is { } linkType
                    ? $"the capture is of link type {linkType}, and not of Ethernet"
                    : $"{_file.Damage}, and has no Sampled Values"
            );
        }

        // With several streams the file still opens, so that they can be listed.
        StreamInfo[] candidates = _survey.Candidates(options.SampledValues);
        _stream = candidates.Length > 1 ? candidates[0] : _survey.Choose(options.SampledValues);
        if (candidates.Length == 1)
        {
            (SampleRateHz, StartUtc, Seconds) = Measure();
        }
    }

    public IReadOnlyList<StreamInfo> Streams => _survey.Streams;

    public StreamInfo? ChosenStream => _survey.Candidates(_options.SampledValues) is [var only] ? only : null;

    public IReadOnlyList<ChannelInfo> Channels => _stream.Channels;

    public double? NominalHz => null;

    public DateTimeOffset? StartUtc { get; }

    public double? Seconds { get; }

    public double SampleRateHz { get; }

    public RecordOrigin Origin => new() { Device = $"{_stream}" };

    public IEnumerable<string> Notes =>
        ChosenStream is null ? [] : [$"stream {_stream.Name} from {_stream.Source}, {SampleRateHz} samples a second"];

    public bool HasTestValues => _options.SampledValues.AcceptsTest && _counts.TestSamples > 0;

    public long MissingValues => _counts[Oddity.BadQuality] + _counts.TestSamples;

    public IEnumerable<string> Warnings
    {
        get
        {
            string oddities = string.Join(
                ", ",
                _counts.All.Where(count => count.Count > 0).Select(count => $"{count.Name} {count.Count}")
            );
            bool isUnaccepted = !_options.SampledValues.AcceptsTest && _counts.TestSamples > 0;
            string advice = isUnaccepted
                ? "; test and simulated values are measured only with SampledValueOptions.AcceptsTest"
                : "";
            return (
                (string?[])[_file.Damage, oddities == "" ? null : $"counted in the stream: {oddities}{advice}"]
            ).OfType<string>();
        }
    }

    public EvenSamples Open(IReadOnlyList<int> channels, double nominalHz, bool isFinal = false) =>
        Read(channels, isFinal);

    /// <exception cref="InvalidDataException">There are several, and none was named.</exception>
    public void RequireOneStream() => _survey.Choose(_options.SampledValues);

    public void Dispose() => _bytes.Dispose();

    private CaptureFile OpenFile(bool isFinal) => new(new BufferedStream(_bytes.Open(isFinal), 1 << 16));

    private Samples Read(IReadOnlyList<int> channels, bool isFinal)
    {
        _counts = new StreamCounts();
        _file = OpenFile(isFinal);
        StreamInfo stream = _survey.Choose(_options.SampledValues);
        var receiver = new StreamReceiver(
            stream,
            _options.RateHz,
            channels,
            _options.SampledValues.AcceptsTest,
            isInCounts: !stream.HasUsualLayout,
            _counts
        );
        return new Samples(_file, receiver, channels.Count);
    }

    private (double RateHz, DateTimeOffset? StartUtc, double? Seconds) Measure()
    {
        Samples samples = Read([], isFinal: false);
        StreamReceiver receiver = samples.Receiver;
        if (!samples.TakeNext())
        {
            throw new InvalidDataException(
                _stream.IsSimulated
                    ? $"stream {_stream.Name} is flagged as simulated; give SampledValueOptions.AcceptsTest to measure it"
                    : $"stream {_stream.Name} has no usable sample"
            );
        }

        // A global clock gives the fraction of the second. The capture's own clock only has to tell which second.
        (long number, _, double newest) = receiver.Sequence.Newest;
        if (receiver.SecondsIntoSecond is { } fraction)
        {
            newest = Math.Round(newest - fraction) + fraction;
        }

        while (!_bytes.IsPipe && samples.TakeNext()) { }

        double start = newest - (number / receiver.RateHz);
        bool hasDate = start is > 1e8 and < 1e10 && samples.SecondsRead < 1e9;
        return (
            receiver.RateHz,
            hasDate ? DateTimeOffset.UnixEpoch.AddSeconds(start) : null,
            _bytes.IsPipe ? null : samples.SecondsRead
        );
    }

    private sealed class Samples(CaptureFile file, StreamReceiver receiver, int channels)
        : GapSkippingGrid(channels, receiver.RateHz)
    {
        private readonly float[] _values = new float[channels];

        public StreamReceiver Receiver => receiver;

        public bool TakeNext() => Advance();

        protected override bool Advance()
        {
            long number;
            bool hasEnded = false;
            while (!receiver.TryTake(_values, out number))
            {
                if (hasEnded)
                {
                    return false;
                }

                hasEnded = !file.TryRead(out ReadOnlySpan<byte> frame);
                if (hasEnded)
                {
                    receiver.Sequence.Flush();
                }

                receiver.Add(frame, file.Seconds);
            }

            LastFrame = number;
            NoteRow(number / SampleRateHz);
            return true;
        }

        protected override bool TryFill(double frameNumber, Span<float> frame)
        {
            _values.CopyTo(frame);
            return frameNumber == LastFrame;
        }
    }
}
