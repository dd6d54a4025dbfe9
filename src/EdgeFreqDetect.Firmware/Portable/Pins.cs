using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Firmware;

/// <summary>The board's outputs. Each may be null for none.</summary>
internal sealed class Pins
{
    // The heartbeat and the watchdog's input change this often.
    private const int BeatMilliseconds = 500;

    private readonly AlarmPin _under;
    private readonly AlarmPin _over;
    private readonly AlarmPin _heartbeat;
    private readonly AlarmPin _watchdog;

    public Pins(
        FirmwareSettings settings,
        IOutputPin? under,
        IOutputPin? over,
        IOutputPin? heartbeat,
        IOutputPin? watchdog
    )
    {
        _under = new AlarmPin(under, settings.IsActiveLow, settings.MinPulseMilliseconds);
        _over = new AlarmPin(over, settings.IsActiveLow, settings.MinPulseMilliseconds);
        _heartbeat = new AlarmPin(heartbeat, settings.IsActiveLow, 0);
        _watchdog = new AlarmPin(watchdog, isActiveLow: false, 0);
    }

    /// <summary>Returns whether both pins now show the excursion, so that they need no further call.</summary>
    public bool DriveAlarms(EventKind excursion, long nowMilliseconds) =>
        _under.Drive(excursion == EventKind.Under, nowMilliseconds)
        & _over.Drive(excursion == EventKind.Over, nowMilliseconds);

    /// <summary>The watchdog is fed for as long as sampling runs, since a restart cannot mend a dead ADC.</summary>
    public void Beat(bool isAdcOk, long nowMilliseconds)
    {
        bool isHigh = nowMilliseconds / BeatMilliseconds % 2 == 1;
        _heartbeat.Drive(isAdcOk && isHigh, nowMilliseconds);
        _watchdog.Drive(isHigh, nowMilliseconds);
    }

    public void Release()
    {
        _under.Release();
        _over.Release();
        _heartbeat.Release();
    }
}
