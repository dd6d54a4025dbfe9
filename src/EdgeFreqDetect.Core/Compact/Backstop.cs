using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Core.Compact;

/// <summary>
/// Puts an end to every doubt: a slope that has stayed beyond the edge for long enough is an excursion, however noisy or
/// disturbed its windows were. It only counts, so it needs no estimate of the noise, which interference would inflate.
/// </summary>
internal sealed class Backstop
{
    // Two phase jumps in a row lie in eight windows.
    private const int FewestWindows = (2 * StepWindow.Cycles) + 1;

    // On the edge, white noise keeps that many slopes beyond it less often than this. Each further window makes it over
    // four times as rare, whatever the noise's level.
    private const double ChanceOfFewest = 2.5e-4;
    private const double ChancePerWindow = 0.25;

    // Of nominal. Harmonics, and the last of a fault's DC, move the slope by less.
    private const double MarginShare = 0.0005;

    /// <summary>The slopes between these two count for nothing.</summary>
    public readonly double LowestSlope;
    public readonly double HighestSlope;

    /// <summary>The side of the windows that are being counted, toward a new excursion. Set it to inside to start again.</summary>
    public Side Side;

    private readonly int _windows = FewestWindows;
    private readonly double _chance;
    private readonly double _cycleHz;
    private int _count;
    private double _sum;

    /// <param name="settings">The band and α, which sets how long a slope must last.</param>
    /// <param name="sides">How many edges the frequency can lie on at once: 2 for no band.</param>
    public Backstop(DetectorSettings settings, int sides)
    {
        double reachHz = settings.DeadbandHz + (MarginShare * settings.NominalHz);
        LowestSlope = StepWindow.SlopeOf(settings.NominalHz - reachHz, settings);
        HighestSlope = StepWindow.SlopeOf(settings.NominalHz + reachHz, settings);
        _cycleHz = settings.CycleHz;
        for (_chance = sides * ChanceOfFewest; _chance > settings.Alpha; _chance *= ChancePerWindow)
        {
            _windows++;
        }
    }

    /// <summary>Takes a slope that is too low or too high. True once that is a new excursion.</summary>
    public bool HasLasted(double slope, Side inProgress)
    {
        Side side = slope > HighestSlope ? Side.Over : Side.Under;
        if (side != Side || side == inProgress)
        {
            Side = side == inProgress ? Side.Inside : side;
            _count = 1;
            return false;
        }

        // The first windows may hold the jump or the gap that it all began with.
        _sum = _count < StepWindow.Cycles ? 0 : _sum + slope;
        return ++_count == _windows;
    }

    public Finding Finding()
    {
        int cycles = _windows + StepWindow.Cycles - 1;
        double frequencyHz = _cycleHz * (1 + (_sum / (_windows - StepWindow.Cycles) / (2 * Maths.Pi)));
        return new Finding(Side, frequencyHz, cycles, _chance, _windows + (StepWindow.Cycles / 2));
    }
}
