using System.Net;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Cli.Options;

/// <summary>The options of <c>run</c> that start a server. Each overrides the configuration.</summary>
internal sealed class ServerOptions
{
    private readonly Option<string?> _http = Listening("--http", "a read-only page, /metrics and /healthz");
    private readonly Option<string?> _pmu = Listening("--pmu", "synchrophasors by IEEE C37.118.2");
    private readonly Option<string?> _pmuUdp = Listening("--pmu-udp", "synchrophasors to clients that ask by UDP");
    private readonly Option<string?> _pmuSendTo = CheckedOption.Text(
        "--pmu-send-to",
        "LIST",
        "Send synchrophasors by UDP, unasked, to each HOST:PORT, with commas between. [default: off]"
    );
    private readonly Option<string?> _modbus = Listening("--modbus", "read-only Modbus TCP");
    private readonly Option<string?> _allow = Allowing();

    public ServerOptions(Command command) =>
        Array.ForEach([_http, _pmu, _pmuUdp, _pmuSendTo, _modbus, _allow], command.Add);

    public NodeSettings Apply(ParseResult parsed, NodeSettings settings)
    {
        IPNetwork[]? allowed = AllowedBy(parsed, _allow);
        ServerSettings Server(Option<string?> option, ServerSettings configured) =>
            new()
            {
                Address = AddressOf(parsed, option) ?? configured.Address,
                Allowed = allowed ?? configured.Allowed,
            };

        PmuSettings pmu = settings.Pmu with
        {
            Server = Server(_pmu, settings.Pmu.Server),
            UdpAddress = AddressOf(parsed, _pmuUdp) ?? settings.Pmu.UdpAddress,
            SendTo = ReceiversOf(parsed) ?? settings.Pmu.SendTo,
        };
        return settings with
        {
            Http = Server(_http, settings.Http),
            Pmu = pmu,
            Modbus = Server(_modbus, settings.Modbus),
        };
    }

    public static Option<string?> Allowing() =>
        CheckedOption.Text(
            "--allow",
            "LIST",
            "The addresses or networks that the servers answer, with commas between. [default: all]"
        );

    public static IPNetwork[]? AllowedBy(ParseResult parsed, Option<string?> option) =>
        parsed.GetValue(option) is { } list
            ? ServerSettings.ParseAllowed(list.Split(',', StringSplitOptions.TrimEntries))
                ?? throw new UsageException($"--allow must list {ServerSettings.AllowRule}, not '{list}'.")
            : null;

    public static IPEndPoint? AddressOf(ParseResult parsed, Option<string?> option) =>
        parsed.GetValue(option) is { } text
            ? ListenAddress.Parse(text)
                ?? throw new UsageException($"{option.Name} must be {ListenAddress.Rule}, not '{text}'.")
            : null;

    private static Option<string?> Listening(string name, string what) =>
        CheckedOption.Text(name, "HOST:PORT", $"Serve {what}. [default: off]");

    private IPEndPoint[]? ReceiversOf(ParseResult parsed) =>
        parsed.GetValue(_pmuSendTo) is { } list
            ? ListenAddress.ParseReceivers(list.Split(',', StringSplitOptions.TrimEntries))
                ?? throw new UsageException($"{_pmuSendTo.Name} must list {ListenAddress.ReceiversRule}, not '{list}'.")
            : null;
}
