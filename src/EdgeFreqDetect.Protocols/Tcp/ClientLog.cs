using System.Net;
using Microsoft.Extensions.Logging;

namespace EdgeFreqDetect.Protocols.Tcp;

/// <summary>What a server says about its clients. Thread-safe.</summary>
internal sealed partial class ClientLog(string protocol, ILogger log, TimeProvider time)
{
    private static readonly TimeSpan WarningInterval = TimeSpan.FromMinutes(1);

    private long _warnedAt;

    public void Serving(IPEndPoint address) => LogServing(log, protocol, address);

    /// <summary>Logs at most one a minute, so that a client cannot fill the log.</summary>
    public void Warn(EndPoint? client, string problem)
    {
        long last = Volatile.Read(ref _warnedAt);
        if (last == 0 || time.GetElapsedTime(last) > WarningInterval)
        {
            Volatile.Write(ref _warnedAt, time.GetTimestamp());
            WarnAlways(client, problem);
        }
    }

    /// <summary>For what the caller itself keeps rare.</summary>
    public void WarnAlways(EndPoint? client, string problem) => LogProblem(log, protocol, $"{client}", problem);

    [LoggerMessage(LogLevel.Information, "serving {Protocol} at {Address}")]
    private static partial void LogServing(ILogger log, string protocol, IPEndPoint address);

    [LoggerMessage(LogLevel.Warning, "{Protocol} client {Client} {Problem}")]
    private static partial void LogProblem(ILogger log, string protocol, string client, string problem);
}
