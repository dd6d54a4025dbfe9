using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Core.Channels;

/// <summary>
/// Corrects the assumption that the channels' noise is independent, by watching the residual of their weighted sum.
/// </summary>
internal sealed class CommonNoise
{
    private double _correlation = 1;
    private int _batches;
    private int _batchHops;
    private double _together;
    private double _apart;

    /// <summary>From 1 for independent noise up to the number of channels, for copies of one signal.</summary>
    public double Correlation => Maths.Max(1, _correlation);

    /// <summary>Takes one hop's weighted residuals: the square of their sum, and the sum of their squares.</summary>
    public void Add(double together, double apart)
    {
        _together += together;
        _apart += apart;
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
