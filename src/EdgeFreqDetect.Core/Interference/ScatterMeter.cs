using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Interference;

/// <summary>
/// Learns a window's noise from the scatter of its own frequency, which is all the interference that gets through it.
/// A high-pass filter takes out what machines can do: offsets, ramps and slow swings.
/// </summary>
internal sealed class ScatterMeter
{
    // Three first-order stages, each with its corner at 6% of nominal: 3 Hz on a 50 Hz grid. They pass 3% of a swing
    // at 1 Hz.
    private const int Stages = 3;
    private const double Smoothing = 0.06 * 2 * Maths.Pi / Hop.PerCycle;

    // A first guess counts as much as this many hops, and the mean is over no more than 100 cycles.
    private const int GuessHops = 24 * Hop.PerCycle;
    private const int MemoryHops = 100 * Hop.PerCycle;

    // No value counts for more than 3.5 standard deviations, and none counts at all while one of 30 is remembered. So
    // a fault is not learnt.
    private const double MaxSquare = 12;
    private const double FaultSquare = 900;

    // The level has changed when three blocks in a row are this much louder, or quieter. Louder ones must also be
    // alike, which the fading trace of a fault is not.
    private const int BlockHops = 12 * Hop.PerCycle;
    private const double LouderRatio = 3;
    private const double QuieterRatio = 0.1;
    private const double AlikeRatio = 20;

    // Steady noise passes 3 standard deviations once in 400 values. More may be a phase jump, or a step in frequency.
    private const double OutlierSquare = 9;

    // The filter passes about half of a phase jump's effect, so this leaves its reading some 2 sigma off.
    private const double DoubtPerOutlier = 1;
    private const double OutlierMemoriesPerWindow = 4;

    // The estimates of a tapered window are alike for this share of its length.
    private const double CorrelatedShare = 0.3;

    private readonly double[] _levels = new double[Stages];
    private readonly double _perWhiteNoiseGain;
    private readonly double _freedomPerHop;
    private readonly double _forgetting;
    private int _hops;
    private double _blockSum;
    private int _blockHops;
    private double _lastBlock;
    private double _blockBefore;
    private double _peak;

    public ScatterMeter(Window window)
    {
        _perWhiteNoiseGain = 1 / WhiteNoiseGain(window);
        _freedomPerHop = 1 / (CorrelatedShare * window.SpanHops);

        // An outlier is remembered while its cause crosses the window.
        _forgetting = 1 - (OutlierMemoriesPerWindow / window.SpanHops);
    }

    /// <summary>The steady variance of the window's frequency, in Hz².</summary>
    public double Variance { get; private set; }

    /// <summary>What a recent outlier adds to that.</summary>
    public double Doubt => DoubtPerOutlier * Maths.Max(0, _peak - (OutlierSquare * Variance));

    /// <summary>The variance over the last dozen cycles, outliers and all.</summary>
    public double RecentVariance => _lastBlock;

    /// <summary>How well <see cref="Variance"/> is known.</summary>
    public double DegreesOfFreedom => _hops * _freedomPerHop;

    public void Start(double frequencyHz, double guessedVariance)
    {
        Settle(frequencyHz);
        Restart(guessedVariance);
        _lastBlock = _blockBefore = guessedVariance;
        _blockSum = _peak = 0;
        _blockHops = 0;
    }

    /// <summary>Takes the window's frequency at the next hop.</summary>
    public void Add(double frequencyHz)
    {
        double square = Maths.Square(HighPass(frequencyHz)) * _perWhiteNoiseGain;
        _peak = Maths.Max(square, _peak * _forgetting);
        if (_peak < FaultSquare * Variance)
        {
            _hops += _hops < MemoryHops ? 1 : 0;
            Variance += (Maths.Min(square, MaxSquare * Variance) - Variance) / _hops;
        }

        _blockSum += square;
        if (++_blockHops == BlockHops)
        {
            CloseBlock();
        }
    }

    private void CloseBlock()
    {
        double block = _blockSum / BlockHops;
        double quietest = Maths.Min(block, Maths.Min(_lastBlock, _blockBefore));
        double loudest = Maths.Max(block, Maths.Max(_lastBlock, _blockBefore));
        bool isLouder = quietest > LouderRatio * Variance && loudest < AlikeRatio * quietest;
        if (isLouder || loudest < QuieterRatio * Variance)
        {
            double median = Maths.Clamp(
                block,
                Maths.Min(_lastBlock, _blockBefore),
                Maths.Max(_lastBlock, _blockBefore)
            );
            Restart(median);
        }

        _blockBefore = _lastBlock;
        _lastBlock = block;
        _blockSum = 0;
        _blockHops = 0;
    }

    private void Restart(double variance)
    {
        Variance = variance;
        _hops = GuessHops;
    }

    private void Settle(double level)
    {
        for (int stage = 0; stage < Stages; stage++)
        {
            _levels[stage] = stage == 0 ? level : 0;
        }
    }

    private double HighPass(double value)
    {
        for (int stage = 0; stage < Stages; stage++)
        {
            _levels[stage] += Smoothing * (value - _levels[stage]);
            value -= _levels[stage];
        }

        return value;
    }

    /// <summary>
    /// The share of the window's variance that passes the filter, in white noise. One noisy block of samples is
    /// followed through the phasors that hold it, the window's slope and the filter.
    /// </summary>
    private double WhiteNoiseGain(Window window)
    {
        double before = 0,
            after = 0;
        for (int hop = 0; hop < 2 * window.SpanHops; hop++)
        {
            double slope = 0;
            for (int i = hop - Hop.PerCycle + 1; i <= hop; i++)
            {
                slope += window.SlopeWeightOf(i);
            }

            before += slope * slope;
            after += Maths.Square(HighPass(slope));
        }

        return after / before;
    }
}
