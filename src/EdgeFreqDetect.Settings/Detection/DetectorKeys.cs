using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Settings.Detection;

/// <summary>
/// Every detector setting that users can give. The options, the configuration and capture headers are all built from
/// this list. The nominal frequency and the ratings are not in it, since they also come from recordings and channels.
/// </summary>
public static class DetectorKeys
{
    public const double MinNominalHz = 1;
    public const double MaxNominalHz = 100_000;

    private const double MaxUndervoltagePercent = 100 * DetectorSettings.MaxUndervoltageShare;
    private const double MaxRocofHzPerSecond = 1_000_000;

    public static DetectorKey Deadband { get; } =
        new()
        {
            Option = "--deadband",
            Help = "Half-width of the normal band; 0 runs the two-sided test. [default: 0.05]",
            Placeholder = "HZ",
            Rule = "a frequency of 0 Hz or more",
            Unit = Quantity.Hertz,
            IsUpToHalfOfNominal = true,
            Get = settings => settings.DeadbandHz,
            Set = (settings, value) => new(settings) { DeadbandHz = value },
        };

    public static DetectorKey Alpha { get; } =
        new()
        {
            Option = "--alpha",
            Help = "False-alarm probability of one window's test at the band edge. [default: 1e-6]",
            Placeholder = "P",
            Rule = "a probability from 1e-15 to 0.5",
            Min = DetectorSettings.MinAlpha,
            Max = 0.5,
            Get = settings => settings.Alpha,
            Set = (settings, value) => new(settings) { Alpha = value },
        };

    public static DetectorKey Window { get; } =
        new()
        {
            Option = "--window",
            Help = "The window of a reading. [default: 4]",
            Placeholder = "CYCLES",
            Rule =
                $"a whole number of cycles from {DetectorSettings.MinWindowCycles} to {DetectorSettings.MaxWindowCycles}",
            IsWhole = true,
            Min = DetectorSettings.MinWindowCycles,
            Max = DetectorSettings.MaxWindowCycles,
            Get = settings => settings.WindowCycles,
            Set = (settings, value) => new(settings) { WindowCycles = (int)value },
        };

    public static DetectorKey Taper { get; } =
        new()
        {
            Option = "--taper",
            Help = "Fade the window in and out, to reject interfering tones.",
            IsFlag = true,
            Get = settings => settings.IsTapered ? 1 : 0,
            Set = (settings, value) => new(settings) { IsTapered = value != 0 },
        };

    public static DetectorKey LongestWindow { get; } =
        new()
        {
            Option = "--longest-window",
            Help = "Where the ladder of windows for faint deviations ends; 0 for none. [default: 256]",
            Placeholder = "CYCLES",
            Rule = $"a whole number of cycles from 0 to {DetectorSettings.MaxLongestWindowCycles}",
            IsWhole = true,
            Max = DetectorSettings.MaxLongestWindowCycles,
            Get = settings => settings.LongestWindowCycles,
            Set = (settings, value) => new(settings) { LongestWindowCycles = (int)value },
        };

    public static DetectorKey Jump { get; } =
        new()
        {
            Option = "--jump",
            Help = "Raise an event for a sudden change of at least this size, also inside the band.",
            Placeholder = "HZ",
            Rule = "a frequency of 0 Hz or more",
            Unit = Quantity.Hertz,
            IsUpToHalfOfNominal = true,
            Get = settings => settings.JumpHz,
            Set = (settings, value) => new(settings) { JumpHz = value },
        };

    public static DetectorKey ClockCorrection { get; } =
        new()
        {
            Option = "--clock-correction",
            Help = "Raise every frequency by this much, as 'edgefreq calibrate' finds.",
            ConfigSection = "adc",
            Placeholder = "PPM",
            Rule = $"within {DetectorSettings.MaxClockCorrectionPpm} of 0",
            Unit = Quantity.Ppm,
            Min = -DetectorSettings.MaxClockCorrectionPpm,
            Max = DetectorSettings.MaxClockCorrectionPpm,
            Get = settings => settings.ClockCorrectionPpm,
            Set = (settings, value) => new(settings) { ClockCorrectionPpm = value },
        };

    public static DetectorKey Undervoltage { get; } =
        new()
        {
            Option = "--undervoltage",
            Help =
                "Do not measure a voltage below this share of its rated or usual level; 0 for no limit. [default: 40]",
            Placeholder = "PERCENT",
            Rule = $"a percentage from 0 to {MaxUndervoltagePercent}",
            Unit = Quantity.Percent,
            WrittenPerUnit = 100,
            Max = MaxUndervoltagePercent,
            Get = settings => settings.UndervoltageShare,
            Set = (settings, value) => new(settings) { UndervoltageShare = value },
        };

    public static DetectorKey MaxRocof { get; } =
        new()
        {
            Option = "--max-rocof",
            Help = "Refuse a faster change of frequency if the line looks dead; 0 for no limit. [default: 10]",
            Placeholder = "HZ/S",
            Rule = $"a rate from 0 to {MaxRocofHzPerSecond} Hz/s",
            Unit = Quantity.HertzPerSecond,
            Max = MaxRocofHzPerSecond,
            Get = settings => settings.MaxRocofHzPerSecond,
            Set = (settings, value) => new(settings) { MaxRocofHzPerSecond = value },
        };

    public static DetectorKey Arithmetic { get; } =
        new()
        {
            Option = "--arithmetic",
            Help = "The core to run. [default: float]",
            AffectsReplay = false,
            Choices = ["float", "fixed"],
            Get = settings => (int)settings.Arithmetic,
            Set = (settings, value) => new(settings) { Arithmetic = (Arithmetic)value },
        };

    public static DetectorKey Kind { get; } =
        new()
        {
            Option = "--detector",
            Help = "The detector to run; compact is the firmware's. [default: full]",
            ConfigKey = "kind",
            Choices = ["full", "compact"],
            Get = settings => (int)settings.Kind,
            Set = (settings, value) => new(settings) { Kind = (DetectorKind)value },
        };

    public static IReadOnlyList<DetectorKey> All { get; } =
    [Kind, Deadband, Alpha, Window, Taper, LongestWindow, Jump, ClockCorrection, Undervoltage, MaxRocof, Arithmetic];

    public static string NameOf(DetectorKind kind) => Kind.Choices[(int)kind];
}
