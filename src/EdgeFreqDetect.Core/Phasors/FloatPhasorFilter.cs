using System;
using EdgeFreqDetect.Core.Kernels;

namespace EdgeFreqDetect.Core.Phasors;

/// <summary>Block sums in single precision, through a <see cref="FloatKernel"/>.</summary>
internal sealed class FloatPhasorFilter : PhasorFilter
{
    // Samples beyond 1e12 are no measurement, and would overflow the window sums.
    private const float MaxSumOfSquares = 1e26f;

    private readonly FloatKernel _kernel;
    private readonly CarrierTable _carrier;
    private readonly int _channels;
    private readonly float _perSample;
    private readonly float[][] _blocks = new float[Hop.PerCycle][];
    private readonly float[] _converted;

    public FloatPhasorFilter(FloatKernel kernel, int channels, int samplesPerCycle, int historyHops)
        : base(new PhasorHistory(channels, historyHops), samplesPerCycle)
    {
        _kernel = kernel;
        _channels = channels;
        _carrier = new CarrierTable(samplesPerCycle);
        _perSample = 1f / samplesPerCycle;
        _converted = new float[channels * FramesLeftInBlock];
        for (int block = 0; block < _blocks.Length; block++)
        {
            _blocks[block] = new float[Kernel.BlockSumsLength];
        }
    }

    public override float Mean(int channel) => CycleMean(Kernel.SumRow + channel);

    public override float MeanSquare(int channel) => CycleMean(Kernel.SquareRow + channel);

    protected override bool TryAccumulate(float[] samples, int offset, int frames)
    {
        _kernel.Accumulate(samples, offset, frames, _channels, _carrier, Position, _blocks[Newest]);
        return true;
    }

    protected override bool TryAccumulate(int[] codes, int offset, int frames)
    {
        for (int i = 0; i < frames * _channels; i++)
        {
            _converted[i] = codes[offset + i];
        }

        return TryAccumulate(_converted, 0, frames);
    }

    // Any NaN or infinite sample shows in the sum of squares.
    protected override bool IsBlockValid()
    {
        float[] block = _blocks[Newest];
        float total = 0;
        for (int channel = 0; channel < _channels; channel++)
        {
            total += block[Kernel.SquareRow + channel];
        }

        return !float.IsNaN(total) && total < MaxSumOfSquares;
    }

    protected override void ClearBlock() => Array.Clear(_blocks[Newest], 0, Kernel.BlockSumsLength);

    protected override void WritePhasors(int at)
    {
        float[] b0 = _blocks[BlockOf(3)], b1 = _blocks[BlockOf(2)], b2 = _blocks[BlockOf(1)], b3 = _blocks[Newest];
        float[] phasors = History.Rows;
        for (int channel = 0; channel < _channels; channel++)
        {
            int re = Kernel.RealRow + channel, im = Kernel.ImaginaryRow + channel;
            phasors[at + re] = (b0[re] - b2[re]) + (b1[im] - b3[im]);
            phasors[at + im] = (b0[im] - b2[im]) - (b1[re] - b3[re]);
        }
    }

    private float CycleMean(int index) => (_blocks[0][index] + _blocks[1][index] + _blocks[2][index] + _blocks[3][index]) * _perSample;
}
