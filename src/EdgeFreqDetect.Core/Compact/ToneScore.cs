namespace EdgeFreqDetect.Core.Compact;

/// <summary>
/// Decides whether there is a tone, by how many cycles in a row behave like one: 4 for a clean tone, and 10 for a noisy
/// one.
/// </summary>
internal sealed class ToneScore(CycleMeter meter, PeriodCounter periods)
{
    private const int PresentScore = 9;
    private const int MaxScore = 12;

    // A cycle that repeats the last to within this many radians, or this share of the amplitude, counts for more.
    private const double CleanChange = 0.03;
    private const int CleanScore = 4;

    // A tone at 10 dB changes its amplitude by less than this. Noise mostly does not.
    private const double MaxGrowth = 0.3;

    // A fault and its clearing spoil up to four cycles.
    private const int SpoiltPenalty = 2;

    public bool IsPresent;

    private int _score;
    private double _lastStep;

    public void Reset()
    {
        _score = 0;
        IsPresent = false;
    }

    /// <summary>Takes the newest cycle, and returns <see cref="IsPresent"/>.</summary>
    public bool Update()
    {
        double growth = meter.Growth,
            growthSquared = growth * growth;
        if (meter.HasStep && growthSquared < MaxGrowth * MaxGrowth)
        {
            if (_score == MaxScore)
            {
                return true;
            }

            double bend = meter.Step - _lastStep;
            _score += _score > 0 && growthSquared + (bend * bend) < CleanChange * CleanChange ? CleanScore : 1;
            _score = _score < MaxScore ? _score : MaxScore;
        }
        else if (!meter.HasStep && periods.RegularCycles > 0 && (IsPresent || periods.IsSteady))
        {
            _score += _score < MaxScore ? 1 : 0;
        }
        else
        {
            _score = IsPresent && !meter.IsSilent && _score > SpoiltPenalty ? _score - SpoiltPenalty : 0;
        }

        _lastStep = meter.Step;
        return IsPresent = _score >= PresentScore || (IsPresent && _score > 0);
    }
}
