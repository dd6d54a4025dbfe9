namespace EdgeFreqDetect.Results.Alarms;

/// <summary>A limit with a definite time delay, as in a relay.</summary>
/// <param name="Name">Shown in its events.</param>
/// <param name="Kind">What is limited.</param>
/// <param name="Limit">In Hz, or in Hz/s for ROCOF.</param>
/// <param name="DelaySeconds">How long the limit must be exceeded.</param>
/// <param name="Pin">The output that it drives, if any.</param>
public sealed record StageSettings(string Name, StageKind Kind, double Limit, double DelaySeconds, int? Pin = null)
{
    public const int MaxStages = 6;

    /// <summary>The default frequency trips of IEEE 1547-2018, for 60 Hz.</summary>
    public static IReadOnlyList<StageSettings> Ieee1547 { get; } =
    [
        new("OF2", StageKind.Over, 62, 0.16),
        new("OF1", StageKind.Over, 61.2, 300),
        new("UF1", StageKind.Under, 58.5, 300),
        new("UF2", StageKind.Under, 56.5, 0.16),
    ];

    /// <summary>What a limit may be, in Hz or in Hz/s.</summary>
    public static (double Lowest, double Highest) RangeOf(StageKind kind, double nominalHz) =>
        kind switch
        {
            StageKind.Under => (0.5 * nominalHz, nominalHz),
            StageKind.Over => (nominalHz, 1.8 * nominalHz),
            _ => (0.001, 100),
        };

    public Stage Create(DetectorSettings detector) => new(Kind, Limit, DelaySeconds, detector);

    /// <summary>Null unless the stage cannot be as quick as it says.</summary>
    public string? WarningFor(DetectorSettings detector) =>
        Create(detector).LeastDelaySeconds is var least && DelaySeconds < least - 1e-9
            ? FormattableString.Invariant(
                $"stage {Name} waits {least * 1000:0.#} ms, not {DelaySeconds * 1000:0.#} ms: the least delay is one and a half windows, so that a phase jump cannot trip it"
            )
            : null;
}
