using Microsoft.Extensions.Logging;

namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>What the publisher has to say.</summary>
internal static partial class MqttLog
{
    [LoggerMessage(LogLevel.Information, Broker.Version311Warning)]
    public static partial void CannotHearRefusals(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "over {Capacity} events are waiting for the broker; the oldest will not be sent")]
    public static partial void OutboxFull(this ILogger log, int capacity);

    [LoggerMessage(
        LogLevel.Warning,
        "{Count} event(s) have not reached the broker; the next run sends those in the journal"
    )]
    public static partial void EventsUndelivered(this ILogger log, int count);
}
