using Microsoft.Extensions.Logging;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>What a running node has to say, besides its parts' problems.</summary>
internal static partial class NodeLog
{
    [LoggerMessage(
        LogLevel.Warning,
        "sampling has no real-time priority, so a busy system will lose samples; the service has it"
    )]
    public static partial void NoRealTime(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "{Count} results were dropped, because the disk or standard output fell behind")]
    public static partial void ResultsDropped(this ILogger log, long count);
}
