using System.Net;
using EdgeFreqDetect.Settings;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Logging;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>
/// Shuts out the addresses that are not allowed, and bounds the open connections by closing the oldest, where the
/// server's own limit would refuse the newest. Idle ones therefore cannot shut out a health check.
/// A page's stream is never closed. Thread-safe.
/// </summary>
public sealed partial class ConnectionLimit(ServerSettings settings, ILogger log, TimeProvider time)
{
    private const int MaxConnections = 128;
    private const long LogIntervalSeconds = 600;

    private readonly Lock _lock = new();
    private readonly List<ConnectionContext> _oldestFirst = [];
    private readonly HashSet<string> _streaming = [];
    private long _logFullAt;
    private long _logStrangerAt;

    public ConnectionDelegate Guard(ConnectionDelegate serve) =>
        async connection =>
        {
            if (connection.RemoteEndPoint is not IPEndPoint client || !settings.Allows(client.Address))
            {
                if (IsLogDue(ref _logStrangerAt))
                {
                    LogStranger(log, connection.RemoteEndPoint);
                }

                return;
            }

            Admit(connection)?.Abort();
            try
            {
                await serve(connection);
            }
            finally
            {
                lock (_lock)
                {
                    _oldestFirst.Remove(connection);
                    _streaming.Remove(connection.ConnectionId);
                }
            }
        };

    public void NoteStream(string connectionId)
    {
        lock (_lock)
        {
            _streaming.Add(connectionId);
        }
    }

    [LoggerMessage(LogLevel.Warning, "over {Limit} connections to the page are open; the oldest are being closed")]
    private static partial void LogFull(ILogger log, int limit);

    [LoggerMessage(LogLevel.Warning, "page client {Client} was refused: it is not among the allowed addresses")]
    private static partial void LogStranger(ILogger log, EndPoint? client);

    // So that no client can fill the log.
    private bool IsLogDue(ref long dueAt)
    {
        lock (_lock)
        {
            bool isDue = time.GetTimestamp() >= dueAt;
            dueAt = isDue ? time.GetTimestamp() + (LogIntervalSeconds * time.TimestampFrequency) : dueAt;
            return isDue;
        }
    }

    // Returns the connection that must make room, if any.
    private ConnectionContext? Admit(ConnectionContext connection)
    {
        lock (_lock)
        {
            _oldestFirst.Add(connection);
            if (_oldestFirst.Count <= MaxConnections)
            {
                return null;
            }

            if (IsLogDue(ref _logFullAt))
            {
                LogFull(log, MaxConnections);
            }

            ConnectionContext oldest = _oldestFirst.First(open => !_streaming.Contains(open.ConnectionId));
            _oldestFirst.Remove(oldest);
            return oldest;
        }
    }
}
