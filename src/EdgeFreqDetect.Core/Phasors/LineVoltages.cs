using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Phasors;

/// <summary>
/// Three channels that are the phases of one bus, measured line to line: a − b, b − c and c − a, each over √3 so
/// that its size stays the same. An earth fault adds one voltage to all three phases, and the differences cancel it.
/// </summary>
internal sealed class LineVoltages(PhasorHistory history, int a, int b, int c)
{
    /// <summary>
    /// Three differences hold only two independent voltages, so each one's noise must count this many times.
    /// </summary>
    public const double NoiseFactor = 1.5;

    private const double PerRoot3 = 0.57735026918962576;
    private const long FixedPerRoot3 = (long)((PerRoot3 * (1 << Q.Carrier)) + 0.5);

    public bool IsInUse { get; set; }

    /// <summary>Whether the newest phasors are a balanced set, while they are still phase to earth.</summary>
    public bool IsThreePhase() => BalancedSet.AreThreePhase(history.At(0, a), history.At(0, b), history.At(0, c));

    /// <summary>The symmetrical components of the newest phasors.</summary>
    public Sequences SequencesOf(NominalResponse response) =>
        BalancedSet.SequencesOf(
            response.ToneOf(history.At(0, a)),
            response.ToneOf(history.At(0, b)),
            response.ToneOf(history.At(0, c))
        );

    /// <summary>Turns one hop's phase voltages into line voltages.</summary>
    public void Convert(int at)
    {
        Convert(history.Rows, at + Row.Real);
        Convert(history.Rows, at + Row.Imaginary);
        if (history.Codes.Length > 0)
        {
            Convert(history.Codes, at + Row.Real);
            Convert(history.Codes, at + Row.Imaginary);
        }
    }

    private void Convert(float[] rows, int row)
    {
        float first = rows[row + a],
            second = rows[row + b],
            third = rows[row + c];
        rows[row + a] = (first - second) * (float)PerRoot3;
        rows[row + b] = (second - third) * (float)PerRoot3;
        rows[row + c] = (third - first) * (float)PerRoot3;
    }

    private void Convert(int[] codes, int row)
    {
        long first = codes[row + a],
            second = codes[row + b],
            third = codes[row + c];
        codes[row + a] = (int)Q.ShiftDown((first - second) * FixedPerRoot3, Q.Carrier);
        codes[row + b] = (int)Q.ShiftDown((second - third) * FixedPerRoot3, Q.Carrier);
        codes[row + c] = (int)Q.ShiftDown((third - first) * FixedPerRoot3, Q.Carrier);
    }
}
