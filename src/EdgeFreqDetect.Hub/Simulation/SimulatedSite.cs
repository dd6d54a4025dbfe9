using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Protocols.Mqtt;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Hub.Simulation;

/// <summary>A node with no board and no broker: a noisy voltage, the real detector, and the messages that a node would send.</summary>
public sealed class SimulatedSite : IResultWriter, IDisposable
{
    // Uniform noise of this width is 60 dB below the voltage.
    private const double NoiseWidth = 0.00245;

    private static readonly ClockStatus GoodClock = new(
        CorrectionPpm: 0,
        UncertaintyPpm: null,
        TimeErrorSeconds: 0.002
    );

    private readonly DetectorSettings _settings;
    private readonly Topics _topics;
    private readonly NodeIdentity _identity;
    private readonly JsonEncoder _encoder = new() { IsSimulated = true };
    private readonly Pipeline _pipeline;
    private readonly FrequencyDetector _detector;
    private readonly TenthGatherer _means;
    private readonly Random _noise;
    private readonly float[] _cycle;
    private readonly string _run;
    private readonly double _start;
    private long _samples;
    private double _turns;
    private GridState _state = GridState.NoSignal;

    /// <param name="deviceId">A plain name.</param>
    /// <param name="site">For its status.</param>
    /// <param name="nominalHz">50 or 60.</param>
    /// <param name="start">The time of its first sample.</param>
    public SimulatedSite(string deviceId, Site site, double nominalHz, double start)
    {
        _settings = new DetectorSettings { NominalHz = nominalHz, Channels = 1 };
        _topics = new Topics(deviceId);
        _identity = new NodeIdentity(site, nominalHz, _settings.DeadbandHz);
        _pipeline = new Pipeline(_settings, stages: [], this, seconds => UnixTime.ToUtc(start + seconds));
        _detector = new FrequencyDetector(_settings, _pipeline);
        _means = new TenthGatherer(nominalHz, SendMeansAndStatus);
        _noise = new Random(deviceId.Aggregate(0, (seed, letter) => unchecked((31 * seed) + letter)));
        _cycle = new float[_settings.SamplesPerCycle];
        _run = $"{(uint)(long)start:x8}";
        _start = start;
    }

    /// <summary>The grid's frequency here, by the seconds since the start.</summary>
    public required Func<double, double> HzAt { get; init; }

    public required Action<Delivery> Send { get; init; }

    private double SampleRateHz => _settings.NominalHz * _cycle.Length;

    public void RunUntil(double time)
    {
        // After a laptop has slept, the time in between is a gap.
        long behind = (long)((time - _start) * SampleRateHz) - _samples;
        if (behind > 60 * SampleRateHz)
        {
            _detector.Skip(behind);
            _samples += behind;
        }

        while (_start + ((_samples + _cycle.Length) / SampleRateHz) <= time)
        {
            for (int at = 0; at < _cycle.Length; at++)
            {
                _turns = (_turns + (HzAt(_samples++ / SampleRateHz) / SampleRateHz)) % 1;
                _cycle[at] = (float)(double.CosPi(2 * _turns) + (NoiseWidth * (_noise.NextDouble() - 0.5)));
            }

            _detector.Process(_cycle, 0, _cycle.Length);
        }
    }

    public void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        _state = reading.State == GridState.Blocked ? _state : reading.State;
        _means.Add(reading, utc.GetValueOrDefault());
    }

    public void WriteEvent(in EventReport report) =>
        Publish(_topics.Event, _encoder.Encode(report with { Run = _run }));

    public void Dispose() => _encoder.Dispose();

    private void SendMeansAndStatus(SecondOfMeans means)
    {
        var status = new NodeStatus(
            AdcSettings.Simulator,
            NodeStatus.Ok,
            NodeStatus.Off,
            NodeStatus.Off,
            _state,
            LostSamples: 0,
            Outbox: 0
        )
        {
            Identity = _identity,
            Clock = GoodClock,
            Alarms = _pipeline.Alarms.Active(),
        };
        Publish(_topics.Status, _encoder.Encode(status, utc: null));
        Publish(_topics.Means, _encoder.Encode(means));
    }

    private void Publish(string topic, ReadOnlySpan<byte> json) => Send(new Delivery(topic, json.ToArray()));
}
