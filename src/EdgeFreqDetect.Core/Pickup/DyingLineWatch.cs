using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Pickup;

/// <summary>
/// Tells a tripped line that rings with its reactors from a live island. Both reach a new frequency faster than a grid
/// can. But an island has a source, which keeps its three voltages balanced, or at least steady. The phases of a
/// ringing line are unequal, beat against each other and decay. Without the three phases of a bus this cannot be seen,
/// and every tone is taken to be live.
/// </summary>
internal sealed class DyingLineWatch(PickupTuning tuning, DetectorSettings settings)
{
    // The trusted reading describes the middle of its window, not its end.
    private const double ReadingLagCycles = 2;

    private double _trustedHz = settings.NominalHz;
    private double _trustedSeconds;
    private int _unbalancedHops;
    private bool _isSuspected;
    private double _suspectedSeconds;
    private Sequences _steadyBus;
    private double _steadySeconds;

    public bool IsDying { get; private set; }

    /// <summary>Takes a frequency to be that of a live supply, and the one to judge the next by.</summary>
    public void Trust(double frequencyHz, double timeSeconds)
    {
        _trustedHz = frequencyHz;
        _trustedSeconds = timeSeconds;
        _unbalancedHops = 0;
        _steadyBus = default;
        IsDying = _isSuspected = false;
    }

    /// <summary>Takes what the newest phasors show, for as long as the readings are interrupted.</summary>
    /// <param name="frequencyHz">Their frequency.</param>
    /// <param name="bus">Their symmetrical components, as shares of the usual level.</param>
    /// <param name="timeSeconds">Now.</param>
    /// <param name="hops">How many hops this call stands for.</param>
    public void Update(double frequencyHz, Sequences bus, double timeSeconds, int hops)
    {
        _suspectedSeconds = _isSuspected ? _suspectedSeconds : timeSeconds;
        IsDying = IsTooSudden(frequencyHz) && LooksDead(bus);

        // Any step unbalances the phasors while it passes through them, but for no more than a cycle.
        _unbalancedHops = IsDying ? _unbalancedHops + hops : 0;
        _isSuspected |= _unbalancedHops > Hop.PerCycle;
        if (HasMoved(bus))
        {
            _steadyBus = bus;
            _steadySeconds = timeSeconds;
        }

        bool hasSource = timeSeconds - _steadySeconds >= SecondsToProveSource(bus);
        if (IsDying && (hasSource || timeSeconds - _suspectedSeconds >= tuning.LongestDyingSeconds))
        {
            Trust(frequencyHz, timeSeconds);
        }
    }

    // The change that a grid could have made grows with time, but not beyond the first suspicion. Otherwise any
    // ring-down would become possible just by lasting.
    private bool IsTooSudden(double frequencyHz)
    {
        double freeHz = tuning.FreeChangeShare * settings.NominalHz;
        double seconds = _suspectedSeconds - _trustedSeconds + (ReadingLagCycles / settings.NominalHz);
        double reachHz = Maths.Max(freeHz, settings.MaxRocofHzPerSecond * seconds);
        return settings.MaxRocofHzPerSecond > 0
            && Maths.Abs(frequencyHz - settings.NominalHz) > freeHz
            && Maths.Abs(frequencyHz - _trustedHz) > reachHz;
    }

    private bool LooksDead(Sequences bus) =>
        _isSuspected
            ? bus.Negative > tuning.RecoveredUnbalance * bus.Positive || bus.Positive < tuning.LivePositiveShare
            : bus.Negative > tuning.DyingUnbalance * bus.Positive;

    private bool HasMoved(Sequences bus) =>
        Maths.Max(Maths.Abs(bus.Positive - _steadyBus.Positive), Maths.Abs(bus.Negative - _steadyBus.Negative))
        > tuning.SteadyShare * bus.Positive;

    // A source settles at once. So the longer a bus has been moving, the longer it must be steady.
    private double SecondsToProveSource(Sequences bus)
    {
        double movingSeconds = _steadySeconds - _suspectedSeconds;
        return bus.Positive < tuning.LivePositiveShare
            ? tuning.LongestSteadySeconds
            : Maths.Clamp(movingSeconds, tuning.ShortestSteadyCycles / settings.NominalHz, tuning.LongestSteadySeconds);
    }
}
