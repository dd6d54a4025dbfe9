using System.Numerics;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>
/// A bus in symmetrical components, as a relay test set makes it. Time counts from the incident, which comes after a
/// lead-in. The truth is the machines' speed: a turn of <see cref="Positive"/> is no frequency.
/// </summary>
internal sealed record Incident(double NominalHz)
{
    public double LeadSeconds { get; init; } = 1.5;

    public double Seconds { get; init; } = 1;

    public Func<double, double> DeviationHz { get; init; } = _ => 0;

    public Func<double, Complex> Positive { get; init; } = _ => 1;

    public Func<double, Complex> Negative { get; init; } = _ => 0;

    /// <summary>The frequency of a balanced set that is added to the grid's.</summary>
    public double ToneHz { get; init; }

    public Func<double, double> ToneLevel { get; init; } = _ => 0;

    public static Complex Turn(double degrees) => Complex.FromPolarCoordinates(1, double.DegreesToRadians(degrees));

    /// <summary>0 before the incident, and 1 from then on.</summary>
    public static double Step(double t) => t < 0 ? 0 : 1;

    public static double Decay(double t, double timeConstant) => t < 0 ? 0 : Math.Exp(-t / timeConstant);

    public static double Rise(double t, double timeConstant) => Step(t) - Decay(t, timeConstant);

    public static double Wave(double t, double hz) => Step(t) * Math.Sin(2 * Math.PI * hz * t);

    public static double Ramp(double t, double perSecond, double limit = 8) =>
        Math.Clamp(perSecond * Math.Max(t, 0), -limit, limit);

    /// <summary>A line that is switched off after an earth fault of 60 ms. Its two sound phases ring on.</summary>
    public Incident RingingDown(double shiftHz, double timeConstant, double positive = 0.5) =>
        this with
        {
            DeviationHz = t => shiftHz * Step(t - 0.06),
            Positive = t => t < 0.06 ? 1 - (0.2 * Step(t)) : positive * Decay(t - 0.06, timeConstant),
            Negative = t => Turn(160) * (t < 0.06 ? 0.2 * Step(t) : 0.8 * positive * Decay(t - 0.06, timeConstant)),
        };

    /// <summary>When the deviation first passes a limit, counted from the first sample. Infinite if it never does.</summary>
    public double CrossingSeconds(double limitHz) =>
        Enumerable
            .Range(0, (int)(Seconds * 2000))
            .Select(i => i / 2000.0)
            .FirstOrDefault(t => Math.Abs(DeviationHz(t)) > limitHz, double.PositiveInfinity) + LeadSeconds;

    /// <summary>At 50 dB, with 2% of the fifth harmonic and 1% of the seventh. A single phase is the third.</summary>
    public TestSignal ToSignal(int phases, int seed = 1)
    {
        var signal = new TestSignal(NominalHz)
        {
            Seconds = LeadSeconds + Seconds,
            Channels = phases,
            SnrDb = 50,
            Seed = seed,
            Amplitude = 0.4,
        };
        double[] turns = new double[(int)(signal.Seconds * signal.RateHz) + 2];
        for (int i = 1; i < turns.Length; i++)
        {
            turns[i] =
                turns[i - 1] + ((NominalHz + DeviationHz(((i - 0.5) / signal.RateHz) - LeadSeconds)) / signal.RateHz);
        }

        return signal with
        {
            Turns = t => turns[(int)Math.Round(t * signal.RateHz)],
            Shape = (channel, t, phase) => Sample(channel + 3 - phases, t - LeadSeconds, phase),
        };
    }

    private double Sample(int channel, double t, double phase)
    {
        // The phase already lags by 120° for each channel. The negative sequence leads by as much.
        Complex voltage = Positive(t) + (Negative(t) * Turn(240 * channel));
        double angle = phase + voltage.Phase;
        double wave = Math.Cos(angle) + (0.02 * Math.Cos(5 * angle)) + (0.01 * Math.Cos(7 * angle));
        return (voltage.Magnitude * wave) + (ToneLevel(t) * Math.Cos(2 * Math.PI * ((ToneHz * t) - (channel / 3.0))));
    }
}
