using System.Device.Gpio;
using EdgeFreqDetect.Results.Alarms;

namespace EdgeFreqDetect.Node.Pins;

/// <summary>
/// Drives the alarm and heartbeat pins from the sampling thread, in sample time. Pins are inactive from the
/// start and after disposal. Only <see cref="Fault"/> may be read from another thread.
/// </summary>
public sealed class AlarmOutputs : IDisposable
{
    private const double HeartbeatHalfPeriodSeconds = 0.5;
    private const double RetrySeconds = 0.1;

    private readonly GpioController _controller;
    private readonly OutputSettings _settings;
    private readonly OutputPin[] _pins;
    private readonly OutputPin? _heartbeat;
    private volatile string? _fault;
    private double _retryAtSeconds;
    private bool _isDisposed;
    private int? _excursionPin;

    /// <summary>Takes ownership of the controller.</summary>
    /// <exception cref="IOException">A pin cannot be claimed.</exception>
    public AlarmOutputs(GpioController controller, OutputSettings settings, IEnumerable<int> pins)
    {
        _controller = controller;
        _settings = settings;
        _pins = [.. pins.Distinct().Select(pin => new OutputPin(pin, settings.MinPulseSeconds))];
        _heartbeat = Find(settings.HeartbeatPin);
        foreach (OutputPin pin in _pins)
        {
            try
            {
                controller.OpenPin(pin.Number, PinMode.Output, LevelFor(isActive: false));
            }
            catch (Exception failure) when (IsDriverFailure(failure))
            {
                Dispose();
                throw new IOException($"GPIO {pin.Number} cannot be claimed as an output: {failure.Message}", failure);
            }
        }
    }

    /// <summary>Why the last write failed, or null.</summary>
    public string? Fault => _fault;

    /// <summary>Follows an event. The pin moves at the next <see cref="Drive"/>.</summary>
    public void OnEvent(string kind, int? stagePin, double nowSeconds)
    {
        switch (kind)
        {
            case Names.Under or Names.Over:
                _excursionPin = kind == Names.Under ? _settings.UnderPin : _settings.OverPin;
                Find(_excursionPin)?.Raise(nowSeconds);
                break;
            case Names.Clear:
                Find(_excursionPin)?.Release();
                break;
            case Names.StageTrip:
                Find(stagePin)?.Raise(nowSeconds);
                break;
            case Names.StageClear:
                Find(stagePin)?.Release();
                break;
        }
    }

    /// <summary>
    /// Writes the pins that must change. The heartbeat beats only through this call, so it stops with the caller.
    /// </summary>
    public void Drive(double nowSeconds, bool isSampling)
    {
        if (nowSeconds < _retryAtSeconds)
        {
            return;
        }

        string? fault = null;
        foreach (OutputPin pin in _pins)
        {
            bool isWanted =
                pin == _heartbeat
                    ? isSampling && (long)(nowSeconds / HeartbeatHalfPeriodSeconds) % 2 == 1
                    : pin.IsWanted(nowSeconds);
            fault = isWanted == pin.IsDriven ? fault : TryWrite(pin, isWanted) ?? fault;
        }

        _fault = fault;
        _retryAtSeconds = fault is null ? 0 : nowSeconds + RetrySeconds;
    }

    /// <summary>Makes every pin inactive, and gives them up. A second call does nothing.</summary>
    public void Dispose()
    {
        if (_isDisposed)
        {
            return;
        }

        _isDisposed = true;
        foreach (OutputPin pin in _pins)
        {
            TryWrite(pin, isActive: false);
        }

        _controller.Dispose();
    }

    private static bool IsDriverFailure(Exception failure) =>
        failure is IOException or InvalidOperationException or UnauthorizedAccessException or ArgumentException;

    private OutputPin? Find(int? number)
    {
        foreach (OutputPin pin in _pins)
        {
            if (pin.Number == number)
            {
                return pin;
            }
        }

        return null;
    }

    private string? TryWrite(OutputPin pin, bool isActive)
    {
        try
        {
            _controller.Write(pin.Number, LevelFor(isActive));
            pin.IsDriven = isActive;
            return null;
        }
        catch (Exception failure) when (IsDriverFailure(failure))
        {
            return $"GPIO {pin.Number} cannot be written: {failure.Message}";
        }
    }

    private PinValue LevelFor(bool isActive) => isActive != _settings.IsActiveLow;
}
