namespace EdgeFreqDetect.Signals.Timing;

/// <summary>One reading of a file, a row at a time.</summary>
internal interface IRows
{
    /// <summary>The row's timestamp, in the file's unit, or NaN.</summary>
    double Stamp { get; }

    /// <summary>The row's sample number, or NaN.</summary>
    double Number => double.NaN;

    bool MoveNext();

    /// <summary>A channel's value in its unit, or NaN if it is missing.</summary>
    float ValueOf(int channel);

    /// <summary>Writes the state of each status channel that the row gives, and leaves the others as they are.</summary>
    void ReadStatus(Span<bool?> states) { }
}
