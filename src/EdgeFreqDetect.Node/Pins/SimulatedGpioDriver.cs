using System.Device.Gpio;

namespace EdgeFreqDetect.Node.Pins;

/// <summary>Output pins that keep their level once released, as a Raspberry Pi's do. Not thread-safe.</summary>
public sealed class SimulatedGpioDriver : GpioDriver
{
    private const int Lines = 54;

    private readonly PinMode[] _modes = new PinMode[Lines];
    private readonly PinValue[] _levels = new PinValue[Lines];

    /// <summary>Raised for every write, with the pin and its level.</summary>
    public event Action<int, PinValue>? Written;

    protected override int PinCount => Lines;

    public PinValue LevelOf(int pinNumber) => _levels[pinNumber];

    protected override void OpenPin(int pinNumber) =>
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(pinNumber, Lines);

    protected override void ClosePin(int pinNumber) => OpenPin(pinNumber);

    protected override void SetPinMode(int pinNumber, PinMode mode) => _modes[pinNumber] = mode;

    protected override PinMode GetPinMode(int pinNumber) => _modes[pinNumber];

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => mode is PinMode.Input or PinMode.Output;

    protected override PinValue Read(int pinNumber) => _levels[pinNumber];

    protected override void Write(int pinNumber, PinValue value)
    {
        Written?.Invoke(pinNumber, value);
        _levels[pinNumber] = value;
    }

    protected override WaitForEventResult WaitForEvent(
        int pinNumber,
        PinEventTypes eventTypes,
        CancellationToken cancellationToken
    ) => throw OutputsOnly();

    protected override void AddCallbackForPinValueChangedEvent(
        int pinNumber,
        PinEventTypes eventTypes,
        PinChangeEventHandler callback
    ) => throw OutputsOnly();

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        throw OutputsOnly();

    private static NotSupportedException OutputsOnly() => new("Nothing drives a simulated pin from outside.");
}
