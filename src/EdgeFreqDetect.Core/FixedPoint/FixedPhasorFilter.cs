using System;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.FixedPoint;

/// <summary>Block sums of integer codes against an integer table. They are exact.</summary>
internal sealed class FixedPhasorFilter : PhasorFilter
{
    private readonly int _channels;
    private readonly int[] _carrierReal;
    private readonly int[] _carrierImaginary;
    private readonly long[][] _blocks = new long[Hop.PerCycle][];
    private readonly int[] _converted;
    private readonly double _codesPerUnit;
    private readonly float _perSample;

    // Takes a cycle's sum to a phasor: the table's bits go, and 2/N comes in.
    private readonly long _divisor;

    public FixedPhasorFilter(DetectorSettings settings, int historyHops)
        : base(new PhasorHistory(settings.Channels, historyHops, hasCodes: true), settings.SamplesPerCycle)
    {
        var carrier = new CarrierTable(settings.SamplesPerCycle);
        _channels = settings.Channels;
        _carrierReal = new int[FramesLeftInBlock];
        _carrierImaginary = new int[FramesLeftInBlock];
        for (int n = 0; n < FramesLeftInBlock; n++)
        {
            _carrierReal[n] = Q.Round(carrier.Real[n] * (settings.SamplesPerCycle / 2.0), Q.Carrier);
            _carrierImaginary[n] = Q.Round(carrier.Imaginary[n] * (settings.SamplesPerCycle / 2.0), Q.Carrier);
        }

        for (int block = 0; block < _blocks.Length; block++)
        {
            _blocks[block] = new long[Kernel.BlockSumsLength];
        }

        _converted = new int[_channels * FramesLeftInBlock];
        _codesPerUnit = Q.FullScaleCode / settings.FullScale;
        _perSample = 1f / settings.SamplesPerCycle;
        _divisor = (long)settings.SamplesPerCycle << (Q.Carrier - Q.Phasor - 1);
    }

    public override float Mean(int channel) => CycleMean(Kernel.SumRow + channel);

    public override float MeanSquare(int channel) => CycleMean(Kernel.SquareRow + channel);

    // As an ADC would: rounded, and clipped at full scale.
    protected override bool TryAccumulate(float[] samples, int offset, int frames)
    {
        for (int i = 0; i < frames * _channels; i++)
        {
            float sample = samples[offset + i];
            if (float.IsNaN(sample) || float.IsInfinity(sample))
            {
                return false;
            }

            _converted[i] = Q.Round(Maths.Clamp(sample * _codesPerUnit, -Q.FullScaleCode, Q.FullScaleCode - 1), 0);
        }

        return TryAccumulate(_converted, 0, frames);
    }

    protected override bool TryAccumulate(int[] codes, int offset, int frames)
    {
        int[] carrierReal = _carrierReal, carrierImaginary = _carrierImaginary;
        long[] block = _blocks[Newest];
        int channels = _channels, first = Position, end = first + frames;
        for (int channel = 0; channel < channels; channel++)
        {
            long real = 0, imaginary = 0, sum = 0, square = 0;
            for (int n = first, at = offset + channel; n < end; n++, at += channels)
            {
                long x = codes[at];
                if (x >= Q.FullScaleCode || x < -Q.FullScaleCode)
                {
                    return false;
                }

                real += x * carrierReal[n];
                imaginary += x * carrierImaginary[n];
                sum += x;
                square += x * x;
            }

            block[Kernel.RealRow + channel] += real;
            block[Kernel.ImaginaryRow + channel] += imaginary;
            block[Kernel.SumRow + channel] += sum;
            block[Kernel.SquareRow + channel] += square;
        }

        return true;
    }

    protected override bool IsBlockValid() => true;

    protected override void ClearBlock() => Array.Clear(_blocks[Newest], 0, Kernel.BlockSumsLength);

    protected override void WritePhasors(int at)
    {
        long[] b0 = _blocks[BlockOf(3)], b1 = _blocks[BlockOf(2)], b2 = _blocks[BlockOf(1)], b3 = _blocks[Newest];
        for (int channel = 0; channel < _channels; channel++)
        {
            int re = Kernel.RealRow + channel, im = Kernel.ImaginaryRow + channel;
            Store(at + re, b0[re] - b2[re] + b1[im] - b3[im]);
            Store(at + im, b0[im] - b2[im] - b1[re] + b3[re]);
        }
    }

    // The channel monitors read the same phasor as a float, in codes.
    private void Store(int at, long sum)
    {
        int phasor = (int)((sum + (sum < 0 ? -_divisor / 2 : _divisor / 2)) / _divisor);
        History.Codes[at] = phasor;
        History.Rows[at] = phasor * (1f / (1 << Q.Phasor));
    }

    private float CycleMean(int index) => (_blocks[0][index] + _blocks[1][index] + _blocks[2][index] + _blocks[3][index]) * _perSample;
}
