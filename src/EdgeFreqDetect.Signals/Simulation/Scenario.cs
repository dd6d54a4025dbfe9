using EdgeFreqDetect.Signals.Csv;

namespace EdgeFreqDetect.Signals.Simulation;

/// <summary>
/// What a simulated grid does. After its last change it stays as it is. Levels are shares of a channel's amplitude.
/// </summary>
public sealed record Scenario(string Name, string Description, double DurationSeconds)
{
    /// <summary>Three balanced voltages.</summary>
    public static IReadOnlyList<Tone> ThreePhases { get; } = [new("Va", 1, 0), new("Vb", 1, -120), new("Vc", 1, 120)];

    /// <summary>By default the six phasors of the paper's simulations: five line currents and a bus voltage.</summary>
    public IReadOnlyList<Tone> Channels { get; init; } =
    [
        new("I1", 1, 0, IsCurrent: true),
        new("I2", 1, 60, IsCurrent: true),
        new("I3", Math.Sqrt(3), -150, IsCurrent: true),
        new("I4", 1, 0, IsCurrent: true),
        new("I5", 1, 180, IsCurrent: true),
        new("V", 1, 0),
    ];

    /// <summary>Null if it suits any.</summary>
    public double? NominalHz { get; init; }

    /// <summary>
    /// The RMS value of a voltage of amplitude 1, in formats that have units. A relay's usual secondary.
    /// </summary>
    public double RatedVolts { get; init; } = 63.5;

    /// <summary>The same for a current.</summary>
    public double RatedAmperes { get; init; } = 1;

    /// <summary>A²/(2σ²) of every channel.</summary>
    public double SnrDb { get; init; } = 60;

    /// <summary>Of the noise.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>An offset on every channel.</summary>
    public double DcLevel { get; init; }

    /// <summary>The level of a negative sequence on the channels.</summary>
    public double Unbalance { get; init; }

    /// <summary>The deviation from nominal, in time order from 0 s, linear between the points.</summary>
    public IReadOnlyList<FrequencyPoint> Deviation { get; init; } = [new(0, 0)];

    /// <summary>A recorded series of any length, which <see cref="Deviation"/> is added to.</summary>
    public FrequencySeries? Series { get; init; }

    /// <summary>
    /// What <see cref="Deviation"/> is measured from, where that is not the nominal frequency of the run.
    /// </summary>
    public double? BaseHz { get; init; }

    /// <summary>Slow swings of amplitude and phase.</summary>
    public IReadOnlyList<Modulation> Modulations { get; init; } = [];

    /// <summary>They follow the fundamental wherever it goes.</summary>
    public IReadOnlyList<Harmonic> Harmonics { get; init; } = [];

    /// <summary>Tones that do not.</summary>
    public IReadOnlyList<Interference> Interferences { get; init; } = [];

    /// <summary>Sudden changes of phase.</summary>
    public IReadOnlyList<PhaseJump> PhaseJumps { get; init; } = [];

    /// <summary>Stretches at another level.</summary>
    public IReadOnlyList<Sag> Sags { get; init; } = [];

    /// <summary>
    /// The sum of two courses of <see cref="Deviation"/>, such as a step on top of a recorded series.
    /// </summary>
    public static FrequencyPoint[] AddDeviations(
        IReadOnlyList<FrequencyPoint> first,
        IReadOnlyList<FrequencyPoint> second
    ) => FrequencyProfile.Sum(first, second);
}

/// <summary>One channel: its name, and its amplitude and phase at the start.</summary>
public readonly record struct Tone(string Name, double Amplitude, double PhaseDegrees, bool IsCurrent = false);

/// <summary>The deviation from nominal at a moment.</summary>
public readonly record struct FrequencyPoint(double Seconds, double DeviationHz);

/// <summary>
/// As in IEEE C37.118.1: the amplitude times 1 + Depth·cos(ωt), and the phase plus Radians·cos(ωt − π).
/// </summary>
public readonly record struct Modulation(double FrequencyHz, double Depth, double Radians);

/// <summary>A whole multiple of the fundamental.</summary>
public readonly record struct Harmonic(int Order, double Level);

/// <summary>A tone at a fixed frequency, in positive sequence.</summary>
public readonly record struct Interference(double FrequencyHz, double Level);

/// <summary>On the channels whose bits are set in the mask.</summary>
public readonly record struct PhaseJump(double Seconds, double Degrees, int ChannelMask = ~0);

/// <summary>A stretch at a share of the amplitude, on the channels whose bits are set in the mask.</summary>
public readonly record struct Sag(double FromSeconds, double ToSeconds, double Remaining, int ChannelMask = ~0);
