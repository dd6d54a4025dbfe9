using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals.SampledValues;

namespace EdgeFreqDetect.Node.Sources;

/// <summary>A merging unit's Sampled Values as a node's source, in primary volts and amperes where their layout is known.</summary>
public sealed class SampledValueSource : StreamedSource
{
    private const int UsualSamplesPerCycle = 80;

    // 32 bits of hundredths of a volt.
    private const double LargestVolts = int.MaxValue / 100.0;

    // What 9-2LE allows a merging unit that is synchronised.
    private const double GlobalClockErrorSeconds = 4e-6;

    // A sender's claim of a global clock is believed while the system's clock agrees this well.
    private const double MaxDisagreementSeconds = 0.05;

    // Longer than any phasor's window or any mean that is sent, so that none with a test value in it passes for measured.
    private const double TestHoldSeconds = 10;

    private const int FirstUsualVoltage = 4;

    private readonly ChannelSettings[] _inUsualLayout;
    private readonly ChannelSettings[] _inOtherLayout;
    private readonly IFrameSource _network;
    private readonly SampledValueSettings _settings;
    private readonly SampledValueReader _reader;
    private long _testSamples;
    private volatile int _testFramesLeft;

    /// <summary>Takes over the network, whose clock must be the settings' timestamps.</summary>
    public SampledValueSource(NodeSettings settings, IFrameSource network)
        : base(settings.Time)
    {
        _network = network;
        _settings = settings.SampledValues;
        bool hasChannels = settings.Channels.Count > 0;
        IReadOnlyList<ChannelSettings> channels = hasChannels
            ? settings.Channels
            : [new("Va", 4), new("Vb", 5), new("Vc", 6)];
        _inUsualLayout = [.. channels.Select(channel => channel with { Scale = channel.Scale ?? 1 })];
        _inOtherLayout = [.. channels.Select(channel => channel with { IsInCounts = channel.Scale is null })];
        _reader = new SampledValueReader(
            network,
            _settings.Choice,
            hasChannels ? [.. channels.Select(channel => channel.Input)] : null,
            _settings.RateHz ?? (UsualSamplesPerCycle * settings.Detector.NominalHz)
        )
        {
            StreamRateHz = _settings.RateHz,
            HasOtherLayout = _settings.HasOtherLayout || settings.Channels.Any(ContradictsUsualLayout),
        };
    }

    public override IReadOnlyList<ChannelSettings> Channels => _reader.IsInCounts ? _inOtherLayout : _inUsualLayout;

    public override bool HasTestValues => _testFramesLeft > 0;

    public override double SampleRateHz => _reader.SampleRateHz;

    public override (double Low, double High) RangeVolts => (-LargestVolts, LargestVolts);

    public override StreamCounts Counts => _reader.Counts;

    public override string Fault =>
        $"no usable Sampled Values {(_settings.Choice.Stream is { } name ? $"of stream {name} " : "")}come in on {_settings.Interface}: "
        + "they are missing, of bad quality, or flagged as test or simulated";

    public override bool HasOwnTime => GlobalTimeOfNewest() is not null;

    public override double? TimeErrorSeconds =>
        base.TimeErrorSeconds is { } systemError
            ? (GlobalTimeOfNewest() is null ? systemError : GlobalClockErrorSeconds)
            : null;

    /// <exception cref="IOException">It cannot be opened. The message says what to do.</exception>
    public static SampledValueSource Open(NodeSettings settings)
    {
        if (settings.Detector is not { Arithmetic: Arithmetic.FloatingPoint, Kind: DetectorKind.Full })
        {
            throw new IOException(
                "Sampled Values have no full scale that fixed point could use; take the full detector and float arithmetic"
            );
        }

        return new SampledValueSource(settings, OpenInterface(settings));
    }

    public static PacketSocket OpenInterface(NodeSettings settings) =>
        new(
            settings.SampledValues.Interface
                ?? throw new IOException(
                    "Sampled Values need --interface, or sampled_values.interface in the configuration"
                ),
            settings.Time
        );

    public override DateTimeOffset UtcAt(double seconds) =>
        GlobalTimeOfNewest() is { } newest ? newest.Utc.AddSeconds(seconds - newest.Seconds) : base.UtcAt(seconds);

    protected override void ReadFrame(Span<float> frame)
    {
        try
        {
            _reader.Read(frame);
        }
        catch (InvalidDataException failure)
        {
            throw new InputException($"{_settings.Interface}: {failure.Message}");
        }

        _testFramesLeft =
            _reader.TestSamples > _testSamples
                ? (int)(TestHoldSeconds * SampleRateHz)
                : Math.Max(0, _testFramesLeft - 1);
        _testSamples = _reader.TestSamples;
        if (_reader.Newest is { } newest)
        {
            NoteArrival(newest.Seconds, newest.ArrivalSeconds);
        }
    }

    protected override void Release() => (_network as IDisposable)?.Dispose();

    // A channel is a voltage by default, so only one with a scale can be taken to mean it.
    private static bool ContradictsUsualLayout(ChannelSettings channel) =>
        channel.IsCurrent
            ? channel.Input >= FirstUsualVoltage
            : channel.Input < FirstUsualVoltage && channel.Scale is not null;

    // With a global clock the counter gives the fraction of the second, and the system only has to tell which second.
    private (double Seconds, DateTimeOffset Utc)? GlobalTimeOfNewest()
    {
        if (_reader.Newest is not { IntoSecond: { } fraction } newest)
        {
            return null;
        }

        double second = (base.UtcAt(newest.Seconds) - DateTimeOffset.UnixEpoch).TotalSeconds - fraction;
        return Math.Abs(second - Math.Round(second)) < MaxDisagreementSeconds
            ? (newest.Seconds, DateTimeOffset.FromUnixTimeSeconds((long)Math.Round(second)).AddSeconds(fraction))
            : null;
    }
}
