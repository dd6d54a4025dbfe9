using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using MQTTnet;
using MQTTnet.Protocol;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>A real broker on loopback, with a plain port, a TLS port that wants a password, and a subscriber.</summary>
internal sealed class Mosquitto : IDisposable
{
    public const string Password = "correct horse";

    private readonly ScratchFolder _folder = new();
    private readonly string _program = ((string[])["/usr/sbin", "/usr/local/sbin", "/opt/homebrew/sbin", "/usr/bin"])
        .Select(folder => Path.Combine(folder, "mosquitto"))
        .FirstOrDefault(File.Exists);
    private readonly ConcurrentQueue<(string Topic, string Json, MqttQualityOfServiceLevel Quality)> _messages = [];
    private IMqttClient _subscriber;
    private Process _process;

    /// <param name="isPersistent">Whether it keeps its clients' sessions when it is shut down.</param>
    public Mosquitto(bool isPersistent = false)
    {
        Prerequisite.Require(_program is not null, "Mosquitto");
        using X509Certificate2 authority = Authority(),
            stranger = Authority();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=broker", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 server = request.Create(authority, authority.NotBefore, authority.NotAfter, [1]);
        CaFile = _folder.Write("ca.pem", authority.ExportCertificatePem());
        WrongCaFile = _folder.Write("stranger.pem", stranger.ExportCertificatePem());
        PasswordFile = _folder.Write("password", Password + "\n");
        Process.Start("mosquitto_passwd", ["-c", "-b", _folder.PathOf("users"), "node", Password]).WaitForExit();
        _folder.Write(
            "mosquitto.conf",
            $"""
            user {Environment.UserName}
            log_dest none
            persistence {(isPersistent ? "true" : "false")}
            persistence_location {_folder.Root}/
            per_listener_settings true
            listener {Port} 127.0.0.1
            allow_anonymous true
            acl_file {Rules("#")}
            listener {TlsPort} 127.0.0.1
            password_file {_folder.PathOf("users")}
            certfile {_folder.Write("server.pem", server.ExportCertificatePem())}
            keyfile {_folder.Write("server.key", key.ExportPkcs8PrivateKeyPem())}

            """
        );
    }

    public int Port { get; } = FreePort();

    public int TlsPort { get; } = FreePort();

    public string Url => $"mqtt://127.0.0.1:{Port}";

    public string CaFile { get; }

    public string WrongCaFile { get; }

    public string PasswordFile { get; }

    public int ProcessId => _process.Id;

    public IEnumerable<MqttQualityOfServiceLevel> EventQualities =>
        _messages
            .Where(message => message.Topic.EndsWith("/event", StringComparison.Ordinal))
            .Select(message => message.Quality);

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public Mosquitto Start()
    {
        _process = Process.Start(_program, ["-c", _folder.PathOf("mosquitto.conf")]);
        Eventually.True(() => Record.Exception(Subscribe) is null, "the broker to start");
        return this;
    }

    /// <summary>Changes what may be published on the plain port.</summary>
    public void AllowOnly(params string[] topics)
    {
        Rules(topics);
        if (_process is not null)
        {
            Tool.Signal(ProcessId, "HUP");
        }
    }

    /// <summary>Stops the broker as a service manager does. It can be started again.</summary>
    public void ShutDown()
    {
        Tool.Signal(ProcessId, "TERM");
        _process.WaitForExit();
        Stop();
    }

    /// <summary>Kills the broker. It can be started again.</summary>
    public void Stop()
    {
        _subscriber?.Dispose();
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        (_subscriber, _process) = (null, null);
    }

    /// <summary>Subscribes afresh, and so receives what is retained.</summary>
    public void Subscribe()
    {
        _subscriber?.Dispose();
        _messages.Clear();
        _subscriber = new MqttClientFactory().CreateMqttClient();
        _subscriber.ApplicationMessageReceivedAsync += received =>
        {
            MqttApplicationMessage message = received.ApplicationMessage;
            _messages.Enqueue((message.Topic, message.ConvertPayloadToString(), message.QualityOfServiceLevel));
            return Task.CompletedTask;
        };
        _subscriber
            .ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", Port).Build())
            .GetAwaiter()
            .GetResult();
        _subscriber.SubscribeAsync("#", MqttQualityOfServiceLevel.AtLeastOnce).GetAwaiter().GetResult();
    }

    public JsonNode[] On(string leaf, string deviceId = "bench") => OnTopic($"edgefreq/{deviceId}/{leaf}");

    public JsonNode[] OnTopic(string topic) =>
        [.. _messages.Where(message => message.Topic == topic).Select(message => JsonNode.Parse(message.Json))];

    /// <summary>Returns when the broker has acknowledged it.</summary>
    public void Publish(string topic, string payload, bool retain = false, string prefix = "edgefreq/") =>
        _subscriber
            .PublishStringAsync(prefix + topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain)
            .GetAwaiter()
            .GetResult();

    public void WaitUntilOffline() =>
        Eventually.True(() => (string)On("status").LastOrDefault()?["status"] == "offline", "the offline status");

    public void Dispose()
    {
        Stop();
        _folder.Dispose();
    }

    private string Rules(params string[] writable) =>
        _folder.Write("rules", $"topic read #\n{string.Concat(writable.Select(topic => $"topic write {topic}\n"))}");

    private static X509Certificate2 Authority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Test authority", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }
}
