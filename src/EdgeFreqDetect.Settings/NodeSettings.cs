using EdgeFreqDetect.Devices.Simulation;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Settings;

/// <summary>Everything that a configuration file can say, with the defaults that hold without one.</summary>
public sealed record NodeSettings
{
    public const int DefaultCaptureMegabytes = 100;

    /// <summary>A year takes 76.</summary>
    public const int DefaultHistoryMegabytes = 100;
    public const long BytesPerMegabyte = 1_000_000;

    /// <summary>Every clock that the node reads, and its timeouts. Only the pace of a real ADC is the hardware's own.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    public string? DeviceId { get; init; }

    public Site Site { get; init; } = new();

    public string? DataDirectory { get; init; }

    /// <summary>0 for no captures.</summary>
    public long CaptureQuotaBytes { get; init; } = DefaultCaptureMegabytes * BytesPerMegabyte;

    /// <summary>0 for no history.</summary>
    public long HistoryQuotaBytes { get; init; } = DefaultHistoryMegabytes * BytesPerMegabyte;

    public ServerSettings Http { get; init; } = new();

    /// <summary>What the file itself says of the detector and the stages, without the defaults.</summary>
    public Stated Stated { get; init; } = new();

    public DetectorSettings Detector { get; init; } = new();

    /// <summary>Whether the clock correction is learnt from the time of day, in place of a fixed one.</summary>
    public bool LearnsClock { get; init; }

    /// <summary>Where events go while the data directory cannot be written. Null for nowhere.</summary>
    public string? SpareDirectory { get; init; }

    public AdcSettings Adc { get; init; } = new();

    /// <summary>Empty for the default: input 0 of a real ADC, or all of a simulation's signals.</summary>
    public IReadOnlyList<ChannelSettings> Channels { get; init; } = [];

    /// <summary>Null to find the chip of the 40-pin header.</summary>
    public int? GpioChip { get; init; }

    public OutputSettings Outputs { get; init; } = new();

    public IReadOnlyList<StageSettings> Stages { get; init; } = [];

    public SampledValueSettings SampledValues { get; init; } = new();

    public MqttSettings Mqtt { get; init; } = new();

    public PmuSettings Pmu { get; init; } = new();

    public ServerSettings Modbus { get; init; } = new();

    public SimulatorSettings Simulator { get; init; } = new();

    public IEnumerable<int> OutputPins =>
        Stages
            .Select(stage => stage.Pin)
            .Concat([Outputs.UnderPin, Outputs.OverPin, Outputs.HeartbeatPin])
            .OfType<int>();
}

public sealed record AdcSettings
{
    public const string Simulator = "simulator";
    public const string Mcp3008 = "mcp3008";
    public const string Mcp3208 = "mcp3208";
    public const string Ads131M08 = "ads131m08";
    public const string SampledValues = "sampled-values";
    public const string SoundCard = "sound-card";
    public const string StandardInput = "stdin";

    public static IReadOnlyList<string> Chips { get; } = [Ads131M08, Mcp3208, Mcp3008];

    public static IReadOnlyList<string> Sources { get; } =
    [Simulator, .. Chips, SoundCard, SampledValues, StandardInput];

    public string Source { get; init; } = Simulator;

    public int SpiBus { get; init; }

    public int ChipSelect { get; init; }

    /// <summary>Null for the chip's usual speed.</summary>
    public double? SpiClockHz { get; init; }

    /// <summary>The ADS131M08's CLKIN. Null for 8.192 MHz, or in the simulator for 48 samples a cycle.</summary>
    public double? ClockHz { get; init; }

    public bool HasCrystal { get; init; } = true;

    public int DataReadyPin { get; init; } = 25;

    /// <summary>The VREF of an MCP3208 or MCP3008.</summary>
    public double ReferenceVolts { get; init; } = 3.3;

    /// <summary>ALSA's name for the sound card.</summary>
    public string Card { get; init; } = "default";

    public bool IsSimulated => Source == Simulator;

    /// <summary>What messages call it.</summary>
    public string Noun =>
        IsOnSpi || IsSimulated ? "the ADC"
        : Source == SoundCard ? "the sound card"
        : "the stream";

    /// <summary>Whether it is a real chip. Those must be read on time, where the other sources have buffers.</summary>
    public bool IsOnSpi => Source is Ads131M08 or Mcp3208 or Mcp3008;
}

/// <param name="Name">Any text.</param>
/// <param name="Input">The ADC input, from 0.</param>
/// <param name="IsCurrent">Whether it measures amperes rather than volts.</param>
/// <param name="Scale">The primary volts or amperes that give 1 V at the ADC or one count of a stream, if known.</param>
/// <param name="Rated">The expected RMS value, if known.</param>
/// <param name="PhaseCorrectionDegrees">What is added to its phasor's angle, for the lag of its transformer and filter.</param>
public sealed record ChannelSettings(
    string Name,
    int Input,
    bool IsCurrent = false,
    double? Scale = null,
    double? Rated = null,
    double PhaseCorrectionDegrees = 0
)
{
    /// <summary>Whether its samples are a sender's raw numbers, whose worth nobody has stated.</summary>
    public bool IsInCounts { get; init; }

    /// <summary>Of a sample times its scale.</summary>
    public string Unit =>
        IsInCounts ? "counts"
        : Scale is null ? "V at ADC"
        : IsCurrent ? "A"
        : "V";
}

public sealed record SampledValueSettings
{
    public string? Interface { get; init; }

    public SampledValueOptions Choice { get; init; } = new();

    /// <summary>Null to find it. A stream that is not at 80 samples a cycle is then resampled.</summary>
    public double? RateHz { get; init; }

    /// <summary>Whether the user says that the stream is not 9-2LE.</summary>
    public bool HasOtherLayout { get; init; }
}

public sealed record MqttSettings
{
    public const string PasswordVariable = "EDGEFREQ_MQTT_PASSWORD";

    public BrokerAddress? Address { get; init; }

    public string? Username { get; init; }

    public string? PasswordFile { get; init; }

    public string? CaFile { get; init; }

    public bool UsesVersion311 { get; init; }

    public double ReadingIntervalSeconds { get; init; } = 1;

    /// <summary>Whether the 0.1 s means are published, for a hub.</summary>
    public bool SendsMeans { get; init; } = true;

    /// <summary>Whether the node describes itself to Home Assistant.</summary>
    public bool ServesHomeAssistant { get; init; }
}

public sealed record SimulatorSettings
{
    public string Chip { get; init; } = AdcSettings.Ads131M08;

    public SimulatedFaults Faults { get; init; } = new();

    /// <summary>Whether an option has put the simulator in place of the real source that the configuration names.</summary>
    public bool StandsIn { get; init; }

    /// <summary>Whether a simulation drives the board's own pins, to test the wiring behind them.</summary>
    public bool UsesRealGpio { get; init; }

    /// <summary>Whether synchrophasors and Modbus pass simulated and test data off as measured, to test what takes them.</summary>
    public bool SendsUnflagged { get; init; }
}
