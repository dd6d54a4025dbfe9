namespace EdgeFreqDetect.FirmwareBudget;

/// <summary>
/// A 50 Hz grid's frequency, level and phase shift at a moment, and whether the network has stalled the interpreter.
/// </summary>
internal readonly record struct Moment(
    double FrequencyHz = 50.01,
    double Level = 1,
    double ShiftRadians = 0,
    bool Stalls = false
);

/// <summary>A made-up grid, and the state that the firmware must reach on it for the count to mean anything.</summary>
internal sealed record Grid(string Name, string MustReach, Func<double, Moment> AtCycle)
{
    // A round is no multiple of the 50 cycles between readings or the 25 between heartbeats. Over
    // all the rounds, each of its costly moments therefore meets both, at changing places in the cycle.
    public const double RoundCycles = 201.03;
    public const int Rounds = 100;

    public static Grid[] All { get; } =
    [
        new("quiet", "Normal", _ => new(50.01)),
        new("excursion", "Under", Excursions),
        new("disturbance", "NoSignal", Disturbances),
        new("far or shaky", "Over", FarOrShaky),
    ];

    // Out and back, straight from one side to the other, and far out.
    private static Moment Excursions(double cycle) =>
        cycle switch
        {
            < 30 => new(50.01),
            < 50 => new(49.9),
            < 80 => new(50.01),
            < 100 => new(50.2),
            < 120 => new(49.8),
            < 140 => new(52.5),
            _ => new(50.01),
        };

    // Beyond the phasor's range on either side, then a fall in flicker, and one in a ripple that only the backstop sees
    // through.
    private static Moment FarOrShaky(double cycle) =>
        cycle switch
        {
            < 15 => new(50.01),
            < 35 => new(90),
            < 55 => new(30),
            < 75 => new(58),
            < 110 => new(50.01, Level: 1 + (0.05 * Math.Sin(1.1 * cycle))),
            < 130 => new(49.5, Level: 1 + (0.05 * Math.Sin(1.1 * cycle))),
            < 165 => new(50.01, ShiftRadians: 0.2 * Math.Sin(3 * cycle)),
            _ => new(50.8, ShiftRadians: 0.2 * Math.Sin(3 * cycle)),
        };

    // A phase jump, a fault, a fault that ends in an excursion, a ring-down, a dead bus that comes back on the other
    // side of the band, a stall, and a collapse.
    private static Moment Disturbances(double cycle) =>
        cycle switch
        {
            < 20 => new(50.01),
            < 35 => new(ShiftRadians: 1),
            < 40 => new(Level: 0.3, ShiftRadians: 0.5),
            < 55 => new(50.01),
            < 60 => new(49.5, Level: 0.7),
            < 80 => new(49.5),
            < 100 => new(45, Level: 0.6),
            < 120 => new(Level: 0),
            < 150 => new(50.5),
            < 151 => new(50.5, Stalls: true),
            < 175 => new(50.01),
            < 195 => new(50 - (0.1 * (cycle - 175)), Level: Math.Exp((175 - cycle) / 10)),
            _ => new(50.01),
        };
}
