using EdgeFreqDetect.Core;
using EdgeFreqDetect.Reporting;
using EdgeFreqDetect.Reporting.Output;

namespace EdgeFreqDetect.Cli.Replay;

/// <summary>Counts and writes results, and numbers the events.</summary>
internal sealed class ReplayListener(IResultWriter writer, DetectorSettings settings, DateTimeOffset? startUtc) : IDetectorListener
{
    public RunSummary Summary { get; } = new(settings);

    public void OnReading(Reading reading)
    {
        Summary.Add(reading);
        writer.WriteReading(reading, startUtc?.AddSeconds(reading.TimeSeconds));
    }

    public void OnEvent(FrequencyEvent frequencyEvent)
    {
        double seconds = frequencyEvent.TimeSeconds;
        var report = new EventReport(Summary.Events + 1, seconds, startUtc?.AddSeconds(seconds), Names.Of(frequencyEvent.Kind), frequencyEvent.FrequencyHz);
        Summary.Add(report);
        writer.WriteEvent(report);
    }

    public void Finish(double durationSeconds, IReadOnlyList<string> channelNames)
    {
        (Summary.DurationSeconds, Summary.ChannelNames) = (durationSeconds, channelNames);
        writer.WriteSummary(Summary);
    }
}
