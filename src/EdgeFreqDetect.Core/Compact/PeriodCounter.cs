using System;

namespace EdgeFreqDetect.Core.Compact;

/// <summary>
/// Measures a tone that is too far from nominal for one phasor a cycle, by timing its zero crossings. That is coarse,
/// but it cannot mistake an alias. It starts when <see cref="CycleMeter"/> finds no step.
/// </summary>
internal sealed class PeriodCounter
{
    /// <summary>About how long a tone must be there before its first regular cycle.</summary>
    public const int CyclesToLock = 2;

    // As shares of nominal: the full detector's range, without the middle, where a missing step means a disturbance.
    private const double LowestRatio = 0.4;
    private const double HighestRatio = 1.9;
    private const double LeastOffset = 0.1;

    // Enough to give the highest tone five samples in a period.
    private const int FewestSamples = 10;

    // Periods that differ by more than this share are not one tone's.
    private const double SamePeriod = 0.05;

    // Noise in a narrow band has regular periods too, but its frequency wanders by more than this share in a cycle.
    private const double SteadyShare = 0.01;

    // Of the frequency: what harmonics and so few samples do to a crossing, even where two periods agree.
    private const double LeastSigmaShare = 0.003;

    /// <summary>How many cycles in a row have ended on two like periods that are in range. 0 for no measurement.</summary>
    public int RegularCycles;

    /// <summary>That of the newest periods.</summary>
    public double NewestHz;

    /// <summary>That of a cycle before, which is the middle of a reading's four.</summary>
    public double FrequencyHz;
    public double SigmaHz;
    public double RocofHzPerSecond;

    /// <summary>Whether the frequency is that of the cycle before, as it must be for a tone that is new.</summary>
    public bool IsSteady;

    /// <summary>The squared amplitude in codes. Unlike a phasor's, it does not fade away from nominal.</summary>
    public double Level;

    private readonly int _stride;
    private readonly int _samples;
    private readonly double _cycleHz;
    private bool _isRunning;

    // Times are in samples, from the start of this cycle. A period runs from a crossing to the last but one, so DC does
    // not change it.
    private double _lastCrossing;
    private double _crossingBefore;
    private double _period;
    private double _periodBefore;
    private double _lastValue;

    public PeriodCounter(DetectorSettings settings)
    {
        int stride = settings.SamplesPerCycle / FewestSamples;
        while (stride > 1 && settings.SamplesPerCycle % stride != 0)
        {
            stride--;
        }

        _stride = stride > 1 ? stride : 1;
        _samples = settings.SamplesPerCycle / _stride;
        _cycleHz = settings.CycleHz;
    }

    /// <summary>For a cycle that is left out.</summary>
    public void Stop()
    {
        _isRunning = false;
        RegularCycles = 0;
    }

    /// <summary>Takes a cycle of one channel, with so many bytes from one frame to the next.</summary>
    public void Take(byte[] words, int first, int frameBytes)
    {
        if (!_isRunning)
        {
            // No period that starts from so long ago is in range.
            const double LongAgo = -1e3;
            _lastCrossing = _crossingBefore = LongAgo;
            _period = _periodBefore = _lastValue = 0;
            _isRunning = true;
        }

        int strideBytes = _stride * frameBytes;
        int end = first + (_samples * strideBytes);
        double lastValue = _lastValue;
        double squares = 0;
        for (int at = first; at < end; at += strideBytes)
        {
            // The lowest bit is below the code. Set, it keeps every sample off zero itself.
            double value = BitConverter.ToInt32(words, at) | 1;
            if (value * lastValue < 0 && !TryCross(((at - first) / strideBytes) - (value / (value - lastValue))))
            {
                Stop();
                return;
            }

            squares += value * value;
            lastValue = value;
        }

        _lastValue = lastValue;
        _lastCrossing -= _samples;
        _crossingBefore -= _samples;
        Level = 2 * squares / _samples / CycleMeter.SquaredWordsPerCode;
        RegularCycles = Measure();
    }

    // False for a period that is too short. That is noise, whose many crossings would take a board too long.
    private bool TryCross(double time)
    {
        _periodBefore = _period;
        _period = time - _crossingBefore;
        _crossingBefore = _lastCrossing;
        _lastCrossing = time;
        return _period * HighestRatio > _samples;
    }

    // Returns the new count of regular cycles.
    private int Measure()
    {
        double period = (_period + _periodBefore) / 2;
        double change = _period > _periodBefore ? _period - _periodBefore : _periodBefore - _period;
        bool isOverdue = -_lastCrossing > period;
        if (change >= SamePeriod * period || isOverdue)
        {
            return 0;
        }

        double ratio = _samples / period;
        double frequencyHz = ratio * _cycleHz;
        double moved = (frequencyHz > NewestHz ? frequencyHz - NewestHz : NewestHz - frequencyHz) / frequencyHz;
        IsSteady = moved < SteadyShare;
        RocofHzPerSecond = (frequencyHz - FrequencyHz) / 2 * _cycleHz;
        FrequencyHz = NewestHz;
        NewestHz = frequencyHz;
        SigmaHz = frequencyHz * (LeastSigmaShare + (change / period));
        bool isInRange = ratio is (> LowestRatio and < 1 - LeastOffset) or > 1 + LeastOffset;

        // The two periods overlap, so a phase jump can lie in both. It shows against the cycle before.
        return !isInRange ? 0
            : moved > SamePeriod ? 1
            : RegularCycles + 1;
    }
}
