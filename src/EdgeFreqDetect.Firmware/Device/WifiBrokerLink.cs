using System;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Threading;
using nanoFramework.M2Mqtt;
using nanoFramework.M2Mqtt.Messages;
using nanoFramework.Networking;

namespace EdgeFreqDetect.Firmware;

internal sealed class WifiBrokerLink(FirmwareSettings settings, string? authorityPem) : IBrokerLink
{
    private const int WifiMilliseconds = 30_000;
    private const int AnswerMilliseconds = 10_000;
    private const ushort KeepAliveSeconds = 15;

    private readonly AutoResetEvent _answered = new(false);
    private readonly string _broker = settings.BrokerHost + ":" + Json.Number(settings.BrokerPort, 0);
    private MqttClient? _client;
    private int _acknowledgedId;

    public bool IsConnected => _client != null && _client.IsConnected;

    // The date is not waited for here: on a closed network that would look like a failure of Wi-Fi.
    public void JoinNetwork()
    {
        if (
            !WifiNetworkHelper.ConnectDhcp(
                settings.WifiName,
                settings.WifiPassword,
                requiresDateTime: false,
                token: new CancellationTokenSource(WifiMilliseconds).Token
            )
        )
        {
            throw new InvalidOperationException("cannot join the Wi-Fi network " + settings.WifiName);
        }

        if (settings.NtpServer.Length > 0)
        {
            Sntp.Server1 = settings.NtpServer;
            Sntp.UpdateNow();
        }
    }

    public bool Answers(byte[] greeting, int milliseconds)
    {
        var broker = new IPEndPoint(LookUpBroker(), settings.BrokerPort);
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Connect(broker);
            socket.Send(greeting);
            return socket.Poll(milliseconds * 1000, SelectMode.SelectRead);
        }
        catch (SocketException failure)
        {
            throw Failures.Of("cannot reach " + _broker, failure);
        }
        finally
        {
            socket.Close();
        }
    }

    public void Connect(string willTopic, string willPayload)
    {
        Close();

        // The client looks the name up again, from the cache, and would not say what failed.
        LookUpBroker();
        MqttReasonCode answer;
        try
        {
            answer = Open(willTopic, willPayload);
        }
        catch (Exception failure)
        {
            throw Failures.Of("cannot connect to " + _broker + (authorityPem == null ? "" : " by TLS"), failure);
        }

        if (answer != MqttReasonCode.Success)
        {
            throw new InvalidOperationException(_broker + " refused the connection: " + MeaningOf(answer));
        }
    }

    public void Publish(string topic, string payload, bool isAcknowledged, bool isRetained)
    {
        MqttClient client = _client ?? throw new InvalidOperationException("not connected");
        _acknowledgedId = -1;
        ushort id = client.Publish(
            topic,
            Encoding.UTF8.GetBytes(payload),
            null,
            null,
            isAcknowledged ? MqttQoSLevel.AtLeastOnce : MqttQoSLevel.AtMostOnce,
            isRetained
        );
        while (isAcknowledged && _acknowledgedId != id)
        {
            if (!_answered.WaitOne(AnswerMilliseconds, false))
            {
                throw new InvalidOperationException(_broker + " did not acknowledge a message");
            }
        }
    }

    public void Close()
    {
        try
        {
            _client?.Close();
        }
        catch (Exception)
        {
            // A client that never connected has no channel to close.
        }

        _client = null;
    }

    private static string MeaningOf(MqttReasonCode refusal) =>
        refusal switch
        {
            MqttReasonCode.ConnectionRefusedUnacceptableProtocolVersion => "it does not speak MQTT 3.1.1",
            MqttReasonCode.ConnectionRefusedIdentifierRejected => "it does not take this device_id",
            MqttReasonCode.ConnectionRefusedServerUnavailable => "it is out of service",
            MqttReasonCode.ConnectionRefusedBadUserNameOrPassword or MqttReasonCode.ConnectionRefusedNotAuthorized =>
                "check mqtt_username and mqtt_password",
            _ => "code " + Json.Number((int)refusal, 0),
        };

    private MqttReasonCode Open(string willTopic, string willPayload)
    {
        bool usesTls = authorityPem != null;
        _client = new MqttClient(
            settings.BrokerHost,
            settings.BrokerPort,
            usesTls,
            authorityPem == null ? null : CertificateIn(authorityPem),
            null,
            usesTls ? MqttSslProtocols.TLSv1_2 : MqttSslProtocols.None
        );
        _client.Settings.ValidateServerCertificate = true;
        _client.MqttMsgPublished += OnPublished;
        bool hasLogin = settings.BrokerUsername.Length > 0;
        return _client.Connect(
            "edgefreq-" + settings.DeviceId,
            hasLogin ? settings.BrokerUsername : null,
            hasLogin ? settings.BrokerPassword : null,
            willRetain: true,
            MqttQoSLevel.AtLeastOnce,
            willFlag: true,
            willTopic,
            willPayload,
            cleanSession: true,
            KeepAliveSeconds
        );
    }

    private X509Certificate CertificateIn(string pem)
    {
        try
        {
            return new X509Certificate(pem);
        }
        catch (ArgumentException)
        {
            throw new InvalidOperationException(settings.CaFile + " holds no PEM certificate");
        }
    }

    private IPAddress LookUpBroker()
    {
        try
        {
            return Dns.GetHostEntry(settings.BrokerHost).AddressList[0];
        }
        catch (SocketException)
        {
            throw new InvalidOperationException("DNS gave no address for " + settings.BrokerHost);
        }
    }

    private void OnPublished(object sender, MqttMsgPublishedEventArgs published)
    {
        _acknowledgedId = published.IsPublished ? published.MessageId : -1;
        _answered.Set();
    }
}
