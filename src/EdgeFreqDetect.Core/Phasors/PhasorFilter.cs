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
    private float[] _oldest = new float[Kernel.BlockSumsLength];
    private float[] _older = new float[Kernel.BlockSumsLength];
    private float[] _previous = new float[Kernel.BlockSumsLength];
    private float[] _current = new float[Kernel.BlockSumsLength];
    private int _position;
    private bool _hasGap;

    public PhasorFilter(Kernel kernel, int channels, int samplesPerCycle, int historyHops)
    {
        _kernel = kernel;
        _channels = channels;
        _carrier = new CarrierTable(samplesPerCycle);
        _perSample = 1f / samplesPerCycle;
        History = new PhasorHistory(channels, historyHops);
    }

    public PhasorHistory History { get; }

    /// <summary>Each channel's mean over the last cycle.</summary>
    public float[] Mean { get; } = new float[Kernel.Lanes];

    /// <summary>Each channel's mean square over the last cycle.</summary>
    public float[] MeanSquare { get; } = new float[Kernel.Lanes];

    /// <summary>How many of the newest blocks had all their samples.</summary>
    public int WholeBlocks { get; private set; }

    public int FramesLeftInBlock => _carrier.Real.Length - _position;

    public void Add(float[] samples, int offset, int frames)
    {
        _kernel.Accumulate(samples, offset, frames, _channels, _carrier, _position, _current);
        _position += frames;
    }

    public void Skip(int frames)
    {
        _hasGap = true;
        _position += frames;
    }

    /// <summary>Adds the phasor B0 − jB1 − B2 + jB3 of the last four blocks to the history.</summary>
    public void CloseBlock()
    {
        float[] b0 = _oldest, b1 = _older, b2 = _previous, b3 = _current;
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
            int sum = Kernel.SumRow + channel, square = Kernel.SquareRow + channel;
            phasors[newest + re] = (b0[re] - b2[re]) + (b1[im] - b3[im]);
            phasors[newest + im] = (b0[im] - b2[im]) - (b1[re] - b3[re]);
            Mean[channel] = (b0[sum] + b1[sum] + b2[sum] + b3[sum]) * _perSample;
            MeanSquare[channel] = (b0[square] + b1[square] + b2[square] + b3[square]) * _perSample;
        }

        Array.Clear(b0, 0, b0.Length);
        _oldest = b1;
        _older = b2;
        _previous = b3;
        _current = b0;
        _position = 0;
        _hasGap = false;
    }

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
