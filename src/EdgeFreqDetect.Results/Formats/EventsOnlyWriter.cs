namespace EdgeFreqDetect.Results.Formats;

/// <summary>Leaves out the readings, which would wear out a service's log.</summary>
public sealed class EventsOnlyWriter(IResultWriter inner) : IResultWriter
{
    public void WriteEvent(in EventReport report) => inner.WriteEvent(report);

    public void WriteSummary(RunSummary summary) => inner.WriteSummary(summary);
}
