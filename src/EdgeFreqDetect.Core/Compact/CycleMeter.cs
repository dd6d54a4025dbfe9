using System;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Compact;

/// <summary>
/// Turns one cycle of ADC words into a phasor for each voltage, and those into how the tone has moved since the cycle
/// before. The channels are added by their power, which is best for inputs with the same noise.
/// </summary>
/// <remarks>Throughout this folder results are fields, since on the interpreter a property costs a call.</remarks>
internal sealed class CycleMeter
{
    /// <summary>A sample is a little-endian 32-bit word, with the code's 24 bits at the top.</summary>
    public const int WordBytes = 4;

    public const double SquaredWordsPerCode = 1 << (2 * WordBitsBelowCode);

    // The largest step that is measured is an eighth of a turn, or 12.5% of nominal. Further off, one phasor a cycle
    // could be an alias. A tone must come back to 11.5%, so that it is never handed to and fro at the limit.
    private const double MaxStep = 0.125 * 2 * Maths.Pi;
    private const double MaxFirstStep = 0.115 * 2 * Maths.Pi;

    // With words of 2³¹, four to a term and 2¹⁰ terms at most, this leaves the sums under 2⁶².
    private const int TableBits = 18;
    private const int WordBitsBelowCode = 8;

    // A sine's samples spread by at most 15 times its power in the measure used here. A tone at another
    // multiple of nominal, or a slow drift, leaks into the phasor but spreads far more.
    private const double MaxSpreadOverPower = 25;
    private const double DriftWeight = 4;

    // Such a leak is weak, and a drift's is not steady. So a tone that has shown its spread at a steady amplitude need
    // not do so again until its level is down to this share.
    private const double SameToneLevel = 0.5;
    private const double SteadyGrowth = 0.04;

    // In codes². Less is the rounding of a constant.
    private const double MinPower = 1e-3;

    /// <summary>The squared amplitude in codes, as a mean over the channels.</summary>
    public double Level;

    /// <summary>How far the phase has moved, in radians. It is 0 at nominal.</summary>
    public double Step;

    /// <summary>The relative change of amplitude.</summary>
    public double Growth;

    /// <summary>
    /// Whether this cycle and the one before hold a tone in range. Otherwise the step and the growth mean nothing.
    /// </summary>
    public bool HasStep;

    /// <summary>Whether every channel was constant.</summary>
    public bool IsSilent;

    /// <summary>At a lower level, a cycle that has a step needs <see cref="CheckTone"/>.</summary>
    public double CheckedDownToLevel;

    private readonly int[] _wordOffsets;
    private readonly long[] _cos;
    private readonly long[] _sin;
    private readonly int _samplesPerCycle;
    private readonly double _codesPerSum;
    private readonly double _gainPerStep;
    private readonly double[] _lastReal;
    private readonly double[] _lastImaginary;

    // Sums over the channels, with the real and imaginary parts kept apart until the image gain is applied.
    private double _cross;
    private double _realDot;
    private double _imaginaryDot;
    private double _realPower;
    private double _imaginaryPower;
    private double _lastRealPower;
    private double _lastImaginaryPower;
    private bool _hadTone;
    private int _liveChannel;

    /// <param name="channels">Which channels to measure.</param>
    /// <param name="samplesPerCycle">N.</param>
    public CycleMeter(int[] channels, int samplesPerCycle)
    {
        var carrier = new CarrierTable(samplesPerCycle);
        _cos = new long[samplesPerCycle / 4];
        _sin = new long[_cos.Length];
        for (int n = 0; n < _cos.Length; n++)
        {
            _cos[n] = Q.Round(carrier.Real[n] * (samplesPerCycle / 2.0), TableBits);
            _sin[n] = Q.Round(carrier.Imaginary[n] * (samplesPerCycle / 2.0), TableBits);
        }

        _wordOffsets = new int[channels.Length];
        for (int i = 0; i < channels.Length; i++)
        {
            _wordOffsets[i] = channels[i] * WordBytes;
        }

        _samplesPerCycle = samplesPerCycle;
        _codesPerSum = 2.0 / samplesPerCycle / (1 << (TableBits + WordBitsBelowCode));
        _lastReal = new double[channels.Length];
        _lastImaginary = new double[channels.Length];

        // The slope at nominal of the image gain tan(ω/2) / tan(γ/2), against the step.
        _gainPerStep = 1 / (samplesPerCycle * Maths.Sin(2 * Maths.Pi / samplesPerCycle));
    }

    /// <summary>For a gap, across which no step can be measured.</summary>
    public void Forget() => _hadTone = HasStep = IsSilent = false;

    /// <summary>
    /// Takes a cycle whose first frame starts at an offset, with so many bytes from one frame to the next. Returns
    /// <see cref="HasStep"/>.
    /// </summary>
    public bool Take(byte[] words, int offset, int frameBytes)
    {
        _lastRealPower = _realPower;
        _lastImaginaryPower = _imaginaryPower;
        _cross = _realDot = _imaginaryDot = _realPower = _imaginaryPower = 0;
        int[] wordOffsets = _wordOffsets;
        int channel = 0;
        do
        {
            AddChannel(words, channel, offset + wordOffsets[channel], frameBytes);
        } while (++channel < wordOffsets.Length);

        bool hadTone = _hadTone;
        bool hadStep = HasStep;
        if (hadStep && MeasureStep(MaxStep))
        {
            return true;
        }

        CheckTone(words, offset, frameBytes);
        if (_hadTone && hadTone && !hadStep)
        {
            // The image gain comes from the last step. There was none, so a first round finds it.
            Step = 0;
            return MeasureStep(MaxStep) && MeasureStep(MaxFirstStep);
        }

        return false;
    }

    /// <summary>Looks at the cycle that was taken last, for whether it holds a tone near nominal and no alias.</summary>
    public void CheckTone(byte[] words, int offset, int frameBytes)
    {
        double power = _realPower + _imaginaryPower;
        IsSilent = power < MinPower;
        _hadTone = !IsSilent && Spread(words, offset, frameBytes) < MaxSpreadOverPower * SquaredWordsPerCode * power;
        HasStep &= _hadTone;
        Level = power / _wordOffsets.Length;
        bool isSteady = HasStep && Growth * Growth < SteadyGrowth * SteadyGrowth;
        CheckedDownToLevel = isSteady ? SameToneLevel * Level : double.MaxValue;
    }

    /// <summary>The newest phasor of a channel, in codes. The measured channels are counted from 0.</summary>
    public Phasor PhasorOf(int channel) => new(_lastReal[channel], _lastImaginary[channel]);

    /// <summary>Where in a frame the word of a live channel is. It keeps to one until another is far stronger.</summary>
    public int LiveWordOffset()
    {
        const double FarStronger = 16;
        for (int channel = 0; channel < _wordOffsets.Length; channel++)
        {
            if (channel != _liveChannel && PowerOf(channel) > FarStronger * PowerOf(_liveChannel))
            {
                _liveChannel = channel;
            }
        }

        return _wordOffsets[_liveChannel];
    }

    private double PowerOf(int channel) =>
        (_lastReal[channel] * _lastReal[channel]) + (_lastImaginary[channel] * _lastImaginary[channel]);

    // A sine's table repeats itself in each quarter of the cycle, so four samples share two multiplications.
    private void AddChannel(byte[] words, int channel, int first, int frameBytes)
    {
        long[] cos = _cos,
            sin = _sin;
        int half = _samplesPerCycle / 2 * frameBytes;
        int quarter = first + (half / 2);

        // A place is mirrored by taking it from one of these.
        int inFirstHalf = first + first + half - frameBytes;
        int inSecondHalf = inFirstHalf + half;
        long realSum = 0,
            imaginarySum = 0;
        for (int n = 0, at = first; at < quarter; n++, at += frameBytes)
        {
            long early = (long)BitConverter.ToInt32(words, at) - BitConverter.ToInt32(words, at + half);
            long late =
                (long)BitConverter.ToInt32(words, inFirstHalf - at) - BitConverter.ToInt32(words, inSecondHalf - at);
            realSum += (early - late) * cos[n];
            imaginarySum += (early + late) * sin[n];
        }

        double real = realSum * _codesPerSum,
            imaginary = imaginarySum * _codesPerSum;
        double lastReal = _lastReal[channel],
            lastImaginary = _lastImaginary[channel];
        _lastReal[channel] = real;
        _lastImaginary[channel] = imaginary;
        _cross += (imaginary * lastReal) - (real * lastImaginary);
        _realDot += real * lastReal;
        _imaginaryDot += imaginary * lastImaginary;
        _realPower += real * real;
        _imaginaryPower += imaginary * imaginary;
    }

    // How far the first sample is from three at uneven places, so that no harmonic has the same value at all of them,
    // and from the last one, which a tone near nominal comes back to.
    private double Spread(byte[] words, int offset, int frameBytes)
    {
        int samples = _samplesPerCycle;
        double spread = 0;
        foreach (int wordOffset in _wordOffsets)
        {
            int first = offset + wordOffset;
            double start = BitConverter.ToInt32(words, first);
            double a = BitConverter.ToInt32(words, first + (samples / 5 * frameBytes)) - start;
            double b = BitConverter.ToInt32(words, first + (((samples / 2) - 1) * frameBytes)) - start;
            double c = BitConverter.ToInt32(words, first + (3 * samples / 4 * frameBytes)) - start;
            double drift = BitConverter.ToInt32(words, first + ((samples - 1) * frameBytes)) - start;
            spread += (a * a) + (b * b) + (c * c) + (DriftWeight * drift * drift);
        }

        return spread;
    }

    // tan(θ/2) = cross / (dot + power), and atan u ≈ u·(15 + 4u²) / (15 + 9u²), which is 0.6 mHz off at the end of the
    // range.
    private bool MeasureStep(double maxStep)
    {
        double gain = 1 + (_gainPerStep * Step),
            gainSquared = gain * gain;
        double power = _realPower + (gainSquared * _imaginaryPower);
        double lastPower = _lastRealPower + (gainSquared * _lastImaginaryPower);
        double bothPowers = power + lastPower;
        double dot = _realDot + (gainSquared * _imaginaryDot);
        double tangent = dot > 0 ? gain * _cross / (dot + (bothPowers / 2)) : 1,
            square = tangent * tangent;
        double step = tangent * (30 + (8 * square)) / (15 + (9 * square));
        Step = (HasStep = step * step < maxStep * maxStep) ? step : 0;
        Growth = (power - lastPower) / bothPowers;
        Level = power / (gain * _wordOffsets.Length);
        return HasStep;
    }
}
