namespace EdgeFreqDetect.Results;

/// <summary>Somewhere that results go. It implements what it has a use for. If that is text, the caller flushes it.</summary>
public interface IResultWriter
{
    void WriteReading(in Reading reading, DateTimeOffset? utc) { }

    void WriteEvent(in EventReport report) { }

    /// <summary>Comes after the last result.</summary>
    void WriteSummary(RunSummary summary) { }
}
