using System.ComponentModel;

namespace EdgeFreqDetect.Signals.SampledValues;

/// <summary>
/// Sampled Values from a network, as an endless stream of even frames. It finds the stream and its rate by listening,
/// and gives NaN in step with the clock while there is none. Once a stream is found, it allocates nothing. Not
/// thread-safe.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SampledValueReader : ISampleReader
{
    // A round of listening ends when the rate is sure, which takes a second at most, but not before other streams have
    // had time to show. No frames are given out during a round, so it must be short.
    private const double MinRoundSeconds = 0.1;
    private const double MaxRoundSeconds = 1.2;
    private const int MaxRounds = 8;
    private const int MaxBacklogFrames = 100_000;
    private const double PartingSeconds = 0.02;

    // Va, Vb and Vc of 9-2LE.
    private static readonly int[] UsualVoltages = [4, 5, 6];

    private readonly IFrameSource _network;
    private readonly SampledValueOptions _options;
    private readonly IReadOnlyList<int>? _channels;
    private StreamSurvey _survey = new();
    private int _rounds;
    private ISampleReader? _live;
    private StreamReceiver? _receiver;
    private long _frames;
    private long _framesAtStart;
    private double _secondsAtStart;
    private double _delaySeconds;

    /// <param name="network">Its reads must time out.</param>
    /// <param name="options">Which stream.</param>
    /// <param name="channels">
    /// Places in the stream's data, from 0. Null for the three phase voltages. In another layout than 9-2LE's those are
    /// a guess, and any that the stream lacks is zero.
    /// </param>
    /// <param name="sampleRateHz">A stream at another rate is resampled to this one.</param>
    public SampledValueReader(
        IFrameSource network,
        SampledValueOptions options,
        IReadOnlyList<int>? channels,
        double sampleRateHz
    )
    {
        _network = network;
        _options = options;
        _channels = channels;
        SampleRateHz = sampleRateHz;
        _secondsAtStart = network.Seconds;
    }

    /// <inheritdoc/>
    public int Channels => (_channels ?? UsualVoltages).Count;

    /// <inheritdoc/>
    public double SampleRateHz { get; }

    /// <summary>The stream's rate, for one whose counter and pace do not tell it.</summary>
    public double? StreamRateHz { get; init; }

    /// <summary>Whether the stream is known not to be 9-2LE, even if it has eight channels.</summary>
    public bool HasOtherLayout { get; init; }

    /// <summary>Whether the latest stream is not laid out as in 9-2LE, so that its values are raw counts.</summary>
    public bool IsInCounts { get; private set; }

    /// <summary>How many values have been taken that were flagged as test values, or came in simulated frames.</summary>
    public long TestSamples => _options.AcceptsTest ? Counts.TestSamples : 0;

    /// <summary>Thread-safe.</summary>
    public StreamCounts Counts { get; } = new();

    /// <summary>Null while none is being received.</summary>
    public StreamInfo? Stream { get; private set; }

    /// <summary>
    /// The newest sample that has come: its time among the frames that are read, when it arrived by the network's clock,
    /// and with a global clock how far into a second of UTC it was taken. Null while there is no stream.
    /// </summary>
    public (double Seconds, double ArrivalSeconds, double? IntoSecond)? Newest =>
        _receiver is { Sequence.Newest: (var number and >= 0, _, var arrival) } receiver
            ? (
                (_framesAtStart / SampleRateHz) + (number / receiver.RateHz) - _delaySeconds,
                arrival,
                receiver.SecondsIntoSecond
            )
            : null;

    /// <inheritdoc/>
    /// <exception cref="InvalidDataException">There are several streams to choose from, or the one found does not fit.</exception>
    public int Read(Span<float> samples)
    {
        // One frame at a time, since a resampler waits until it has filled all the room that it is given.
        Span<float> frame = samples[..Channels];
        while (_live?.Read(frame) is not > 0)
        {
            if (_live is not null)
            {
                (_live, _receiver, Stream) = (null, null, null);
                (_framesAtStart, _secondsAtStart) = (_frames, _network.Seconds);
            }

            // Two streams are parted by more than the detector would bridge.
            double silence = _network.Seconds - _secondsAtStart + (_framesAtStart > 0 ? PartingSeconds : 0);
            if (_frames - _framesAtStart + 1 <= silence * SampleRateHz)
            {
                frame.Fill(float.NaN);
                break;
            }

            LookForStream();
        }

        _frames++;
        return 1;
    }

    private void LookForStream()
    {
        if (!_network.TryRead(out ReadOnlySpan<byte> frame) || !IsWanted(frame))
        {
            return;
        }

        Queue<(byte[] Frame, double Seconds)> backlog = ListenForRound(frame);
        bool isSure = IsRateSure();

        // A few stray frames are no stream, and what they showed is forgotten.
        bool isStream =
            backlog.Count > MinRoundSeconds * SampleRateHz / SampledValueFrame.MaxSamples
            && _survey.Candidates(_options).Length > 0;
        if (isStream && (isSure || ++_rounds == MaxRounds))
        {
            Start(_survey.Choose(_options), backlog);
        }

        if (!isStream || _live is not null)
        {
            (_survey, _rounds) = (new StreamSurvey(), 0);
        }
    }

    // The frames are kept, so that nothing that happens during the round is missed.
    private Queue<(byte[] Frame, double Seconds)> ListenForRound(ReadOnlySpan<byte> frame)
    {
        var backlog = new Queue<(byte[] Frame, double Seconds)>();
        double startSeconds = _network.Seconds;
        double lookAtSeconds = startSeconds + MinRoundSeconds;
        while (true)
        {
            if (IsWanted(frame))
            {
                _survey.Add(frame, _network.Seconds);
                backlog.Enqueue((frame.ToArray(), _network.Seconds));
            }

            if (_network.Seconds > lookAtSeconds || backlog.Count == MaxBacklogFrames)
            {
                lookAtSeconds += MinRoundSeconds;
                if (
                    IsRateSure()
                    || _network.Seconds - startSeconds > MaxRoundSeconds
                    || backlog.Count == MaxBacklogFrames
                )
                {
                    return backlog;
                }
            }

            _network.TryRead(out frame);
        }
    }

    private bool IsRateSure() =>
        _survey.Candidates(_options).Any(stream => StreamRateHz is null ? stream.Pace.IsSure : stream.Pace.HasWrapped);

    private bool IsWanted(ReadOnlySpan<byte> ethernet)
    {
        if (!SampledValueFrame.TryParse(ethernet, out SampledValueFrame frame) || !frame.TryRead(out WireSample sample))
        {
            return false;
        }

        // By the start of the name, since the rest may be the sender's address.
        ReadOnlySpan<char> wanted = _options.Stream;
        return wanted.IsEmpty
            || (
                wanted.Length >= sample.Name.Length
                && System.Text.Ascii.EqualsIgnoreCase(sample.Name, wanted[..sample.Name.Length])
            );
    }

    private void Start(StreamInfo stream, Queue<(byte[] Frame, double Seconds)> backlog)
    {
        IsInCounts = HasOtherLayout || !stream.HasUsualLayout;
        IReadOnlyList<int> channels = _channels ?? (IsInCounts ? stream.Levels.LikelyVoltages() : UsualVoltages);
        _receiver = new StreamReceiver(
            stream,
            StreamRateHz,
            channels,
            _options.AcceptsTest,
            IsInCounts,
            Counts,
            width: Channels
        );
        var live = new LiveStream(_network, backlog, _receiver, Channels);
        Resampler? resampler = live.SampleRateHz == SampleRateHz ? null : new Resampler(live, SampleRateHz);
        _live = resampler ?? (ISampleReader)live;
        _delaySeconds = resampler?.DelaySeconds ?? 0;
        _framesAtStart = _frames;
        Stream = stream;
    }
}
