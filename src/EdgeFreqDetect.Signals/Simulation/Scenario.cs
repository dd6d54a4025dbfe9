namespace EdgeFreqDetect.Signals.Simulation;

/// <summary>What a simulated grid does. After its last change it stays as it is.</summary>
internal sealed record Scenario(string Name, string Description, double DurationSeconds)
{
    /// <summary>The six phasors of the paper's simulations: five line currents and a bus voltage.</summary>
    public IReadOnlyList<Tone> Channels { get; init; } =
        [new(1, 0), new(1, 60), new(Math.Sqrt(3), -150), new(1, 0), new(1, 180), new(1, 0)];

    /// <summary>A²/(2σ²) of every channel.</summary>
    public double SnrDb { get; init; } = 60;

    /// <summary>The deviation from nominal, in time order from 0 s, linear between the points.</summary>
    public IReadOnlyList<FrequencyPoint> Deviation { get; init; } = [new(0, 0)];

    public IReadOnlyList<PhaseJump> PhaseJumps { get; init; } = [];

    public IReadOnlyList<Sag> Sags { get; init; } = [];
}

internal readonly record struct Tone(double Amplitude, double PhaseDegrees);

internal readonly record struct FrequencyPoint(double Seconds, double DeviationHz);

internal readonly record struct PhaseJump(double Seconds, double Degrees);

internal readonly record struct Sag(double FromSeconds, double ToSeconds, double Remaining);
