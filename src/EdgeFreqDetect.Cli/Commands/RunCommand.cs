using EdgeFreqDetect.Bench.Scenarios;
using EdgeFreqDetect.Bench.Simulation;
using EdgeFreqDetect.Cli.Options;
using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Node.Pins;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Node.Storage;
using EdgeFreqDetect.Protocols.Http;
using EdgeFreqDetect.Protocols.Modbus;
using EdgeFreqDetect.Protocols.Mqtt;
using EdgeFreqDetect.Protocols.Pmu;
using EdgeFreqDetect.Replay;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Cli.Commands;

/// <summary><c>edgefreq run</c>: the detector in real time, on an ADC, a stream or the simulator.</summary>
internal sealed class RunCommand : Command
{
    private readonly Terminal _terminal;
    private readonly NodeOptions _node;
    private readonly DetectorOptions _detector;
    private readonly Option<string?> _input = CheckedOption.Text(
        "--input",
        "FILE",
        "A recording to play through the simulated ADC."
    );
    private readonly ServerOptions _servers;
    private readonly Option<bool> _fast = new("--fast")
    {
        Description = "Simulate as fast as possible, not in real time.",
    };

    private readonly Option<string?> _scenario = CheckedOption.Text(
        "--scenario",
        "NAME|FILE",
        $"What the simulated grid does: {ScenarioFile.Choices}. [default: demo]"
    );

    private readonly Option<double?> _duration = CheckedOption.Number(
        "--duration",
        "SECONDS",
        "Stop after this long. [default: at the end of a simulation, else never]",
        "a positive number of seconds",
        value => value > 0
    );

    public RunCommand(Terminal terminal, TimeProvider time)
        : base("run", "Watch a grid in real time.")
    {
        _terminal = terminal;
        _node = new NodeOptions(this, time);
        _servers = new ServerOptions(this);
        Add(_scenario);
        Add(_input);
        Add(_duration);
        Add(_fast);
        _detector = new DetectorOptions(this);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        NodeSettings settings = _servers.Apply(parsed, _node.Read(parsed, _node.ConfigPath(parsed)));
        RefuseMisplacedOptions(parsed, settings);
        using UserRecording? recording = parsed.GetValue(_input) is { } path
            ? new UserRecording(path, _terminal)
            : null;
        var resolver = new Resolver { Options = _detector.Read(parsed), File = settings.Stated };
        Scenario scenario = parsed.GetValue(_scenario) is { } name
            ? new ScenarioFile(_terminal, resolver.GivenNominalHz).Find(name)
            : BuiltInScenarios.Demo;
        double? playedHz = recording?.Settle(channelList: null, resolver.GivenNominalHz).Choice.NominalHz
            ?? scenario.NominalHz;
        settings = settings with
        {
            Detector = resolver.Resolve(new Stated { NominalHz = playedHz }, _terminal).Detector,
            LearnsClock = settings.LearnsClock && !resolver.Options.Values.ContainsKey(DetectorKeys.ClockCorrection),
        };
        Broker? broker = BrokerLogin.Load(settings.Mqtt, settings.Time);

        SimulatedInput? simulated =
            !settings.Adc.IsSimulated ? null
            : recording is not null ? SimulatedInput.Of(recording)
            : SimulatedInput.Of(scenario, settings.Detector.NominalHz);
        if (simulated is not null && settings.Channels.Count == 0)
        {
            bool needsUnits = recording is null && settings.Pmu.IsOn;
            settings = settings with
            {
                Channels = needsUnits ? SimulatedInput.InPrimaryUnits(scenario, settings) : simulated.Channels,
            };
        }

        if (settings.Channels.Count > 0 && settings.Channels.All(channel => channel.IsCurrent))
        {
            _terminal.Say(Advice.CurrentsOnly);
        }

        double? seconds = parsed.GetValue(_duration) ?? simulated?.Seconds;
        string title = simulated?.Title ?? $"Node {settings.DeviceId}: {SourceKinds.Describe(settings)}";

        settings = ClaimDirectories(settings);
        bool isFast = parsed.GetValue(_fast);
        using var stop = new StopSignals();
        using INodeSource source = simulated is null
            ? SourceKinds.OpenReal(settings, _terminal, stop.Token)
            : Board.Simulated(settings, simulated.Waveform, isPaced: !isFast);
        new GridNode(settings, source, _terminal)
        {
            Outputs =
            [
                ClockStore.Create,
                EventCapturer.Create,
                HistoryOutput.Create,
                PageOutput.Create,
                PmuOutput.Create,
                ModbusOutput.Create,
                MqttOutput.To(broker),
            ],
            CreateWriter = fitted => _detector.CreateWriter(parsed, _terminal.Output, title, fitted, seconds),
            OpenGpio = () => BoardPins.OpenGpio(settings),
            DurationSeconds = seconds ?? double.PositiveInfinity,
            IsUnpaced = isFast,
        }.Run(stop.Token);
    }

    private NodeSettings ClaimDirectories(NodeSettings settings)
    {
        NodeSettings claimed = DataDirectories.Claim(settings);
        if (claimed.DataDirectory != settings.DataDirectory)
        {
            _terminal.Say($"using {claimed.DataDirectory}, so that simulated and measured data do not mix");
        }

        return claimed;
    }

    private void RefuseMisplacedOptions(ParseResult parsed, NodeSettings settings)
    {
        Option[] given =
        [
            .. ((Option[])[_scenario, _input, _fast]).Where(option => parsed.GetResult(option) is { Implicit: false }),
        ];
        if (!settings.Adc.IsSimulated && given.Length > 0)
        {
            throw new UsageException(
                settings.Adc.IsOnSpi
                    ? $"{given[0].Name} is for the simulator; to simulate this ADC, give --source simulator --chip {settings.Adc.Source}."
                    : $"{given[0].Name} is for the simulator, not for --source {settings.Adc.Source}."
            );
        }

        if (given.Contains(_scenario) && given.Contains(_input))
        {
            throw new UsageException("--scenario and --input cannot both be played.");
        }
    }
}
