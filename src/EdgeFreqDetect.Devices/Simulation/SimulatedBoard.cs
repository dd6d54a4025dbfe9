using System.Device.Spi;
using EdgeFreqDetect.Signals.Simulation;
using UnitsNet;

namespace EdgeFreqDetect.Devices.Simulation;

/// <summary>
/// Simulated chips on a simulated clock, for running the real drivers with no hardware. Not thread-safe.
/// </summary>
public sealed class SimulatedBoard
{
    private readonly IWaveform _waveform;
    private readonly SimulatedFaults _faults;
    private readonly bool _isPaced;

    /// <param name="waveform">What is wired to the ADC's inputs. An amplitude of 1 is half of its range.</param>
    /// <param name="faults">What goes wrong. By default, nothing.</param>
    /// <param name="isPaced">Whether the clock is held back to real time.</param>
    public SimulatedBoard(IWaveform waveform, SimulatedFaults? faults = null, bool isPaced = false)
    {
        _waveform = waveform ?? throw new ArgumentNullException(nameof(waveform));
        _faults = faults ?? new SimulatedFaults();
        _isPaced = isPaced;
    }

    /// <summary>What gives the clock its time of day, and its pace.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>The clock to give the driver. Its time passes only while the driver waits or uses the bus.</summary>
    public IClock Clock => OwnClock;

    private SimulatedClock OwnClock => field ??= new SimulatedClock(_faults, _isPaced, Time);

    /// <summary>A bus with an MCP3208 on it.</summary>
    public SpiDevice ConnectMcp3208(SpiConnectionSettings settings) =>
        new SimulatedMcp3208(settings, OwnClock, _waveform, _faults);

    /// <summary>A bus with an MCP3008 on it.</summary>
    public SpiDevice ConnectMcp3008(SpiConnectionSettings settings) =>
        new SimulatedMcp3008(settings, OwnClock, _waveform, _faults);

    /// <summary>A bus with an ADS131M08 on it, and that chip's data-ready pin.</summary>
    public (SpiDevice Spi, IDataReadyLine DataReady) ConnectAds131M08(SpiConnectionSettings settings, Frequency clockIn)
    {
        var chip = new SimulatedAds131M08(settings, OwnClock, _waveform, _faults, clockIn.Hertz);
        return (chip, chip);
    }
}
