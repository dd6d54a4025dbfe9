using EdgeFreqDetect.Devices.Simulation;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Settings.Files;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Settings.Configuration;

/// <summary>The keys of the configuration file, and the values that each takes.</summary>
public static class ConfigSchema
{
    public const int MaxPin = 53;

    private const int Version = 1;

    // A frame of Sampled Values holds this many channels. Each source checks its own limit when it opens.
    private const int MaxInput = 180;

    /// <summary>
    /// Limits are held to the file's own nominal frequency, or else to the one given. Inputs are held to the source
    /// that is given, or else to the file's.
    /// </summary>
    public static NodeSettings Read(ConfigSection root, string directory, double? nominalHz, string? givenSource = null)
    {
        root.CheckVersion(Version);
        string? deviceId = CommonSchema.ReadDeviceId(root);
        ConfigSection adc = root.Section("adc"),
            gpio = root.Section("gpio");
        AdcSettings source = ReadAdc(adc);
        AdcSettings used = source with { Source = givenSource ?? source.Source };
        List<ChannelSettings> channels = ReadChannels(root, isOnChip: used.IsOnSpi || used.IsSimulated);
        bool learnsClock = adc.TakeWord(DetectorKeys.ClockCorrection.ConfigKey, "auto");
        Stated detector = DetectorSchema.Read(root.Section("detector"), adc, channels, nominalHz);
        List<StageSettings> stages = StageSchema.Read(root, detector.NominalHz ?? nominalHz);
        var settings = new NodeSettings
        {
            DeviceId = deviceId,
            Site = CommonSchema.ReadSite(root.Section("site")),
            DataDirectory = CommonSchema.ReadPath(root, "data_dir", directory),
            CaptureQuotaBytes =
                (root.Section("captures").Whole("quota_mb", 0, 1_000_000) ?? NodeSettings.DefaultCaptureMegabytes)
                * NodeSettings.BytesPerMegabyte,
            HistoryQuotaBytes =
                (root.Section("history").Whole("quota_mb", 0, 1_000_000) ?? NodeSettings.DefaultHistoryMegabytes)
                * NodeSettings.BytesPerMegabyte,
            Http = ServerSchema.Read(root.Section("http")),
            Pmu = ServerSchema.ReadPmu(root.Section("pmu")),
            Modbus = ServerSchema.Read(root.Section("modbus")),
            Stated = detector with { Stages = stages.Count > 0 ? stages : null },
            Detector = Resolver.DetectorOf(detector),
            LearnsClock = learnsClock,
            Adc = source,
            Channels = channels,
            GpioChip = gpio.Whole("chip", 0, 9999),
            Outputs = ReadOutputs(gpio),
            Stages = stages,
            SampledValues = ReadSampledValues(root.Section("sampled_values")),
            Mqtt = ReadMqtt(root.Section("mqtt"), directory),
            Simulator = ReadSimulator(root.Section("simulator")),
        };
        root.RefuseUnknownKeys();
        return settings;
    }

    private static AdcSettings ReadAdc(ConfigSection adc)
    {
        var defaults = new AdcSettings();
        return new AdcSettings
        {
            Source = adc.Choice("source", [.. AdcSettings.Sources]) ?? defaults.Source,
            SpiBus = adc.Whole("spi_bus", 0, 99) ?? defaults.SpiBus,
            ChipSelect = adc.Whole("chip_select", 0, 9) ?? defaults.ChipSelect,
            SpiClockHz = adc.Measure("spi_clock", Quantity.Hertz, 100e3, 25e6),
            ClockHz = adc.Measure("clock", Quantity.Hertz, 1e6, 8.4e6),
            HasCrystal = adc.Flag("crystal") ?? defaults.HasCrystal,
            DataReadyPin = adc.Whole("data_ready_pin", 0, MaxPin) ?? defaults.DataReadyPin,
            ReferenceVolts = adc.Measure("reference", Quantity.Volts, 0.25, 5.5) ?? defaults.ReferenceVolts,
            Card = adc.Text("card") ?? defaults.Card,
        };
    }

    private static List<ChannelSettings> ReadChannels(ConfigSection root, bool isOnChip)
    {
        List<ChannelSettings> channels = [];
        foreach (ConfigSection channel in root.Sections("channel"))
        {
            int input = channel.Whole("input", 0, isOnChip ? DetectorSettings.MaxChannels - 1 : MaxInput)
                ?? channels.Count;
            if (channels.Count == DetectorSettings.MaxChannels || channels.Any(other => other.Input == input))
            {
                throw channel.Wrong(
                    "input",
                    $"is {input}, but there are at most 8 channels, and each input can serve only one channel"
                );
            }

            bool isCurrent = channel.Choice("kind", "voltage", "current") == "current";
            Quantity unit = isCurrent ? Quantity.Amperes : Quantity.Volts;
            channels.Add(
                new ChannelSettings(
                    channel.Text("name") ?? $"input {input}",
                    input,
                    isCurrent,
                    channel.Measure("scale", unit, 1e-6, 1e8),
                    channel.Measure("rated", unit, 1e-6, 1e8),
                    channel.Measure("phase_correction", Quantity.Degrees, -180, 180) ?? 0
                )
            );
        }

        return channels;
    }

    private static OutputSettings ReadOutputs(ConfigSection gpio) =>
        new()
        {
            UnderPin = gpio.Whole("under_pin", 0, MaxPin),
            OverPin = gpio.Whole("over_pin", 0, MaxPin),
            HeartbeatPin = gpio.Whole("heartbeat_pin", 0, MaxPin),
            IsActiveLow = gpio.Choice("active", "high", "low") == "low",
            MinPulseSeconds = gpio.Measure("min_pulse", Quantity.Seconds, 0, 3600)
                ?? new OutputSettings().MinPulseSeconds,
        };

    private static SampledValueSettings ReadSampledValues(ConfigSection section) =>
        new()
        {
            Interface = section.Text("interface"),
            Choice = new SampledValueOptions
            {
                Stream = section.Text("stream"),
                AcceptsTest = section.Flag("accept_test") ?? false,
            },
            RateHz = section.Measure("rate", Quantity.Hertz, 400, 65_536),
            HasOtherLayout = section.Choice("layout", "auto", "other") == "other",
        };

    private static MqttSettings ReadMqtt(ConfigSection mqtt, string directory) =>
        CommonSchema.ReadBroker(mqtt, directory) with
        {
            ReadingIntervalSeconds = mqtt.Measure("reading_interval", Quantity.Seconds, 0, 86_400)
                ?? new MqttSettings().ReadingIntervalSeconds,
            SendsMeans = mqtt.Flag("means") ?? new MqttSettings().SendsMeans,
            ServesHomeAssistant = mqtt.Flag("home_assistant") ?? false,
        };

    private static SimulatorSettings ReadSimulator(ConfigSection simulator) =>
        new()
        {
            Chip = simulator.Choice("chip", [.. AdcSettings.Chips]) ?? AdcSettings.Ads131M08,
            UsesRealGpio = simulator.Flag("real_gpio") ?? false,
            SendsUnflagged = simulator.Flag("send_unflagged") ?? false,
            Faults = new SimulatedFaults
            {
                JitterSeconds = simulator.Measure("jitter", Quantity.Seconds, 0, 0.01) ?? 0,
                StallSeconds = simulator.Measure("stall", Quantity.Seconds, 0, 0.9) ?? 0,
                LostFrameShare = simulator.Measure("lost_frames", Quantity.Percent, 0, 100) / 100 ?? 0,
                ClockErrorPpm = simulator.Measure("clock_error", Quantity.Ppm, -500_000, 500_000) ?? 0,
                SpiClockShare = simulator.Measure("spi_speed", Quantity.Percent, 1, 100) / 100 ?? 1,
                Unplugged = simulator.Period("unplugged"),
                Stuck = simulator.Period("stuck"),
            },
        };
}
