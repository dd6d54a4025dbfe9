using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Pickup;

/// <summary>
/// Decides whether a window whose test exceeds raises its event, and if not, names the veto. It can hold an event back
/// for a limited time, and never raises one. Immutable.
/// </summary>
internal sealed class PickupPolicy(PickupTuning tuning, double nominalHz)
{
    public Veto Judge(in Evidence evidence) =>
        evidence.IsLineDying ? Veto.DyingLine
        : !HasWaited(evidence) ? Veto.PickupTime
        : !evidence.IsInRange ? Veto.OutOfRange
        : IsFading(evidence) ? Veto.Fading
        : IsDraggedByVoltage(evidence) ? Veto.VoltageChange
        : DoChannelsDisagree(evidence) ? Veto.Disagreement
        : Veto.None;

    /// <summary>Until it has, the rest of the evidence does not count, and need not be gathered.</summary>
    public bool HasWaited(in Evidence evidence)
    {
        double windows = evidence.IsTapered ? tuning.TaperedWaitWindows : tuning.WaitWindows;
        bool hasOutlastedJump = evidence.RunHops >= tuning.WaitAfterJumpCycles * Hop.PerCycle;
        return evidence.RunHops > windows * evidence.SpanHops && (hasOutlastedJump || !evidence.SawPhaseJump);
    }

    /// <summary>
    /// The ladder's windows are too long to wait for. Instead, a cycle that a veto could apply to is left out of them.
    /// </summary>
    /// <param name="isDisturbed">Whether the cycle holds a jump in amplitude or phase.</param>
    /// <param name="isLineDying">What the <see cref="DyingLineWatch"/> says.</param>
    /// <param name="disagreeingHops">How long the channels have disagreed, or 0.</param>
    public bool IsFitForLadder(bool isDisturbed, bool isLineDying, int disagreeingHops) =>
        !isDisturbed && !isLineDying && !(disagreeingHops > 0 && IsDisagreementDoubted(disagreeingHops));

    private static double CyclesBeyondWindow(in Evidence evidence) =>
        (double)(evidence.RunHops - evidence.SpanHops) / Hop.PerCycle;

    private bool IsFading(in Evidence evidence)
    {
        double peakHz = Maths.Min(evidence.PeakExcessHz, tuning.NeverFadingShare * nominalHz);
        double sigmas = evidence.SpanHops < 2 * Hop.PerCycle ? tuning.FastFadedSigmas : tuning.FadedSigmas;
        bool hasFallen = evidence.ExcessHz < (tuning.FadedShare * peakHz) - (sigmas * evidence.SigmaHz);
        return hasFallen && CyclesBeyondWindow(evidence) < tuning.LongestFadingCycles;
    }

    // A fault, its clearing or a load that comes on moves the phase along with the amplitude.
    private bool IsDraggedByVoltage(in Evidence evidence)
    {
        bool isMoving =
            evidence.HopsSinceDip < tuning.WaitAfterDipCycles * Hop.PerCycle
            || evidence.ExcessHz < tuning.RadiansPerSwing * evidence.SwingHz;
        return isMoving && CyclesBeyondWindow(evidence) < tuning.LongestVoltageChangeCycles;
    }

    private bool DoChannelsDisagree(in Evidence evidence) =>
        evidence.ExcessHz < evidence.DisagreementHz && IsDisagreementDoubted(evidence.RunHops);

    private bool IsDisagreementDoubted(int hops) => hops < tuning.LongestDisagreementSeconds * nominalHz * Hop.PerCycle;
}
