using EdgeFreqDetect.Core.Kernels;

namespace EdgeFreqDetect.Core.Channels;

/// <summary>
/// Decides whether a channel carries a tone, at any amplitude, by how predictable its phasor is. Each hop
/// multiplies the odds: a clean tone is found in 3.5 cycles, a weak one later, and noise never.
/// </summary>
internal struct TonePresence
{
    // The relative prediction error at which a hop is no evidence either way: about −4 dB at 48 samples a cycle.
    private const double NeutralError = 0.25;

    // Bounds on one hop's evidence, so that neither a lucky hop nor a phase jump decides alone.
    private const double MaxFactor = 120;
    private const double MinFactor = 0.15;

    private const double DecisiveOdds = 1e12;

    private double _odds;

    public bool IsPresent { get; private set; }

    /// <summary>Takes one hop's squared prediction error and the power of the phasor that it concerns.</summary>
    public void Weigh(double errorSquared, double power)
    {
        // The usual case needs no division: a sure tone that stays predictable.
        if (_odds >= DecisiveOdds && errorSquared < NeutralError / 2 * power)
        {
            return;
        }

        Multiply(Maths.Max(MinFactor, power / ((errorSquared / NeutralError) + (power / MaxFactor))));
    }

    /// <summary>Takes a hop in which the phasor is too small a part of the signal to be its fundamental.</summary>
    public void Doubt() => Multiply(MinFactor);

    public void Reset()
    {
        _odds = 1;
        IsPresent = false;
    }

    private void Multiply(double factor)
    {
        _odds = Maths.Clamp(Maths.Max(_odds, 1) * factor, 1, DecisiveOdds);
        IsPresent = _odds >= DecisiveOdds || (IsPresent && _odds > 1);
    }
}
