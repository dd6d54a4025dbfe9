using System;
using System.Net.Sockets;
using nanoFramework.M2Mqtt.Exceptions;

namespace EdgeFreqDetect.Firmware;

/// <summary>
/// Puts the network libraries' exceptions into words. To save memory most have no message, and would show only their type.
/// </summary>
internal static class Failures
{
    /// <summary>An exception whose message is what could not be done, and then why.</summary>
    public static InvalidOperationException Of(string what, Exception failure) => new(what + ": " + CauseOf(failure));

    private static string CauseOf(Exception failure) =>
        failure switch
        {
            { InnerException: { } inner } => CauseOf(inner),
            SocketException socket => CauseOf((SocketError)socket.ErrorCode),
            // A broker that refuses a login hangs up at once, and the client then often misses its answer.
            MqttCommunicationException => "it hung up or kept silent; check the login, and whether the port needs TLS",
            _ => failure.Message,
        };

    // The network stack reports a port that is closed as a reset, and a host that is silent as an abort.
    private static string CauseOf(SocketError error) =>
        error switch
        {
            SocketError.ConnectionRefused or SocketError.ConnectionReset => "the connection was refused or reset",
            SocketError.TimedOut or SocketError.ConnectionAborted => "it does not answer",
            SocketError.HostUnreachable or SocketError.NetworkUnreachable => "there is no route to it",
            SocketError.NetworkDown => "the network is down",
            _ => "socket error " + Json.Number((int)error, 0),
        };
}
