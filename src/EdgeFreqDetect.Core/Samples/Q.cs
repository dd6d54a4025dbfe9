using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Core.Samples;

// Fixed point covers the phasor sums, the window sums and the test's comparison. The rest stays in floating point.
//
// Why nothing can overflow. Qn means n fractional bits. The bounds are for the worst settings: full-scale input on
// 8 channels, 4096 samples a cycle, and a tapered window of 600 cycles (K = 1199 phasors). Each follows from those
// above it, and all stay under 2⁶³. FixedPointTests plays full-scale square waves at those settings.
//
// Quantity                            Format  At most  Because
// Code                                Q0      2²³      Checked on every sample
// Bridged code                        Q0      2²⁵      A code plus the difference of two
// Carrier table                       Q22     2²³      A sine, times under 2 when it is tuned
// A period's sum                      Q22     2⁶¹      Under 2¹³ products
// Part of a phasor (32 bits)          Q4      2²⁸      The sum times 2/N, and limited to this. A line voltage's is 15% more
// Image gain                          Q28     2³⁰      Under 2.3 at 1.9 times nominal
// Steering table                      Q28     2²⁹      A sine times a taper of up to 2
// Steered phasor, before its shift    Q32     2⁶⁰      (2²⁸ + 2³⁰) · 2²⁹
// S0                                  Q4      2⁴³      Under 2¹¹ terms of 2³²
// S1                                  Q5      2⁵⁴      Each times 2k, under 2¹¹
// S2                                  Q20     2⁵⁷      Each times (k² − mean k²)/K² in Q16, under 2¹⁴
// A channel's sums, shifted together          2²²      The shift is chosen so
// Energy, slope, bulge of a channel           2⁴⁵      Two products
// Channel weight                      Q14     2¹⁴      Relative to the largest
// The same over all channels                  2⁶²      8 · 2¹⁴ · 2⁴⁵
// Slope², in the comparison                   2⁶⁰      The slope is shifted to 30 bits
// Threshold                                   3 · 2⁶¹  Three saturating terms

/// <summary>The fractional bits of each fixed-point quantity.</summary>
internal static class Q
{
    public const int FullScaleCode = DetectorSettings.FullScaleCode;

    /// <summary>Twice full scale, which no sum of codes reaches.</summary>
    public const int MaxPhasor = 2 * FullScaleCode << Phasor;

    public const int Carrier = 22;
    public const int Phasor = 4;
    public const int Steering = 28;
    public const int ImageGain = 28;

    /// <summary>Of (k² − mean k²)/K².</summary>
    public const int Quadratic = 16;

    /// <summary>A channel's window sums are shifted down to this many bits before they are multiplied.</summary>
    public const int SumBits = 22;

    public const int Weight = 14;

    public static int Round(double value, int fractionalBits)
    {
        double scaled = value * (1 << fractionalBits);
        return (int)(scaled < 0 ? scaled - 0.5 : scaled + 0.5);
    }

    public static bool IsReal(float sample) => !float.IsNaN(sample) && !float.IsInfinity(sample);

    /// <summary>As an ADC would: rounded, and clipped at full scale.</summary>
    public static int CodeOf(double value) => Round(Maths.Clamp(value, -FullScaleCode, FullScaleCode - 1), 0);

    /// <summary>Drops bits, to the nearest value. Truncating would bias every sum the same way.</summary>
    public static long ShiftDown(long value, int bits) => bits == 0 ? value : (value + (1L << (bits - 1))) >> bits;

    /// <summary>How far a magnitude must be shifted down to have no more than so many bits.</summary>
    public static int ExcessBits(long magnitude, int bits)
    {
        int excess = 0;
        for (magnitude >>= bits; magnitude >= 16; magnitude >>= 4)
        {
            excess += 4;
        }

        for (; magnitude > 0; magnitude >>= 1)
        {
            excess++;
        }

        return excess;
    }

    public static long Abs(long value) => value < 0 ? -value : value;

    /// <summary>
    /// value·factor by an integer multiplication and a shift, held within ±2⁶¹ so that three can be added.
    /// </summary>
    public static long Scale(long value, double factor)
    {
        const long Limit = 1L << 61;
        const double Mantissa = 1 << 30;
        const double Step = 16;
        if (value == 0 || factor < 1e-60)
        {
            return 0;
        }

        int exponent = ExcessBits(Abs(value), 30);
        value = ShiftDown(value, exponent);
        for (factor = factor > 1e60 ? 1e60 : factor; factor >= Mantissa; factor /= Step)
        {
            exponent += 4;
        }

        for (; factor < Mantissa / Step; factor *= Step)
        {
            exponent -= 4;
        }

        long product = value * (long)factor;
        return exponent < -61 ? 0
            : exponent <= 0 ? ShiftDown(product, -exponent)
            : exponent < 61 && Abs(product) < Limit >> exponent ? product << exponent
            : product < 0 ? -Limit
            : Limit;
    }
}
