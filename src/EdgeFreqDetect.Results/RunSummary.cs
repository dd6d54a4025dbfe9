namespace EdgeFreqDetect.Results;

/// <summary>What a whole run or replay came to.</summary>
public sealed class RunSummary(DetectorSettings settings) : IResultWriter
{
    private readonly List<string> _trippedStages = [];
    private ReadingTally _readings;
    private double _lowestEventHz = double.NaN;
    private double _highestEventHz = double.NaN;

    public DetectorSettings Settings => settings;

    public double DurationSeconds { get; set; }

    public IReadOnlyList<string> ChannelNames { get; set; } = [];

    /// <summary>Frames that an ADC did not deliver.</summary>
    public long LostSamples { get; set; }

    public ReadingTally Readings => _readings;

    /// <summary>Of the readings and the events together. An event's short window can see further than any reading.</summary>
    public double LowestHz => double.MinNumber(_readings.MinHz, _lowestEventHz);

    public double HighestHz => double.MaxNumber(_readings.MaxHz, _highestEventHz);

    /// <summary>The alarms that a replay ended in.</summary>
    public IReadOnlyList<ActiveAlarm> StillActive { get; set; } = [];

    /// <summary>What each stage of a replay came to. A node keeps no such account.</summary>
    public IReadOnlyList<StageOutcome> Stages { get; set; } = [];

    /// <summary>Each once, in the order of their first trips.</summary>
    public IReadOnlyList<string> TrippedStages => _trippedStages;

    public long Events { get; private set; }

    public long UnderEvents { get; private set; }

    public long OverEvents { get; private set; }

    public void WriteReading(in Reading reading, DateTimeOffset? utc) => _readings.Add(reading);

    public void WriteEvent(in EventReport report)
    {
        Events++;
        _lowestEventHz = double.MinNumber(_lowestEventHz, report.FrequencyHz);
        _highestEventHz = double.MaxNumber(_highestEventHz, report.FrequencyHz);
        UnderEvents += report.Kind == Names.Under ? 1 : 0;
        OverEvents += report.Kind == Names.Over ? 1 : 0;
        if (report is { Kind: Names.StageTrip, Stage: { } stage } && !_trippedStages.Contains(stage))
        {
            _trippedStages.Add(stage);
        }
    }
}
