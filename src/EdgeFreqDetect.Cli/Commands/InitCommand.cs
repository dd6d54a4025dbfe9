using EdgeFreqDetect.Cli.Options;
using EdgeFreqDetect.Node.Doctor;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;

namespace EdgeFreqDetect.Cli.Commands;

/// <summary><c>edgefreq init</c>: writes a node's first configuration, and has the doctor check it.</summary>
internal sealed class InitCommand : Command
{
    private const string ServiceDataDirectory = "/var/lib/edgefreq";

    private readonly Terminal _terminal;
    private readonly NodeOptions _node;
    private readonly Option<double?> _nominal = DetectorOptions.NominalOption("found from the signal");
    private readonly Option<double?> _input = Whole(
        "--adc-input",
        "The input with the voltage, from 0. [default: the one with the cleanest tone]",
        7
    );
    private readonly Option<double?> _chipSelect = Whole(
        "--chip-select",
        "The ADC's chip select on SPI bus 0. [default: 0]",
        9
    );
    private readonly Option<double?> _underPin = Whole(
        "--under-pin",
        "The GPIO for under-frequency. [default: none]",
        ConfigSchema.MaxPin
    );
    private readonly Option<double?> _overPin = Whole(
        "--over-pin",
        "The GPIO for over-frequency. [default: none]",
        ConfigSchema.MaxPin
    );
    private readonly Option<string?> _http = CheckedOption.Text(
        "--http",
        "HOST:PORT",
        "Where the node is to serve its page. [default: off]"
    );

    public InitCommand(Terminal terminal, TimeProvider time)
        : base(
            "init",
            $"Write a first configuration for --source, and check it. It goes to --config, by default {ConfigFile.InstalledPath} where the package is installed, or else ./edgefreq.toml."
        )
    {
        _terminal = terminal;
        _node = new NodeOptions(this, time);
        Array.ForEach<Option>([_nominal, _input, _chipSelect, _underPin, _overPin, _http], Add);
        SetAction(Run);
    }

    private static Option<double?> Whole(string name, string description, int max) =>
        CheckedOption.Number(name, "N", description, $"a whole number from 0 to {max}", value =>
            double.IsInteger(value) && value >= 0 && value <= max
        );

    private int Run(ParseResult parsed)
    {
        if (parsed.GetValue<string?>("--source") is null)
        {
            throw new UsageException($"init needs --source, which is one of {string.Join(", ", AdcSettings.Sources)}.");
        }

        bool isInstalled = Directory.Exists(Path.GetDirectoryName(ConfigFile.InstalledPath));
        string path = _node.ConfigPath(parsed) ?? (isInstalled ? ConfigFile.InstalledPath : "edgefreq.toml");
        using var setUp = new FirstSetUp(Read(parsed, isForService: path == ConfigFile.InstalledPath), _terminal);
        setUp.Write(path, parsed.GetValue(_nominal));
        return DoctorCommand.Examine(_node.Read(parsed, path), path, _terminal, setUp.Pipe);
    }

    private NodeSettings Read(ParseResult parsed, bool isForService)
    {
        NodeSettings node = _node.Read(parsed, configPath: null);
        return node with
        {
            // Defaults that depend on the machine or the user are not written down.
            DeviceId = parsed.GetValue<string?>("--device-id"),
            DataDirectory =
                parsed.GetValue<string?>("--data-dir") is { } directory ? Path.GetFullPath(directory)
                : isForService ? ServiceDataDirectory
                : null,
            Adc = node.Adc with { ChipSelect = (int?)parsed.GetValue(_chipSelect) ?? 0 },
            Channels = parsed.GetValue(_input) is { } input ? [new ChannelSettings("L1", (int)input)] : [],
            Outputs = new OutputSettings
            {
                UnderPin = (int?)parsed.GetValue(_underPin),
                OverPin = (int?)parsed.GetValue(_overPin),
            },
            Http = new ServerSettings { Address = ServerOptions.AddressOf(parsed, _http) },
        };
    }
}
