using EdgeFreqDetect.Core.Kernels;

namespace EdgeFreqDetect.Core.Channels;

/// <summary>
/// Corrects the assumption that the channels' noise is independent and steady, by watching the residual
/// of their weighted sum. Both corrections multiply the noise variance, and neither is ever below 1.
/// </summary>
internal sealed class CommonNoise
{
    // Steady noise is this loud in about one window in 50,000.
    private const double SurgeRatio = 12;

    private double _correlation = 1;
    private int _batches;
    private int _batchHops;
    private double _together;
    private double _apart;
    private double _newest;
    private double _previous;
    private double _oldest;

    /// <summary>From 1 for independent noise up to the number of channels, for copies of one signal.</summary>
    public double Correlation => Maths.Max(1, _correlation);

    /// <summary>As <see cref="Correlation"/>, or the noise of the last four cycles if that is far higher.</summary>
    public double WithSurge
    {
        get
        {
            double recent = (_newest + _previous + _oldest) / 3;
            return recent > SurgeRatio * Correlation ? recent : Correlation;
        }
    }

    /// <summary>Takes one hop's weighted residuals: their sum, their sum of squares, and its expected value.</summary>
    public void Add(double sum, double sumOfSquares, double expected)
    {
        _oldest = _previous;
        _previous = _newest;
        _newest = sum * sum / expected;
        _together += _newest;
        _apart += sumOfSquares / expected;
        if (++_batchHops < NoiseEstimator.BatchHops)
        {
            return;
        }

        // A ratio for each batch, so that a fault counts for no more than any other batch.
        if (_apart > 0)
        {
            _batches += _batches < NoiseEstimator.MemoryBatches ? 1 : 0;
            _correlation += ((_together / _apart) - _correlation) / _batches;
        }

        _together = _apart = 0;
        _batchHops = 0;
    }
}
