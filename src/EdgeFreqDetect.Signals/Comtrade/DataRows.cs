using EdgeFreqDetect.Signals.Timing;

namespace EdgeFreqDetect.Signals.Comtrade;

/// <summary>One reading of a COMTRADE data file, a row at a time.</summary>
internal abstract class DataRows(ComtradeConfig config) : IRows
{
    public double Number { get; protected set; }

    public double Stamp { get; protected set; }

    /// <summary>Why reading stopped early or passed over rows, if it did.</summary>
    public string? Damage { get; protected set; }

    public long MissingValues { get; private set; }

    protected ComtradeConfig Config => config;

    public abstract bool MoveNext();

    public float ValueOf(int channel)
    {
        double code = CodeOf(channel);
        MissingValues += double.IsNaN(code) ? 1 : 0;
        return (float)((code * config.Analogs[channel].Scale) + config.Analogs[channel].Offset);
    }

    public abstract void ReadStatus(Span<bool?> states);

    protected abstract double CodeOf(int channel);
}
