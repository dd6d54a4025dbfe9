using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using EdgeFreqDetect.Settings;
using MQTTnet;
using MQTTnet.Formatter;

namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>How to reach and log in to a broker. A class, since a record would print its password.</summary>
public sealed class Broker(BrokerAddress address)
{
    public const string NoAnswer = "no answer in time";

    public const string Version311Warning =
        "under MQTT 3.1.1 a broker cannot report a refusal, so events that its access rules drop count as delivered; "
        + "use mqtt.protocol = \"5\" if it can";

    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(15);

    public BrokerAddress Address => address;

    public TimeProvider Time { get; init; } = TimeProvider.System;

    public string? Username { get; init; }

    public string? Password { private get; init; }

    /// <summary>The only authorities to trust, or null for the system's.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    public bool UsesVersion311 { get; init; }

    /// <summary>How long to wait for any answer.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>The cause of a failure to talk to a broker, in a few words.</summary>
    public static string Describe(Exception failure) =>
        failure switch
        {
            OperationCanceledException or MQTTnet.Exceptions.MqttCommunicationTimedOutException => NoAnswer,
            SocketException or BrokerRefusedException or { InnerException: null } => failure.Message,
            AuthenticationException => $"TLS failed: {failure.Message}",
            _ => Describe(failure.InnerException),
        };

    /// <summary>Connects, or throws with a cause that <see cref="Describe"/> can word.</summary>
    public async Task<MqttClientConnectResult> ConnectAsync(
        IMqttClient client,
        Func<MqttClientOptionsBuilder, MqttClientOptionsBuilder> identify,
        CancellationToken stop
    )
    {
        SslPolicyErrors certificateErrors = SslPolicyErrors.None;
        MqttClientOptionsBuilder options = identify(Options(errors => certificateErrors = errors));
        using var deadline = new AnswerDeadline(this, stop);
        MqttClientConnectResult result;
        try
        {
            result = await client.ConnectAsync(options.Build(), deadline.Token);
        }
        catch (Exception) when (certificateErrors != SslPolicyErrors.None)
        {
            throw new BrokerRefusedException(
                certificateErrors == SslPolicyErrors.RemoteCertificateNameMismatch
                    ? $"its certificate is not for the name {address.Host}"
                    : "its certificate has expired, or is not from a trusted authority (see mqtt.ca_file)"
            );
        }
        catch (Exception) when (deadline.Token.IsCancellationRequested)
        {
            throw new OperationCanceledException(deadline.Token);
        }

        if (result.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new BrokerRefusedException(
                result.ResultCode
                    is MqttClientConnectResultCode.NotAuthorized
                        or MqttClientConnectResultCode.BadUserNameOrPassword
                    ? "it refused the user name or password"
                    : $"it refused the connection ({result.ResultCode})"
            );
        }

        return result;
    }

    /// <summary>
    /// Connects and leaves, without disturbing a running node. Returns the cause of failure, or null.
    /// </summary>
    public async Task<string?> ProbeAsync()
    {
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        try
        {
            await ConnectAsync(client, AsDoctor, CancellationToken.None);
            await client.DisconnectAsync();
            return null;
        }
        catch (Exception failure)
        {
            return Describe(failure);
        }
    }

    /// <summary>With the node's own client ID, the broker would drop a node that is running.</summary>
    internal static MqttClientOptionsBuilder AsDoctor(MqttClientOptionsBuilder options) =>
        options.WithClientId($"edgefreq-doctor-{Guid.NewGuid():N}");

    internal MqttClientOptionsBuilder Options(Action<SslPolicyErrors> noteCertificate)
    {
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(address.Host, address.Port)
            .WithProtocolVersion(UsesVersion311 ? MqttProtocolVersion.V311 : MqttProtocolVersion.V500)
            .WithKeepAlivePeriod(KeepAlive)
            .WithTimeout(Timeout);
        if (Username is not null)
        {
            options.WithCredentials(Username, Password);
        }

        if (address.UsesTls)
        {
            // Revocation lists are out of reach on a substation's network.
            options.WithTlsOptions(tls =>
                tls.UseTls()
                    .WithTargetHost(address.Host)
                    .WithRevocationMode(X509RevocationMode.NoCheck)
                    .WithTrustChain(Authorities)
                    .WithCertificateValidationHandler(check =>
                    {
                        noteCertificate(check.SslPolicyErrors);
                        return check.SslPolicyErrors == SslPolicyErrors.None;
                    })
            );
        }

        return options;
    }
}

/// <summary>The broker was reached, but one side would not accept the other.</summary>
public sealed class BrokerRefusedException(string message) : Exception(message);
