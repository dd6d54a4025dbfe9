namespace EdgeFreqDetect.Core.Pickup;

/// <summary>
/// Every figure that decides whether an event is held back, and for how long, in the order of <see cref="Veto"/>. Tests
/// switch a guard off by changing its figure. Immutable.
/// </summary>
internal sealed class PickupTuning
{
    /// <summary>
    /// How many of its own lengths a plain window must stay beyond the edge. After 1, the first and the last window
    /// share no sample, so one phase jump cannot be in both.
    /// </summary>
    public double WaitWindows { get; init; } = 1;

    /// <summary>
    /// The same for a tapered window. A phase jump moves it most after 0.5, and is fading by this time.
    /// </summary>
    public double TaperedWaitWindows { get; init; } = 0.65;

    /// <summary>
    /// The least wait after a sharp change of phase. A filter, or breaker poles that open in turn, smear a jump beyond
    /// the 1.5 cycles of the shortest window.
    /// </summary>
    public double WaitAfterJumpCycles { get; init; } = 2.5;

    /// <summary>A deviation that has fallen below this share of its peak is fading.</summary>
    public double FadedShare { get; init; } = 0.9;

    /// <summary>How many standard deviations of that fall noise may explain.</summary>
    public double FadedSigmas { get; init; } = 3;

    /// <summary>
    /// The same in a window under two cycles. It sets the pick-up time, so there noise must all but never cause a wait.
    /// </summary>
    public double FastFadedSigmas { get; init; } = 6;

    /// <summary>
    /// A peak counts for no more than this share of nominal. An island begins with a phase jump that overshoots its new
    /// frequency, and may be over in four cycles.
    /// </summary>
    public double NeverFadingShare { get; init; } = 0.004;

    /// <summary>
    /// How long a fading deviation is doubted, beyond its window's length. A recorded swing after a cleared fault lasts
    /// 4 cycles, and this makes 6 for the shortest window.
    /// </summary>
    public double LongestFadingCycles { get; init; } = 4.5;

    /// <summary>The wait after a dip or a swell: the time that it takes to leave the newest phasor.</summary>
    public double WaitAfterDipCycles { get; init; } = 1;

    /// <summary>How many radians the phase may be dragged for each unit of a quick relative change in amplitude.</summary>
    public double RadiansPerSwing { get; init; } = 2;

    /// <summary>
    /// How long a moving voltage is doubted, beyond the window's length. That makes 4 cycles for the shortest window,
    /// which is a relay's usual security time.
    /// </summary>
    public double LongestVoltageChangeCycles { get; init; } = 2.5;

    /// <summary>
    /// How long channels that disagree are doubted. The current transformers of a starting motor saturate for under a
    /// second.
    /// </summary>
    public double LongestDisagreementSeconds { get; init; } = 2;

    /// <summary>
    /// A change by this share of nominal is never too sudden for a grid, nor is a frequency this near to nominal.
    /// </summary>
    public double FreeChangeShare { get; init; } = 0.02;

    /// <summary>
    /// A line may be dying once its negative sequence is over this share of the positive. Recorded ring-downs pass it
    /// within two cycles.
    /// </summary>
    public double DyingUnbalance { get; init; } = 0.25;

    /// <summary>It has recovered only below this share, since its phases beat.</summary>
    public double RecoveredUnbalance { get; init; } = 0.125;

    /// <summary>
    /// Nor has it recovered below this share of its usual positive sequence. A supply with one phase open keeps two
    /// thirds, and a line that rings on two phases keeps a half.
    /// </summary>
    public double LivePositiveShare { get; init; } = 0.62;

    /// <summary>An unbalanced bus is steady while neither sequence moves by this share of the positive one.</summary>
    public double SteadyShare { get; init; } = 0.05;

    /// <summary>How long a bus that has kept its level, and settled at once, must be steady to prove a source.</summary>
    public double ShortestSteadyCycles { get; init; } = 3;

    /// <summary>How long any other must be. No decay with a time constant under 20 s passes that.</summary>
    public double LongestSteadySeconds { get; init; } = 1;

    /// <summary>
    /// How long a line may be taken for dying. By then one that decays with a time constant of 5 s is below the default
    /// undervoltage limit.
    /// </summary>
    public double LongestDyingSeconds { get; init; } = 5;
}
