using EdgeFreqDetect.Results.Alarms;

namespace EdgeFreqDetect.Settings.Detection;

/// <summary>
/// Decides each setting, for every command: an option comes first, then the configuration file, then what the
/// recording or scenario says, and then the default.
/// </summary>
public sealed record Resolver
{
    public Stated Options { get; init; } = new();

    public Stated File { get; init; } = new();

    /// <summary>Null if it is left to the recording, so that the recording must be asked.</summary>
    public double? GivenNominalHz => Options.Over(File).NominalHz;

    /// <summary>What was stated, over the defaults of the detector that it names. Nothing is checked.</summary>
    public static DetectorSettings DetectorOf(Stated stated)
    {
        bool isCompact = stated.Values.GetValueOrDefault(DetectorKeys.Kind) == (int)DetectorKind.Compact;
        DetectorSettings defaults = isCompact
            ? new() { LongestWindowCycles = 0, Arithmetic = Arithmetic.FixedPoint }
            : new();
        var settings = new DetectorSettings(defaults)
        {
            NominalHz = stated.NominalHz ?? defaults.NominalHz,
            RatedRms = stated.RatedRms ?? defaults.RatedRms,
        };
        return stated.Values.Aggregate(settings, (sofar, value) => value.Key.Set(sofar, value.Value));
    }

    /// <summary>The settings to run. What the detector cannot honour is left out, with a warning.</summary>
    /// <exception cref="InputException">They do not fit the nominal frequency.</exception>
    public (DetectorSettings Detector, IReadOnlyList<StageSettings> Stages) Resolve(Stated recording, Terminal terminal)
    {
        Stated all = Options.Over(File).Over(recording);
        DetectorSettings detector = DetectorOf(all);
        detector = detector.Kind == DetectorKind.Compact ? WhatCompactHonours(detector, terminal) : detector;
        foreach (StageSettings stage in Options.NominalHz is null ? [] : all.Stages ?? [])
        {
            CheckStage(stage, detector.NominalHz);
        }

        // Once the file is known to be sound, only an option can be to blame.
        File.CheckAt?.Invoke(detector.NominalHz);
        CheckBand(detector);
        foreach (string warning in (File.Stages ?? []).Select(stage => stage.WarningFor(detector)).OfType<string>())
        {
            terminal.Warn(warning);
        }

        return (detector, all.Stages ?? []);
    }

    private static DetectorSettings WhatCompactHonours(DetectorSettings asked, Terminal terminal)
    {
        (bool IsAsked, string What)[] lacks =
        [
            (asked.WindowCycles != CompactDetector.WindowCycles, $"a window of {asked.WindowCycles} cycles"),
            (asked.IsTapered, "a taper"),
            (asked.JumpHz > 0, "jump events"),
            (
                asked.LongestWindowCycles >= DetectorSettings.MinLadderCycles,
                $"a longest window of {asked.LongestWindowCycles} cycles"
            ),
            (asked.Arithmetic != Arithmetic.FixedPoint, "float arithmetic"),
        ];
        if (lacks.Any(lack => lack.IsAsked))
        {
            terminal.Warn(
                $"the compact detector runs without {string.Join(", ", lacks.Where(lack => lack.IsAsked).Select(lack => lack.What))}"
            );
        }

        return new DetectorSettings(asked)
        {
            WindowCycles = CompactDetector.WindowCycles,
            IsTapered = false,
            JumpHz = 0,
            LongestWindowCycles = 0,
            Arithmetic = Arithmetic.FixedPoint,
        };
    }

    private static void CheckBand(DetectorSettings detector)
    {
        const int Ladder = DetectorSettings.MinLadderCycles;
        double halfHz = detector.NominalHz / 2;
        if (detector.JumpHz > halfHz || (detector.JumpHz > 0 && detector.LongestWindowCycles < Ladder))
        {
            throw Wrong(
                DetectorKeys.Jump,
                $"must be at most half the nominal frequency, and needs a --longest-window of {Ladder} or more"
            );
        }

        if (detector.DeadbandHz > halfHz)
        {
            throw Wrong(
                DetectorKeys.Deadband,
                $"must be at most half the nominal frequency of {detector.NominalHz} Hz, not {detector.DeadbandHz}"
            );
        }
    }

    private static void CheckStage(StageSettings stage, double nominalHz)
    {
        if (
            stage.Kind == StageKind.Under
                ? stage.Limit > nominalHz
                : stage.Kind == StageKind.Over && stage.Limit < nominalHz
        )
        {
            throw new UsageException(
                $"--nominal {nominalHz} is beyond the limit of stage {stage.Name}, {stage.Limit} Hz."
            );
        }
    }

    private static UsageException Wrong(DetectorKey key, string rule) => new($"{key.Option} {rule}.");
}
