using EdgeFreqDetect.Cli.Options;
using EdgeFreqDetect.Hub;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;

namespace EdgeFreqDetect.Cli.Commands;

/// <summary><c>edgefreq hub</c>: many nodes in one picture. Each option overrides its key in the configuration file.</summary>
internal sealed class HubCommand : Command
{
    private readonly Option<string?> _config = CheckedOption.Text("--config", "FILE", "The hub's configuration file.");
    private readonly Option<string?> _mqtt = CheckedOption.Text(
        "--mqtt",
        "mqtt[s]://HOST:PORT",
        "The nodes' broker. [default: a simulated fleet]"
    );
    private readonly Option<string?> _http = CheckedOption.Text(
        "--http",
        "HOST:PORT",
        $"Where to serve the page. [default: {HubSettings.DefaultAddress}]"
    );
    private readonly Option<string?> _allow = ServerOptions.Allowing();
    private readonly Option<string?> _dataDirectory = CheckedOption.Text(
        "--data-dir",
        "DIR",
        "Where the incidents are kept."
    );
    private readonly Option<string?> _area = CheckedOption.Text(
        "--area",
        "NAME",
        "Watch only the nodes of this area. [default: all]"
    );
    private readonly Option<string?> _store = CheckedOption.Text(
        "--store",
        "URL",
        "Also write the means to a database, by InfluxDB's line protocol."
    );
    private readonly Option<double?> _duration = CheckedOption.Number(
        "--duration",
        "SECONDS",
        "Stop after this long. [default: never]",
        "a positive number of seconds",
        value => value > 0
    );

    public HubCommand(Terminal terminal, TimeProvider time)
        : base("hub", "Watch many nodes, and tell the whole grid's incidents from local ones and islands.")
    {
        Array.ForEach<Option>([_config, _mqtt, _http, _allow, _dataDirectory, _area, _store, _duration], Add);
        SetAction(parsed =>
        {
            HubSettings settings = Read(parsed);
            using var stop = new StopSignals();
            new HubService(settings, terminal, time)
            {
                DurationSeconds = parsed.GetValue(_duration) ?? double.PositiveInfinity,
            }.Run(stop.Token);
        });
    }

    private HubSettings Read(ParseResult parsed)
    {
        string? path = parsed.GetValue(_config);
        HubSettings file = path is null ? new HubSettings() : HubConfigFile.Load(path);
        MqttSettings mqtt = NodeOptions.WithBroker(file.Mqtt, parsed.GetValue(_mqtt));
        string? area = parsed.GetValue(_area) ?? file.Area;
        if (area is not null && !Site.IsFitText(area))
        {
            throw new UsageException($"--area must be {Site.TextRule}.");
        }

        // A service whose file has not been edited yet must not look as if it watched something.
        if (mqtt.Address is null && (path ?? area) is not null)
        {
            throw new InputException(
                "a hub with a configuration or an area needs a broker; set mqtt.url or give --mqtt"
            );
        }

        return file with
        {
            Mqtt = mqtt,
            Area = area,
            Http = new ServerSettings
            {
                Address = ServerOptions.AddressOf(parsed, _http) ?? file.Http.Address,
                Allowed = ServerOptions.AllowedBy(parsed, _allow) ?? file.Http.Allowed,
            },
            Store = parsed.GetValue(_store) is { } url
                ? HubSettings.ParseStore(url) ?? throw new UsageException($"--store must be {HubSettings.StoreRule}.")
                : file.Store,
            DataDirectory = parsed.GetValue(_dataDirectory)
                ?? file.DataDirectory
                ?? (mqtt.Address is null ? null : NodeOptions.DefaultDataDirectory("hub")),
        };
    }
}
