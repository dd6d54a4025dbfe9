namespace EdgeFreqDetect.Results;

/// <summary>Gives every result to each of several writers, leaving out those that are null.</summary>
public sealed class FanOutWriter(params IResultWriter?[] writers) : IResultWriter
{
    public void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        foreach (IResultWriter? writer in writers)
        {
            writer?.WriteReading(reading, utc);
        }
    }

    public void WriteEvent(in EventReport report)
    {
        foreach (IResultWriter? writer in writers)
        {
            writer?.WriteEvent(report);
        }
    }

    public void WriteSummary(RunSummary summary) => Array.ForEach(writers, writer => writer?.WriteSummary(summary));
}
