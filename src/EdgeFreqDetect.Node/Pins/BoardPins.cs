using System.Device.Gpio;
using EdgeFreqDetect.Devices.Linux;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Pins;

/// <summary>The GPIO behind a node's alarm and heartbeat pins.</summary>
public static class BoardPins
{
    /// <summary>
    /// The board's own GPIO, unless this is a simulation that was not asked to use it or there are no pins to drive.
    /// </summary>
    public static GpioDriver OpenGpio(NodeSettings settings) =>
        UsesRealGpio(settings)
            ? GpioChips.OpenDriver(settings.GpioChip ?? GpioChips.FindHeaderChip())
            : new SimulatedGpioDriver();

    public static bool UsesRealGpio(NodeSettings settings) =>
        settings.OutputPins.Any() && (!settings.Adc.IsSimulated || settings.Simulator.UsesRealGpio);

    public static AlarmOutputs ClaimOutputs(NodeSettings settings, GpioDriver driver) =>
        new(new GpioController(driver), settings.Outputs, settings.OutputPins);
}
