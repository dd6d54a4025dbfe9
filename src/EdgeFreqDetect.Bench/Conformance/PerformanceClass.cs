using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Bench.Conformance;

/// <summary>
/// The most that frequency, ROCOF and the phasor may be off, or for a step may take to settle. Null where there is no limit.
/// </summary>
public readonly record struct Limits(double Frequency, double? Rocof, double Tve);

/// <summary>
/// A class of IEEE C37.118.1 at one report a cycle, with the window that meets it. Limits are in Hz, Hz/s and
/// shares, or in cycles.
/// </summary>
public sealed record PerformanceClass(
    string Name,
    int WindowCycles,
    bool IsTapered,
    double RangeHz,
    double HarmonicLevel,
    double MaxModulationHz,
    Limits Steady,
    Limits Harmonic,
    Limits? OutOfBand,
    Limits Modulation,
    Limits Ramp,
    Limits ResponseCycles,
    double Overshoot,
    int LatencyReports
)
{
    public static IReadOnlyList<PerformanceClass> All { get; } =
    [
        new(
            "P",
            WindowCycles: 4,
            IsTapered: false,
            RangeHz: 2,
            HarmonicLevel: 0.01,
            MaxModulationHz: 2,
            Steady: new(0.005, 0.4, 0.01),
            Harmonic: new(0.005, 0.4, 0.01),
            OutOfBand: null,
            Modulation: new(0.06, 2.3, 0.03),
            Ramp: new(0.01, 0.4, 0.01),
            ResponseCycles: new(4.5, 6, 2),
            Overshoot: 0.05,
            LatencyReports: 2
        ),
        new(
            "M",
            WindowCycles: 10,
            IsTapered: true,
            RangeHz: 5,
            HarmonicLevel: 0.1,
            MaxModulationHz: 5,
            Steady: new(0.005, 0.1, 0.01),
            Harmonic: new(0.025, null, 0.01),
            OutOfBand: new(0.01, null, 0.013),
            Modulation: new(0.3, 14, 0.03),
            Ramp: new(0.01, 0.2, 0.01),
            ResponseCycles: new(14, 14, 7),
            Overshoot: 0.1,
            LatencyReports: 7
        ),
    ];

    /// <summary>The settings that choose its window.</summary>
    public Stated Window =>
        new Stated().With(DetectorKeys.Window, WindowCycles).With(DetectorKeys.Taper, IsTapered ? 1 : 0);
}
