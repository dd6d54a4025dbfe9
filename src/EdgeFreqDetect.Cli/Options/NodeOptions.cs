using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;

namespace EdgeFreqDetect.Cli.Options;

/// <summary>The options that describe a node. Each overrides its key in the configuration file.</summary>
internal sealed class NodeOptions
{
    private readonly TimeProvider _time;
    private readonly Option<string?> _config = CheckedOption.Text("--config", "FILE", "The configuration file.");
    private readonly Option<string?> _mqtt = CheckedOption.Text(
        "--mqtt",
        "mqtt[s]://HOST:PORT",
        "The broker to publish to."
    );
    private readonly Option<string?> _deviceId = CheckedOption.Text(
        "--device-id",
        "ID",
        "The node's name in MQTT topics. [default: the host name]"
    );
    private readonly Option<string?> _dataDirectory = CheckedOption.Text(
        "--data-dir",
        "DIR",
        "Where the event journal, captures and history are kept."
    );

    private readonly Option<string?> _source = CheckedOption.Choice(
        "--source",
        "Where the samples come from. [default: simulator]",
        [.. AdcSettings.Sources]
    );

    private readonly Option<string?> _chip = CheckedOption.Choice(
        "--chip",
        "The ADC that the simulator plays. [default: ads131m08]",
        [.. AdcSettings.Chips]
    );

    private readonly Option<string?> _card = CheckedOption.Text(
        "--card",
        "NAME",
        "The sound card, as 'arecord -L' names it. [default: default]"
    );

    private readonly Option<string?> _interface = CheckedOption.Text(
        "--interface",
        "NAME",
        "The network interface that Sampled Values come in on."
    );

    public NodeOptions(Command command, TimeProvider time)
    {
        _time = time;
        Array.ForEach([_config, _source, _chip, _card, _interface, _mqtt, _deviceId, _dataDirectory], command.Add);
        StreamOptions.AddTo(command);
    }

    public string? ConfigPath(ParseResult parsed) => parsed.GetValue(_config);

    /// <summary>The checked settings. No device has been touched yet.</summary>
    public NodeSettings Read(ParseResult parsed, string? configPath)
    {
        NodeSettings file = configPath is null
            ? new NodeSettings()
            : ConfigFile.Load(configPath, parsed.GetValue(_source));
        string deviceId = parsed.GetValue(_deviceId) ?? file.DeviceId ?? HostName();
        NodeSettings settings = file with
        {
            Time = _time,
            DeviceId = Names.IsPlain(deviceId)
                ? deviceId
                : throw new UsageException($"--device-id must be {Names.PlainNameRule}, not '{deviceId}'."),
            Adc = file.Adc with
            {
                Source = parsed.GetValue(_source) ?? file.Adc.Source,
                Card = parsed.GetValue(_card) ?? file.Adc.Card,
            },
            Simulator = file.Simulator with
            {
                Chip = parsed.GetValue(_chip) ?? file.Simulator.Chip,
                StandsIn = parsed.GetValue(_source) == AdcSettings.Simulator && !file.Adc.IsSimulated,
            },
            SampledValues = file.SampledValues with
            {
                Interface = parsed.GetValue(_interface) ?? file.SampledValues.Interface,
                Choice = StreamOptions.Read(parsed, file.SampledValues.Choice),
            },
            Mqtt = WithBroker(file.Mqtt, parsed.GetValue(_mqtt)),
        };
        PinPlan.Check(settings);
        if (parsed.GetValue(_interface) is not null && settings.Adc.Source != AdcSettings.SampledValues)
        {
            throw new UsageException($"--interface is for --source {AdcSettings.SampledValues}.");
        }

        if (parsed.GetValue(_card) is not null && settings.Adc.Source != AdcSettings.SoundCard)
        {
            throw new UsageException($"--card is for --source {AdcSettings.SoundCard}.");
        }

        // A simulation that tells no one needs no memory of itself.
        bool needsJournal = settings.Mqtt.Address is not null || !settings.Adc.IsSimulated;
        return settings with
        {
            // systemd keeps this directory in memory, across restarts of the service.
            SpareDirectory = Environment.GetEnvironmentVariable("RUNTIME_DIRECTORY") is { Length: > 0 } runtime
                ? runtime
                : null,
            DataDirectory = parsed.GetValue(_dataDirectory)
                ?? file.DataDirectory
                ?? (needsJournal ? DefaultDataDirectory(deviceId) : null),
        };
    }

    public static MqttSettings WithBroker(MqttSettings configured, string? url) =>
        url is null
            ? configured
            : configured with
            {
                Address = BrokerAddress.Parse(url) ?? throw new UsageException($"--mqtt must be {BrokerAddress.Rule}."),
            };

    // systemd names the service's own directory.
    public static string DefaultDataDirectory(string deviceId) =>
        Environment.GetEnvironmentVariable("STATE_DIRECTORY")
        ?? Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "edgefreq",
            deviceId
        );

    private static string HostName() => Names.IsPlain(Environment.MachineName) ? Environment.MachineName : "node";
}
