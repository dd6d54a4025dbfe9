using EdgeFreqDetect.Core;
using EdgeFreqDetect.Reporting;
using EdgeFreqDetect.Reporting.Output;

namespace EdgeFreqDetect.Cli.Replay;

/// <summary>Writes results in the recording's own time, and numbers the events.</summary>
/// <param name="writer">Where the results go.</param>
/// <param name="summary">Counts the results.</param>
/// <param name="delaySeconds">The resampler starts this late, and each of its samples looks this far ahead again.</param>
internal sealed class ReplayListener(IResultWriter writer, RunSummary summary, double delaySeconds) : IDetectorListener
{
    public void OnReading(Reading reading)
    {
        summary.Add(reading);
        writer.WriteReading(
            reading with { TimeSeconds = reading.TimeSeconds + (2 * delaySeconds), CenterSeconds = reading.CenterSeconds + delaySeconds },
            utc: null);
    }

    public void OnEvent(FrequencyEvent frequencyEvent)
    {
        var report = new EventReport(
            summary.Events + 1, frequencyEvent.TimeSeconds + (2 * delaySeconds), Utc: null, Names.Of(frequencyEvent.Kind), frequencyEvent.FrequencyHz);
        summary.Add(report);
        writer.WriteEvent(report);
    }
}
