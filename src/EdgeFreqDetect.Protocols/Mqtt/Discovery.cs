using System.Text.Json;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>
/// A node as one device of Home Assistant's MQTT discovery. Its entities read the node's usual topics. A template that
/// gives "None" makes its entity unknown, and a null does that by itself. Only plain names are put into a template.
/// </summary>
internal sealed class Discovery(Utf8JsonWriter json, NodeContext node, Topics topics)
{
    private const int LeastExpirySeconds = 10;

    private NodeSettings Settings => node.Settings;

    public static string TopicOf(NodeSettings settings) => $"homeassistant/device/{IdOf(settings)}/config";

    public static byte[] Describe(NodeContext node, Topics topics) =>
        JsonWriting.Of(json => new Discovery(json, node, topics).Write());

    // Home Assistant takes no dot here. A simulation is a device of its own, so that it stays out of the real one's history.
    private static string IdOf(NodeSettings settings) =>
        $"edgefreq_{(settings.Adc.IsSimulated ? "simulated_" : "")}{settings.DeviceId?.Replace(".", "_dot_")}";

    private static string Template(string expression) => $"{{{{ {expression} }}}}";

    private void Write()
    {
        json.WriteStartObject("device");
        json.WriteStrings("identifiers", [IdOf(Settings)]);
        json.WriteString("name", (Settings.Site.Name ?? node.Name) + (Settings.Adc.IsSimulated ? " (simulated)" : ""));
        json.WriteString("model", "EdgeFreqDetect");
        json.WriteString("sw_version", NodeIdentity.Version);
        json.WriteEndObject();

        json.WriteStartObject("origin");
        json.WriteString("name", "EdgeFreqDetect");
        json.WriteString("sw_version", NodeIdentity.Version);
        json.WriteEndObject();

        // A simulation and the real node share their topics, so each device is available only while its own kind runs.
        string isOwnKind = Settings.Adc.IsSimulated ? "defined" : "undefined";
        json.WriteString("availability_topic", topics.Status);
        json.WriteString(
            "availability_template",
            Template(
                $"'online' if value_json.status != 'offline' and value_json.simulated is {isOwnKind} else 'offline'"
            )
        );

        json.WriteStartObject("components");
        WriteSensors();
        WriteAlarms();
        json.WriteEndObject();
    }

    private void WriteSensors()
    {
        WriteSensor("frequency", "Frequency", "frequency_hz", "Hz", deviceClass: "frequency", decimals: 3);
        WriteSensor("rocof", "ROCOF", "rocof_hz_s", "Hz/s", deviceClass: null, decimals: 2);
        foreach ((int at, ChannelSettings channel) in node.Sampler.Channels.Index())
        {
            // Volts at the ADC must not pass for the mains.
            string kind = channel.IsCurrent ? "current" : "voltage";
            string? deviceClass = channel.Unit is "V" or "A" ? kind : null;
            WriteSensor(
                $"rms_{channel.Input}",
                $"{channel.Name} {kind}",
                $"channels[{at}].rms",
                channel.Unit,
                deviceClass,
                deviceClass is null ? 3 : 1
            );
        }
    }

    private void WriteAlarms()
    {
        WriteAlarm("under", "Under-frequency", "excursion", Names.Under);
        WriteAlarm("over", "Over-frequency", "excursion", Names.Over);
        foreach (string stage in Settings.Stages.Select(stage => stage.Name))
        {
            WriteAlarm($"stage_{stage}", $"Stage {stage}", "stage", stage);
        }

        WriteProblem("no_signal", "No signal", "'ON' if value_json.state == 'no_signal' else 'OFF'");
        WriteProblem("fault", "Fault", "'ON' if value_json.status == 'fault' else 'OFF'");
    }

    // An open alarm stays on through a loss of signal. But with no signal, nobody knows that there is none.
    private void WriteAlarm(string key, string name, string kind, string alarm) =>
        WriteProblem(
            key,
            name,
            $"'ON' if value_json.alarms | selectattr('kind', 'eq', '{kind}') | selectattr('alarm', 'eq', '{alarm}') | list "
                + "else 'None' if value_json.state == 'no_signal' else 'OFF'"
        );

    // An offline status has none of the fields.
    private void WriteProblem(string key, string name, string expression)
    {
        Begin("binary_sensor", key, name, topics.Status, $"'None' if value_json.status == 'offline' else {expression}");
        json.WriteString("device_class", "problem");
        json.WriteEndObject();
    }

    private void WriteSensor(string key, string name, string field, string unit, string? deviceClass, int decimals)
    {
        Begin("sensor", key, name, topics.Reading, $"value_json.{field}");
        if (deviceClass is not null)
        {
            json.WriteString("device_class", deviceClass);
        }

        json.WriteString("unit_of_measurement", unit);
        json.WriteString("state_class", "measurement");
        json.WriteNumber("suggested_display_precision", decimals);

        // Readings can stop while the status stays, as when the sampling hangs.
        json.WriteNumber("expire_after", (int)Math.Max(LeastExpirySeconds, 3 * Settings.Mqtt.ReadingIntervalSeconds));
        json.WriteEndObject();
    }

    private void Begin(string platform, string key, string name, string topic, string expression)
    {
        json.WriteStartObject(key);
        json.WriteString("platform", platform);
        json.WriteString("unique_id", $"{IdOf(Settings)}_{key}");
        json.WriteString("name", name);
        json.WriteString("state_topic", topic);
        json.WriteString("value_template", Template(expression));
    }
}
