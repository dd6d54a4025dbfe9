namespace EdgeFreqDetect.Node.Pins;

/// <summary>The logic of one output: which alarms hold it, and its minimum pulse.</summary>
public sealed class OutputPin(int number, double minPulseSeconds)
{
    private int _holders;
    private double _holdUntilSeconds = double.NegativeInfinity;

    public int Number => number;

    /// <summary>What was last written to the pin.</summary>
    public bool IsDriven { get; set; }

    public void Raise(double nowSeconds)
    {
        _holders++;
        _holdUntilSeconds = nowSeconds + minPulseSeconds;
    }

    public void Release() => _holders = Math.Max(0, _holders - 1);

    public bool IsWanted(double nowSeconds) => _holders > 0 || nowSeconds < _holdUntilSeconds;
}
