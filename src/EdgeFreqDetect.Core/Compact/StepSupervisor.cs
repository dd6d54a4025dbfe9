using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Supervision;

namespace EdgeFreqDetect.Core.Compact;

/// <summary>
/// Refuses an impossible change of frequency that comes with a change of level, as a tripped line that rings down.
/// </summary>
internal sealed class StepSupervisor(DetectorSettings settings)
{
    // Of the level, which is 6% of the amplitude. The phasor itself fades by 3% at the end of its range.
    private const double SameLevel = 0.12;

    // A change of this share of nominal is always possible, and so is a frequency this near to nominal.
    private const double FreeChange = 0.02;

    // A refused frequency is believed once its level has stayed for this long.
    private const double NewFrequencySeconds = 1;

    // A level that keeps less than this share of itself in half a second is decaying, with a time constant under 10 s.
    private const double KeptShare = 0.9;

    public bool IsRefusing;

    private readonly SteadyTimer _steady = new(NewFrequencySeconds, KeptShare);
    private readonly double _nominalHz = settings.NominalHz;
    private readonly double _freeHzSquared =
        settings.MaxRocofHzPerSecond > 0 ? Maths.Square(FreeChange * settings.NominalHz) : double.MaxValue;
    private readonly double _maxRocof = settings.MaxRocofHzPerSecond;
    private double _trustedHz = settings.NominalHz;
    private double _trustedLevel;
    private double _trustedSeconds;
    private double _reachHz;

    /// <summary>
    /// Whether a sound window's frequency may be taken for the grid's. If so, it is the one to judge the next by.
    /// </summary>
    public bool Admits(double frequencyHz, double level, double timeSeconds)
    {
        double offsetHz = frequencyHz - _nominalHz;
        if (
            offsetHz * offsetHz > _freeHzSquared
            && (IsRefusing || IsOtherLevel(level))
            && IsImpossible(frequencyHz, level, timeSeconds)
        )
        {
            IsRefusing = true;
            return false;
        }

        IsRefusing = false;
        _trustedHz = frequencyHz;
        _trustedLevel = level;
        _trustedSeconds = timeSeconds;
        return true;
    }

    private bool IsOtherLevel(double level) =>
        level > (1 + SameLevel) * _trustedLevel || level < (1 - SameLevel) * _trustedLevel;

    private bool IsImpossible(double frequencyHz, double level, double timeSeconds)
    {
        // The change that the grid could have made grows with time, but stops at the first refusal. Otherwise any
        // ring-down would become possible just by lasting.
        double changeHz = frequencyHz > _trustedHz ? frequencyHz - _trustedHz : _trustedHz - frequencyHz;
        _reachHz = IsRefusing ? _reachHz : _maxRocof * (timeSeconds - _trustedSeconds);
        if (changeHz * changeHz <= _freeHzSquared || changeHz <= _reachHz || _trustedLevel == 0)
        {
            return false;
        }

        if (IsRefusing)
        {
            return !_steady.HasLasted(level, 1 / _nominalHz);
        }

        _steady.Reset();
        return true;
    }
}
