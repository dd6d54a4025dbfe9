using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EdgeFreqDetect.Node.Doctor;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>Gathers the secrets and certificates that the MQTT settings point to.</summary>
public static class BrokerLogin
{
    public const string UsernameVariable = "EDGEFREQ_MQTT_USERNAME";

    /// <summary>Null if no broker is set.</summary>
    public static Broker? Load(MqttSettings settings, TimeProvider time)
    {
        if (settings.Address is not { } address)
        {
            return null;
        }

        string? username = settings.Username ?? Variable(UsernameVariable);
        string? password = settings.PasswordFile is { } file
            ? UserFile.ReadText(file).TrimEnd('\n')
            : Variable(MqttSettings.PasswordVariable);
        if (password is not null && username is null)
        {
            throw new InputException(
                $"there is an MQTT password but no user name; set mqtt.username or {UsernameVariable}"
            );
        }

        if (settings.CaFile is not null && !address.UsesTls)
        {
            throw new InputException($"mqtt.ca_file is set, but {address} does not use TLS; write mqtts://");
        }

        return new Broker(address)
        {
            Time = time,
            Username = username,
            Password = password,
            Authorities = settings.CaFile is { } path ? LoadAuthorities(path) : null,
            UsesVersion311 = settings.UsesVersion311,
        };
    }

    /// <summary>For the doctor.</summary>
    public static void Check(NodeSettings settings, Findings findings)
    {
        MqttSettings mqtt = settings.Mqtt;
        if (mqtt.Address is null)
        {
            findings.Skip("broker", "none is set");
            return;
        }

        Broker? broker = null;
        bool isAccepted = findings.Check("broker", () =>
            (broker = Load(mqtt, settings.Time))?.ProbeAsync().GetAwaiter().GetResult() is { } cause
                ? throw new IOException($"{mqtt.Address}: {cause}")
                : $"{mqtt.Address} accepts the connection"
        );
        if (isAccepted && broker is not null)
        {
            CheckTopics(broker, [.. TopicsOf(settings)], findings);
        }

        if (mqtt.UsesVersion311)
        {
            findings.Warn("broker", Broker.Version311Warning);
        }

        if (mqtt is { Address.UsesTls: false, Username: not null })
        {
            findings.Warn("broker", "the login travels unencrypted; use mqtts://");
        }
    }

    private static IEnumerable<string> TopicsOf(NodeSettings node)
    {
        var topics = new Topics(node.DeviceId ?? "");
        string? means = node.Mqtt.SendsMeans ? topics.Means : null;
        string? discovery = node.Mqtt.ServesHomeAssistant ? Discovery.TopicOf(node) : null;
        return ((string?[])[topics.Event, topics.Reading, topics.Status, means, discovery]).OfType<string>();
    }

    private static void CheckTopics(Broker broker, string[] topics, Findings findings)
    {
        try
        {
            if (AccessProbe.FindRefusalAsync(broker, topics).GetAwaiter().GetResult() is { } refusal)
            {
                findings.Fail("broker", $"{broker.Address}: {refusal}");
            }
            else
            {
                findings.Ok("broker", "it takes the node's topics");
            }
        }
        catch (IOException failure)
        {
            findings.Warn("broker", $"its access rules could not be checked: {failure.Message}");
        }
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static X509Certificate2Collection LoadAuthorities(string path)
    {
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPem(UserFile.ReadText(path));
        }
        catch (CryptographicException failure)
        {
            throw new InputException($"{path}: a certificate in it is damaged ({failure.Message})");
        }

        return authorities.Count > 0
            ? authorities
            : throw new InputException($"{path}: there is no PEM certificate in it");
    }
}
