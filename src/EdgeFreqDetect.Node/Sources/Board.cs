using System.Device.Spi;
using System.Runtime.Versioning;
using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Devices.Linux;
using EdgeFreqDetect.Devices.Simulation;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals.Simulation;
using Iot.Device.Adc;
using UnitsNet;

namespace EdgeFreqDetect.Node.Sources;

/// <summary>
/// An ADC driver wired to a real chip or a simulated one. Opening throws <see cref="IOException"/> with advice.
/// </summary>
public sealed record Board(AdcSource Source, IClock Clock, IReadOnlyList<ChannelSettings> Channels) : INodeSource
{
    private const double CommonClockHz = 8_192_000;
    private const double Ads131M08FullScaleVolts = 1.2;
    private const double Ads131M08FilterSamples = 1.5;
    private const int SamplesPerCycle = 48;

    // The MCP3208's rating at 2.7 V, which is below the MCP3008's. The ADS131M08 could go faster, but 30 bytes in 30 µs is ample.
    private const int McpSpiHz = 1_000_000;
    private const int Ads131M08SpiHz = 8_000_000;

    public ISampleSource Samples => Source;

    public (double Low, double High) RangeVolts => Source.RangeVolts;

    public string Fault => Source.Fault;

    // A simulation's time of day is the truth by definition.
    public double? TimeErrorSeconds =>
        OperatingSystem.IsLinux() && Clock is CrystalClock ? KernelTime.ErrorSeconds() : 0;

    public bool HasOwnTime => Clock is not CrystalClock;

    /// <summary>
    /// How long before the clock a simulated waveform starts. That makes up for the chip's filter, so that a
    /// scenario's times are those of the results.
    /// </summary>
    public double WaveformLeadSeconds { get; private init; }

    public static Board Simulated(NodeSettings settings, IWaveform waveform, bool isPaced)
    {
        IReadOnlyList<ChannelSettings> channels = ChannelsOf(settings, waveform.Channels);
        SpiConnectionSettings spi = SpiFor(settings.Adc, settings.Simulator.Chip);
        if (settings.Simulator.Chip != AdcSettings.Ads131M08)
        {
            var unfiltered = new SimulatedBoard(waveform, settings.Simulator.Faults, isPaced) { Time = settings.Time };
            SpiDevice bus =
                settings.Simulator.Chip == AdcSettings.Mcp3008
                    ? unfiltered.ConnectMcp3008(spi)
                    : unfiltered.ConnectMcp3208(spi);
            return WithMcp(settings.Simulator.Chip, settings, channels, bus, unfiltered.Clock);
        }

        double clockHz = settings.Adc.ClockHz ?? (UsualRateHz(settings) * Ads131M08.ClocksPerSample);
        double leadSeconds = Ads131M08FilterSamples * Ads131M08.ClocksPerSample / clockHz;
        var simulated = new SimulatedBoard(new Advanced(waveform, leadSeconds), settings.Simulator.Faults, isPaced)
        {
            Time = settings.Time,
        };
        (SpiDevice chip, IDataReadyLine dataReady) = simulated.ConnectAds131M08(spi, Frequency.FromHertz(clockHz));
        return WithAds131M08(settings, channels, chip, dataReady, simulated.Clock, clockHz) with
        {
            WaveformLeadSeconds = leadSeconds,
        };
    }

    /// <summary>What a simulated signal of 1 is at the ADC: half of the way from the middle of its range to the end.</summary>
    public static double SimulatedVoltsPerUnit(NodeSettings settings) =>
        settings.Simulator.Chip == AdcSettings.Ads131M08
            ? Ads131M08FullScaleVolts / 2
            : settings.Adc.ReferenceVolts / 4;

    public static Board Real(NodeSettings settings) =>
        OperatingSystem.IsLinux()
            ? OnLinux(settings)
            : throw new IOException($"the {settings.Adc.Source} source needs Linux");

    public DateTimeOffset UtcAt(double seconds) => Source.UtcAt(seconds);

    public DateTimeOffset SignalUtcAt(double seconds) => UtcAt(seconds - Source.FilterDelaySeconds);

    public void Dispose() => Source.Dispose();

    [SupportedOSPlatform("linux")]
    private static Board OnLinux(NodeSettings settings)
    {
        AdcSettings adc = settings.Adc;
        var clock = new CrystalClock();
        SpiBuses.Check(adc.SpiBus, adc.ChipSelect);
        IReadOnlyList<ChannelSettings> channels = ChannelsOf(settings, byDefault: 1);
        if (adc.Source != AdcSettings.Ads131M08)
        {
            return WithMcp(adc.Source, settings, channels, SpiDevice.Create(SpiFor(adc, adc.Source)), clock);
        }

        // The pin comes first: if a running service holds it, its chip is left alone.
        IDataReadyLine dataReady = clock.Restamp(
            new GpioEdgeLine(settings.GpioChip ?? GpioChips.FindHeaderChip(), adc.DataReadyPin)
        );
        return WithAds131M08(
            settings,
            channels,
            SpiDevice.Create(SpiFor(adc, adc.Source)),
            dataReady,
            clock,
            adc.ClockHz ?? CommonClockHz
        );
    }

    private static IReadOnlyList<ChannelSettings> ChannelsOf(NodeSettings settings, int byDefault) =>
        settings.Channels.Count > 0
            ? settings.Channels
            : [.. Enumerable.Range(0, byDefault).Select(input => new ChannelSettings($"input {input}", input))];

    // 48 samples a cycle, within what Linux and the chips can keep up.
    private static double UsualRateHz(NodeSettings settings) =>
        Math.Clamp(SamplesPerCycle * settings.Detector.NominalHz, 800, 4000);

    private static SpiConnectionSettings SpiFor(AdcSettings adc, string chip) =>
        new(adc.SpiBus, adc.ChipSelect)
        {
            Mode = chip == AdcSettings.Ads131M08 ? Ads131M08.Mode : SpiMode.Mode0,
            ClockFrequency = (int?)adc.SpiClockHz ?? (chip == AdcSettings.Ads131M08 ? Ads131M08SpiHz : McpSpiHz),
        };

    private static Board WithMcp(
        string chip,
        NodeSettings settings,
        IReadOnlyList<ChannelSettings> channels,
        SpiDevice spi,
        IClock clock
    )
    {
        int[] inputs = InputsOf(channels);
        var rate = Frequency.FromHertz(UsualRateHz(settings));
        var reference = ElectricPotential.FromVolts(settings.Adc.ReferenceVolts);
        Mcp3208Source source =
            chip == AdcSettings.Mcp3008
                ? Mcp3208Source.ForMcp3008(new Mcp3008(spi), clock, inputs, rate, reference)
                : new Mcp3208Source(new Mcp3208(spi), clock, inputs, rate, reference);
        return new Board(source, clock, channels);
    }

    private static Board WithAds131M08(
        NodeSettings settings,
        IReadOnlyList<ChannelSettings> channels,
        SpiDevice spi,
        IDataReadyLine dataReady,
        IClock clock,
        double clockHz
    ) =>
        new(
            new Ads131M08Source(
                new Ads131M08(spi, clock),
                dataReady,
                clock,
                InputsOf(channels),
                Frequency.FromHertz(clockHz),
                settings.Adc.HasCrystal
            ),
            clock,
            channels
        );

    // The configuration allows more inputs for another source, which --source may have overridden.
    private static int[] InputsOf(IReadOnlyList<ChannelSettings> channels) =>
        channels.All(channel => channel.Input < DetectorSettings.MaxChannels)
            ? [.. channels.Select(channel => channel.Input)]
            : throw new IOException("the ADC has only the inputs 0 to 7; check each channel's input");

    private sealed class Advanced(IWaveform waveform, double leadSeconds) : IWaveform
    {
        public int Channels => waveform.Channels;

        public double Sample(int channel, double seconds) => waveform.Sample(channel, seconds + leadSeconds);
    }
}
