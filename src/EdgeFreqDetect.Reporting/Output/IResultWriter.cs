using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Reporting.Output;

/// <summary>One of the formats of standard output. The caller flushes the text writer underneath.</summary>
internal interface IResultWriter
{
    void WriteReading(in Reading reading, DateTimeOffset? utc);

    void WriteEvent(in EventReport report);

    void WriteSummary(RunSummary summary);
}
