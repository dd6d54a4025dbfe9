using EdgeFreqDetect.Core;
using EdgeFreqDetect.Reporting;
using EdgeFreqDetect.Reporting.Output;

namespace EdgeFreqDetect.Cli.Replay;

/// <summary>Counts and writes results, and numbers the events.</summary>
internal sealed class ReplayListener(IResultWriter writer, RunSummary summary) : IDetectorListener
{
    public void OnReading(Reading reading)
    {
        summary.Add(reading);
        writer.WriteReading(reading, utc: null);
    }

    public void OnEvent(FrequencyEvent frequencyEvent)
    {
        var report = new EventReport(summary.Events + 1, frequencyEvent.TimeSeconds, Utc: null, Names.Of(frequencyEvent.Kind), frequencyEvent.FrequencyHz);
        summary.Add(report);
        writer.WriteEvent(report);
    }
}
