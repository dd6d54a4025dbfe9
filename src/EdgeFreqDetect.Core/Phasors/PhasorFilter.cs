using System;
using EdgeFreqDetect.Core.Kernels;

namespace EdgeFreqDetect.Core.Phasors;

/// <summary>
/// Turns samples into a one-cycle phasor for each channel at every hop. A whole cycle rejects DC, the
/// harmonics and the negative-frequency image. Each phasor is summed afresh, so no error can build up.
/// </summary>
internal sealed class PhasorFilter
{
    // Samples beyond 1e12 are no measurement, and would overflow the window sums.
    private const float MaxSumOfSquares = 1e26f;

    private readonly Kernel _kernel;
    private readonly CarrierTable _carrier;
    private readonly int _channels;
    private readonly float _perSample;
    private readonly float[][] _blocks = new float[Hop.PerCycle][];
    private int _newest;
    private int _position;
    private bool _hasGap;

    public PhasorFilter(Kernel kernel, int channels, int samplesPerCycle, int historyHops)
    {
        _kernel = kernel;
        _channels = channels;
        _carrier = new CarrierTable(samplesPerCycle);
        _perSample = 1f / samplesPerCycle;
        History = new PhasorHistory(channels, historyHops);
        for (int block = 0; block < _blocks.Length; block++)
        {
            _blocks[block] = new float[Kernel.BlockSumsLength];
        }
    }

    public PhasorHistory History { get; }

    /// <summary>How many of the newest blocks had all their samples.</summary>
    public int WholeBlocks { get; private set; }

    public int FramesLeftInBlock => _carrier.Real.Length - _position;

    /// <summary>A channel's mean over the last cycle. Valid from the close of a block until the next samples.</summary>
    public float Mean(int channel) => CycleMean(Kernel.SumRow + channel);

    /// <summary>As <see cref="Mean"/>, for the squares of the samples.</summary>
    public float MeanSquare(int channel) => CycleMean(Kernel.SquareRow + channel);

    public void Add(float[] samples, int offset, int frames)
    {
        OpenBlockIfNew();
        _kernel.Accumulate(samples, offset, frames, _channels, _carrier, _position, _blocks[_newest]);
        _position += frames;
    }

    public void Skip(int frames)
    {
        OpenBlockIfNew();
        _hasGap = true;
        _position += frames;
    }

    /// <summary>Adds the phasor B0 − jB1 − B2 + jB3 of the last four blocks to the history.</summary>
    public void CloseBlock()
    {
        float[] b0 = Block(3), b1 = Block(2), b2 = Block(1), b3 = Block(0);
        if (_hasGap || !IsFinite(b3))
        {
            Array.Clear(b3, 0, b3.Length);
            WholeBlocks = 0;
        }
        else
        {
            WholeBlocks = Hop.Older(WholeBlocks);
        }

        float[] phasors = History.Rows;
        int newest = History.Advance();
        for (int channel = 0; channel < _channels; channel++)
        {
            int re = Kernel.RealRow + channel, im = Kernel.ImaginaryRow + channel;
            phasors[newest + re] = (b0[re] - b2[re]) + (b1[im] - b3[im]);
            phasors[newest + im] = (b0[im] - b2[im]) - (b1[re] - b3[re]);
        }

        _position = 0;
        _hasGap = false;
    }

    private void OpenBlockIfNew()
    {
        if (_position == 0)
        {
            _newest = (_newest + 1) % Hop.PerCycle;
            Array.Clear(_blocks[_newest], 0, Kernel.BlockSumsLength);
        }
    }

    private float[] Block(int age) => _blocks[(_newest - age) & (Hop.PerCycle - 1)];

    private float CycleMean(int index) => (_blocks[0][index] + _blocks[1][index] + _blocks[2][index] + _blocks[3][index]) * _perSample;

    // Any NaN or infinite sample shows in the sum of squares.
    private bool IsFinite(float[] block)
    {
        float total = 0;
        for (int channel = 0; channel < _channels; channel++)
        {
            total += block[Kernel.SquareRow + channel];
        }

        return !float.IsNaN(total) && total < MaxSumOfSquares;
    }
}
