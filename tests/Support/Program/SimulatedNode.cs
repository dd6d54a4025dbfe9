using System.Device.Gpio;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Node.Pins;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Node.Storage;
using EdgeFreqDetect.Results;
using EdgeFreqDetect.Results.Messages;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>A whole node in this process, from a configuration's text, with its pins and results in view.</summary>
internal sealed class SimulatedNode(string configuration) : IResultWriter
{
    public const int UnderPin = 17;
    public const int OverPin = 27;
    public const int HeartbeatPin = 22;
    public const string ThreePins = "[gpio]\nunder_pin = 17\nover_pin = 27\nheartbeat_pin = 22\n";

    public Scenario Scenario { get; init; } = BuiltInScenarios.Demo;

    public bool IsPaced { get; init; }

    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>Takes the place of the simulated board. The scenario then only says how long the node runs.</summary>
    public Func<NodeSettings, INodeSource> OpenSource { get; init; }

    /// <summary>The outputs besides the node's own.</summary>
    public Func<NodeSettings, OutputFactory[]> Protocols { get; init; } = _ => [];

    /// <summary>Called on the console's thread for each reading.</summary>
    public Action<Reading> OnReading { get; set; }

    /// <summary>Called on the sampling thread for each write to a pin.</summary>
    public Action<int, PinValue> OnPin { get; set; }

    public List<Reading> Readings { get; } = [];

    public List<EventReport> Events { get; } = [];

    public List<(int Pin, PinValue Level, double Seconds)> Writes { get; } = [];

    public NodeContext Context { get; private set; }

    /// <summary>The time of day at which the scenario starts.</summary>
    public DateTimeOffset StartUtc { get; private set; }

    public string Log { get; private set; }

    public RunSummary Summary { get; private set; }

    public SimulatedNode Run(CancellationToken? stop = null)
    {
        using var folder = new ScratchFolder();
        NodeSettings settings = ConfigFile.Load(folder.Write("node.toml", configuration));
        settings = settings with
        {
            DeviceId = "bench",
            Time = Time,
            DataDirectory = settings.DataDirectory ?? folder.PathOf("data"),
        };
        using Board board = Board.Simulated(
            OpenSource is null ? settings : new NodeSettings(),
            new ScenarioWaveform(Scenario, settings.Detector.NominalHz),
            IsPaced
        );
        StartUtc = board.Clock.UtcNow.AddSeconds(-board.WaveformLeadSeconds);
        var gpio = new SimulatedGpioDriver();
        gpio.Written += (pin, level) =>
        {
            Writes.Add((pin, level, board.Clock.Nanoseconds * 1e-9));
            OnPin?.Invoke(pin, level);
        };
        using var log = new StringWriter();
        using INodeSource other = OpenSource?.Invoke(settings);
        new GridNode(settings, other ?? board, new Terminal(TextWriter.Null, log))
        {
            CreateWriter = _ => this,
            OpenGpio = () => gpio,
            Outputs = [ClockStore.Create, EventCapturer.Create, .. Protocols(settings), Watch],
            DurationSeconds = Scenario.DurationSeconds,
            IsUnpaced = !IsPaced,
        }.Run(stop ?? TestContext.Current.CancellationToken);
        Log = log.ToString();
        return this;
    }

    public double[] RisesOf(int pin) =>
        [.. Writes.Where(write => write.Pin == pin && write.Level == PinValue.High).Select(write => write.Seconds)];

    public void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        Readings.Add(reading);
        OnReading?.Invoke(reading);
    }

    public void WriteEvent(in EventReport report) => Events.Add(report);

    public void WriteSummary(RunSummary summary) => Summary = summary;

    private NodeOutput Watch(NodeContext node)
    {
        Context = node;
        return null;
    }
}
