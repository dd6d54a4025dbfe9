using System.Numerics;
using EdgeFreqDetect.Bench.Simulation;
using EdgeFreqDetect.Node.Phasors;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Bench.Conformance;

/// <summary>A reading or a synchrophasor report, in the scenario's own time. What was not measured is NaN.</summary>
/// <param name="Seconds">The instant that it stands for.</param>
/// <param name="Hz">The frequency.</param>
/// <param name="HzPerSecond">The ROCOF.</param>
/// <param name="LatencySeconds">How long after that instant its last sample was ready.</param>
/// <param name="Phasors">Empty for a reading. Their reference is a nominal cosine that peaks as the scenario starts.</param>
internal sealed record Observation(
    double Seconds,
    double Hz,
    double HzPerSecond,
    double LatencySeconds,
    Complex[] Phasors
)
{
    public bool IsReport => Phasors.Length > 0;
}

/// <summary>Plays one scenario through the detector and the phasor filter, as a node would, with an ideal clock.</summary>
internal sealed class Trial : IResultWriter
{
    private const double KeptSeconds = 1;

    private readonly List<Observation> _observations = [];
    private readonly DateTimeOffset _startUtc;
    private readonly Func<double, DateTimeOffset> _signalUtcAt;
    private readonly double _filterDelaySeconds;
    private readonly Complex _toScenario;
    private readonly DetectorFeed _feed;
    private readonly WaveformRing _waveform;
    private readonly PhasorReporter _reporter;

    private Trial(
        DetectorSettings settings,
        IReadOnlyList<ChannelSettings> channels,
        int rate,
        ISampleReader samples,
        Board? board,
        double cyclesIntoSecond
    )
    {
        _startUtc = DateTimeOffset.UnixEpoch.AddDays(1).AddSeconds(cyclesIntoSecond / settings.NominalHz);
        _toScenario = Complex.FromPolarCoordinates(1, 2 * Math.PI * cyclesIntoSecond);
        _signalUtcAt = board is null ? _startUtc.AddSeconds : OnOwnClock(board);
        _filterDelaySeconds = board?.Source.FilterDelaySeconds ?? 0;
        _feed = new DetectorFeed(samples, settings, framesAtOnce: 1);
        _waveform = new WaveformRing(
            settings.Channels,
            _feed.Settings.SampleRateHz,
            KeptSeconds + (settings.WindowCycles / settings.NominalHz)
        );
        _reporter = new PhasorReporter(_feed.Settings, channels, rate, _waveform);
        _feed.Tap = _waveform.Add;
    }

    /// <summary>With <paramref name="usesAdc"/>, the samples come from a simulated ADS131M08 through its driver.</summary>
    public static List<Observation> Play(
        Scenario scenario,
        DetectorSettings settings,
        int reportsPerSecond,
        bool usesAdc,
        double cyclesIntoSecond
    )
    {
        var waveform = new ScenarioWaveform(scenario, settings.NominalHz);
        var node = new NodeSettings { Detector = settings };
        double scale = usesAdc ? 1 / Board.SimulatedVoltsPerUnit(node) : 1;
        ChannelSettings[] channels =
        [
            .. SimulatedInput.ChannelsOf(scenario).Select(channel => channel with { Scale = scale }),
        ];
        using Board? board = usesAdc ? Board.Simulated(node, waveform, isPaced: false) : null;
        ISampleReader samples = board?.Samples ?? waveform.SampleAt(settings.SampleRateHz);

        var trial = new Trial(settings, channels, reportsPerSecond, samples, board, cyclesIntoSecond);
        var pipeline = new Pipeline(trial._feed.Settings, stages: [], trial, utcAt: _ => null);
        while (trial._feed.Seconds < scenario.DurationSeconds && trial._feed.Step(pipeline)) { }

        return trial._observations;
    }

    public void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        var stamp = FrameStamp.Of(reading, _feed, _waveform.Frames, _signalUtcAt);
        double nowSeconds = (_signalUtcAt(_feed.NewestSampleSeconds) - _startUtc).TotalSeconds + _filterDelaySeconds;
        double ageSeconds = (stamp.NewestFrame - stamp.CenterFrame) / _feed.Settings.SampleRateHz;
        double centerSeconds = (stamp.NewestUtc - _startUtc).TotalSeconds - ageSeconds;
        _observations.Add(
            new(centerSeconds, reading.FrequencyHz, reading.RocofHzPerSecond, nowSeconds - centerSeconds, [])
        );

        _reporter.Add(reading, stamp, report =>
        {
            double seconds = (report.Utc - _startUtc).TotalSeconds;
            Complex[] phasors = [.. report.Phasors.Select(phasor => phasor * _toScenario)];
            _observations.Add(new(seconds, report.FrequencyHz, report.RocofHzPerSecond, nowSeconds - seconds, phasors));
        });
    }

    // The board's clock starts at the real time of day, which would put the reports at a different place in each run.
    private Func<double, DateTimeOffset> OnOwnClock(Board board)
    {
        double playedSeconds = (board.Clock.Nanoseconds * 1e-9) + board.WaveformLeadSeconds;
        TimeSpan ahead = board.Clock.UtcNow - _startUtc.AddSeconds(playedSeconds);
        return seconds => board.SignalUtcAt(seconds) - ahead;
    }
}
