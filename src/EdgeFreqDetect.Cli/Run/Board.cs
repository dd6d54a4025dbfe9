using System.Device.Gpio;
using System.Device.Spi;
using System.Runtime.Versioning;
using EdgeFreqDetect.Cli.Configuration;
using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Devices.Linux;
using EdgeFreqDetect.Devices.Simulation;
using EdgeFreqDetect.Reporting.Gpio;
using EdgeFreqDetect.Signals.Simulation;
using Iot.Device.Adc;
using UnitsNet;

namespace EdgeFreqDetect.Cli.Run;

/// <summary>An ADC driver wired to a real chip or a simulated one. Opening throws <see cref="IOException"/> with advice.</summary>
internal sealed record Board(AdcSource Source, IClock Clock, IReadOnlyList<ChannelSettings> Channels) : IDisposable
{
    private const double CommonClockHz = 8_192_000;
    private const int SamplesPerCycle = 48;

    // The MCP3208's rating at 2.7 V. The ADS131M08 could go faster, but 30 bytes in 30 µs is ample.
    private const int Mcp3208SpiHz = 1_000_000;
    private const int Ads131M08SpiHz = 8_000_000;

    public static Board Simulated(NodeSettings settings, IWaveform waveform, bool isPaced)
    {
        SimulatedFaults faults = settings.Simulator.Faults;
        var clock = new SimulatedClock(faults, isPaced);
        IReadOnlyList<ChannelSettings> channels = ChannelsOf(settings, waveform.Channels);
        SpiConnectionSettings spi = SpiFor(settings.Adc, settings.Simulator.Chip);
        if (settings.Simulator.Chip == AdcSettings.Mcp3208)
        {
            return WithMcp3208(settings, channels, new SimulatedMcp3208(spi, clock, waveform, faults), clock);
        }

        double clockHz = settings.Adc.ClockHz ?? (UsualRateHz(settings) * Ads131M08.ClocksPerSample);
        var chip = new SimulatedAds131M08(spi, clock, waveform, faults, clockHz);
        return WithAds131M08(settings, channels, chip, chip, clock, clockHz);
    }

    public static Board Real(NodeSettings settings) =>
        OperatingSystem.IsLinux() ? OnLinux(settings) : throw new IOException($"the {settings.Adc.Source} source needs Linux");

    public static void CheckSpi(AdcSettings adc) =>
        DeviceFile.Open($"/dev/spidev{adc.SpiBus}.{adc.ChipSelect}", group: "spi", whenMissing: "enable SPI with raspi-config, or dtparam=spi=on in config.txt, and reboot").Dispose();

    /// <summary>The board's own GPIO, unless this is a simulation that was not asked to use it or there are no pins to drive.</summary>
    public static GpioDriver OpenGpio(NodeSettings settings) => UsesRealGpio(settings)
        ? GpioChips.OpenDriver(settings.GpioChip ?? GpioChips.FindHeaderChip())
        : new SimulatedGpioDriver();

    public static bool UsesRealGpio(NodeSettings settings) => settings.OutputPins.Any() && (!settings.Adc.IsSimulated || settings.Simulator.UsesRealGpio);

    public static AlarmOutputs ClaimOutputs(NodeSettings settings, GpioDriver driver) => new(new GpioController(driver), settings.Outputs, settings.OutputPins);

    public void Dispose() => Source.Dispose();

    [SupportedOSPlatform("linux")]
    private static Board OnLinux(NodeSettings settings)
    {
        AdcSettings adc = settings.Adc;
        CheckSpi(adc);
        IReadOnlyList<ChannelSettings> channels = ChannelsOf(settings, byDefault: 1);
        if (adc.Source == AdcSettings.Mcp3208)
        {
            return WithMcp3208(settings, channels, SpiDevice.Create(SpiFor(adc, adc.Source)), new SystemClock());
        }

        // The pin comes first: if a running service holds it, its chip is left alone.
        var dataReady = new GpioEdgeLine(settings.GpioChip ?? GpioChips.FindHeaderChip(), adc.DataReadyPin);
        return WithAds131M08(settings, channels, SpiDevice.Create(SpiFor(adc, adc.Source)), dataReady, new SystemClock(), adc.ClockHz ?? CommonClockHz);
    }

    private static IReadOnlyList<ChannelSettings> ChannelsOf(NodeSettings settings, int byDefault) =>
        settings.Channels.Count > 0 ? settings.Channels : [.. Enumerable.Range(0, byDefault).Select(input => new ChannelSettings($"input {input}", input))];

    // 48 samples a cycle, within what Linux and the chips can keep up.
    private static double UsualRateHz(NodeSettings settings) => Math.Clamp(SamplesPerCycle * settings.Detector.NominalHz, 800, 4000);

    private static SpiConnectionSettings SpiFor(AdcSettings adc, string chip) => new(adc.SpiBus, adc.ChipSelect)
    {
        Mode = chip == AdcSettings.Mcp3208 ? SpiMode.Mode0 : Ads131M08.Mode,
        ClockFrequency = (int?)adc.SpiClockHz ?? (chip == AdcSettings.Mcp3208 ? Mcp3208SpiHz : Ads131M08SpiHz),
    };

    private static Board WithMcp3208(NodeSettings settings, IReadOnlyList<ChannelSettings> channels, SpiDevice spi, IClock clock) => new(
        new Mcp3208Source(new Mcp3208(spi), clock, InputsOf(channels), Frequency.FromHertz(UsualRateHz(settings)), ElectricPotential.FromVolts(settings.Adc.ReferenceVolts)),
        clock,
        channels);

    private static Board WithAds131M08(NodeSettings settings, IReadOnlyList<ChannelSettings> channels, SpiDevice spi, IDataReadyLine dataReady, IClock clock, double clockHz) => new(
        new Ads131M08Source(new Ads131M08(spi, clock), dataReady, clock, InputsOf(channels), Frequency.FromHertz(clockHz), settings.Adc.HasCrystal),
        clock,
        channels);

    private static int[] InputsOf(IReadOnlyList<ChannelSettings> channels) => [.. channels.Select(channel => channel.Input)];
}
