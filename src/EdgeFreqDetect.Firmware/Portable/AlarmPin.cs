namespace EdgeFreqDetect.Firmware;

/// <summary>
/// One output with its polarity and minimum pulse. It starts inactive, and with no pin it does nothing.
/// </summary>
internal sealed class AlarmPin
{
    private readonly IOutputPin? _pin;
    private readonly bool _isActiveLow;
    private readonly int _minPulseMilliseconds;
    private long _holdUntil;
    private bool _isActive;

    public AlarmPin(IOutputPin? pin, bool isActiveLow, int minPulseMilliseconds)
    {
        _pin = pin;
        _isActiveLow = isActiveLow;
        _minPulseMilliseconds = minPulseMilliseconds;
        Release();
    }

    /// <summary>Returns whether the pin is as wanted. It is not while the minimum pulse holds it.</summary>
    public bool Drive(bool isWanted, long nowMilliseconds)
    {
        if (isWanted == _isActive)
        {
            return true;
        }

        if (!isWanted && nowMilliseconds < _holdUntil)
        {
            return false;
        }

        _isActive = isWanted;
        _holdUntil = nowMilliseconds + _minPulseMilliseconds;
        _pin?.Write(isWanted != _isActiveLow);
        return true;
    }

    public void Release()
    {
        _isActive = false;
        _pin?.Write(_isActiveLow);
    }
}
