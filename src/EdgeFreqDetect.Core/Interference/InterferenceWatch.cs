using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Interference;

/// <summary>
/// Finds lasting interference: whatever upsets the reading's plain window, while a tapered one stays calm. A fault
/// upsets both, and so does white noise. The tapered windows are costly, so they rest until there is cause to look.
/// </summary>
/// <param name="plain">The element that usually gives the readings.</param>
/// <param name="brief">A short tapered element, which lets tones near the grid's through.</param>
/// <param name="tapered">The long one, which would give the readings instead.</param>
/// <param name="nominalHz">The grid's.</param>
internal sealed class InterferenceWatch(
    FrequencyElement plain,
    TaperedElement brief,
    TaperedElement tapered,
    double nominalHz
)
{
    // A sag and its end upset the plain window for 8 cycles, and leave the tapered one calm.
    private const int HopsToConfirm = 12 * Hop.PerCycle;

    // What a hop with no upset takes off that count. So the plain window must be upset for over a fifth of the time,
    // and a glitch now and then is no interference.
    private const double Relief = 0.25;

    // Longer than the pauses in a ripple control telegram. A look that finds nothing ends after this time too.
    private const int HopsToForget = 150 * Hop.PerCycle;

    // The tapered window must have less than this share of the sigma that white noise would leave in it.
    private const double RejectedShare = 0.35;

    // As shares of nominal: a sigma that is not worth a slower reading, and one that is no longer calm.
    private const double GoodSigma = 1e-4;
    private const double CalmSigma = 1e-3;

    // There is cause to look when the plain window's sigma has grown by this factor.
    private const double LouderRatio = 1.4;

    // A misfit widens the plain window's sigma about twice as much as white noise of that size would.
    private const double MisfitCaution = 2;

    // The channels' unrest is averaged over this time.
    private const int UnrestHops = 2 * Hop.PerCycle;

    private double _unrest;
    private double _upsetHops;
    private int _hopsSinceConfirmed = Hop.LongAgo;
    private int _hopsSinceCause;
    private double _lookedAtSigmaHz;

    public bool IsPresent => _hopsSinceConfirmed < HopsToForget;

    /// <summary>Whether it is present or may soon be, so that every tapered window should learn its noise.</summary>
    public bool IsSuspected => IsPresent || _upsetHops > 0;

    /// <summary>Whether the two tapered windows that it compares should be tracked.</summary>
    public bool IsLooking => _hopsSinceCause < HopsToForget;

    /// <summary>To be called at every hop.</summary>
    /// <param name="unrest">The channels' squared phase residual, over what their known noise gives.</param>
    public void Update(double unrest)
    {
        bool hasCause = !plain.IsTracking || plain.SigmaHz > LouderRatio * _lookedAtSigmaHz;
        _lookedAtSigmaHz = hasCause ? plain.SigmaHz : Maths.Min(_lookedAtSigmaHz, plain.SigmaHz);
        if (!hasCause && !IsLooking)
        {
            return;
        }

        _unrest += (unrest - _unrest) * (1.0 / UnrestHops);
        bool isUpset = IsOnlyPlainWindowUpset();
        _upsetHops = Maths.Clamp(_upsetHops + (isUpset ? 1 : -Relief), 0, HopsToConfirm);
        _hopsSinceConfirmed = _upsetHops == HopsToConfirm ? 0 : Hop.Older(_hopsSinceConfirmed);
        _hopsSinceCause = isUpset || hasCause ? 0 : _hopsSinceCause + 1;
    }

    private bool IsOnlyPlainWindowUpset()
    {
        if (!tapered.IsTracking || tapered.SigmaHz > CalmSigma * nominalHz)
        {
            return false;
        }

        double goodHz = GoodSigma * nominalHz;
        if (!plain.IsTracking)
        {
            return tapered.SigmaHz < goodHz || Rejects(Maths.Sqrt(_unrest));
        }

        double misfit = Maths.Max(1, plain.SigmaHz / (MisfitCaution * plain.SteadySigmaHz));
        if (plain.SigmaHz > goodHz && Rejects(misfit))
        {
            return true;
        }

        // The channels' noise estimate misses a tone near the grid's. The scatter of a brief window shows it.
        return brief.IsTracking && brief.LastingSigmaHz > goodHz && Rejects(brief.LastingSigmaHz / brief.WhiteSigmaHz);
    }

    // Whether the tapered window suffers far less than another, which scatters so many times more than the channels'
    // noise explains.
    private bool Rejects(double timesNoise) => tapered.WorstSigmaHz < RejectedShare * timesNoise * tapered.WhiteSigmaHz;
}
