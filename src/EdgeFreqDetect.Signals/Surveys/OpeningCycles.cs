using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Signals.Surveys;

/// <summary>
/// The phasors of a channel's first nominal cycles, from which three channels can be told to be one bus.
/// </summary>
internal sealed class OpeningCycles(Phasor[] carrier)
{
    // Three seconds, which is as far as a survey reads.
    private const int MaxCycles = 150;

    // Two live phases and a dead one never look balanced, so a fault record's few healthy cycles are proof enough.
    private const int ThreePhaseCycles = 2;

    // Of a cycle's AC power. Noise has far less, and three noisy channels look balanced now and then by chance.
    private const double MinFundamentalShare = 0.9;

    // A cycle of 50 Hz holds as little as 0.8 of a 60 Hz tone, and the tone's image moves its angle by up to 0.015 turns.
    private const double MinShareOffCarrier = 0.7;
    private const double MaxUnevenTurns = 0.06;

    private readonly List<(Phasor Phasor, double FundamentalShare)> _cycles = [];
    private (int Samples, double Sum, double Squares, Phasor Fundamental) _open;

    /// <summary>
    /// Whether three channels were a balanced set for a while, if need be apart from an earth fault's zero sequence.
    /// </summary>
    public static bool AreThreePhase(OpeningCycles first, OpeningCycles second, OpeningCycles third)
    {
        int balanced = 0;
        foreach (var (a, b, c) in first._cycles.Zip(second._cycles, third._cycles))
        {
            int clean = ((double[])[a.FundamentalShare, b.FundamentalShare, c.FundamentalShare]).Count(share =>
                share > MinFundamentalShare
            );
            balanced += clean >= 2 && BalancedSet.AreThreePhase(a.Phasor, b.Phasor, c.Phasor) ? 1 : 0;
        }

        return balanced >= ThreePhaseCycles;
    }

    /// <summary>
    /// Roughly the frequency in the first three cycles on end that hold a tone, over the carrier's. NaN if there are none.
    /// A record may leave its grid's frequency before a detector has given its first reading.
    /// </summary>
    public double FirstRatio()
    {
        foreach (var (first, second, third) in _cycles.Zip(_cycles.Skip(1), _cycles.Skip(2)))
        {
            double TurnsBetween(Phasor earlier, Phasor later) =>
                Math.Atan2(earlier.Cross(later), earlier.Dot(later)) / (2 * Math.PI);
            double early = TurnsBetween(first.Phasor, second.Phasor);
            double late = TurnsBetween(second.Phasor, third.Phasor);
            double least = Math.Min(first.FundamentalShare, Math.Min(second.FundamentalShare, third.FundamentalShare));
            if (least > MinShareOffCarrier && Math.Abs(late - early) < MaxUnevenTurns)
            {
                return 1 + ((early + late) / 2);
            }
        }

        return double.NaN;
    }

    public void Add(double sample)
    {
        if (_cycles.Count == MaxCycles)
        {
            return;
        }

        _open = (
            _open.Samples + 1,
            _open.Sum + sample,
            _open.Squares + (sample * sample),
            _open.Fundamental + (carrier[_open.Samples] * sample)
        );
        if (_open.Samples == carrier.Length)
        {
            double alternating = _open.Squares - (_open.Sum * _open.Sum / carrier.Length);
            double fundamental = 2 * _open.Fundamental.Power / carrier.Length;
            _cycles.Add((_open.Fundamental, alternating > 0 ? fundamental / alternating : 0));
            _open = default;
        }
    }
}
