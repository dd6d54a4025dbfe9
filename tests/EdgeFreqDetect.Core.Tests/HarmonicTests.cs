namespace EdgeFreqDetect.Core.Tests;

public class HarmonicTests
{
    private const double SettledSeconds = 0.2;

    public static TheoryData<double> Nominals => [50, 60];

    [Theory, Slow]
    [InlineData(50, Arithmetic.FloatingPoint)]
    [InlineData(60, Arithmetic.FloatingPoint)]
    [InlineData(50, Arithmetic.FixedPoint)]
    public void The_harmonics_of_EN_50160_within_3_Hz_cost_at_most_2_millihertz(double nominalHz, Arithmetic arithmetic)
    {
        double worstHz = (
            from tenths in Enumerable.Range(-30, 61)
            from shift in Enumerable.Range(0, 6)
            let trueHz = nominalHz + (tenths / 10.0)
            let signal = new TestSignal(nominalHz)
            {
                Seed = shift,
                Amplitude = 0.7,
                Shape = (_, _, phase) => Waveforms.En50160(phase, shift: shift),
            }
            let settings = new DetectorSettings { NominalHz = nominalHz, Arithmetic = arithmetic }
            select Bench.Run(signal.At(trueHz).Render(), settings).WorstErrorHz(SettledSeconds, trueHz)
        ).Max();

        Bench.Note($"worst error {worstHz * 1000:0.000} mHz");
        Assert.InRange(worstHz, 0, 0.002);
    }

    [Theory, Slow, MemberData(nameof(Nominals))]
    public void DC_and_any_one_harmonic_within_3_Hz_cost_at_most_half_a_millihertz(double nominalHz)
    {
        double worstHz = (
            from order in Enumerable.Range(2, 22)
            from fifths in Enumerable.Range(-15, 31)
            from shift in Enumerable.Range(0, 3)
            let trueHz = nominalHz + (fifths / 5.0)
            let signal = new TestSignal(nominalHz)
            {
                Shape = (_, _, phase) => Math.Cos(phase) + 0.05 + (0.01 * Math.Cos((order * phase) + shift)),
            }
            select Bench.Run(signal.At(trueHz)).WorstErrorHz(SettledSeconds, trueHz)
        ).Max();

        Bench.Note($"worst error {worstHz * 1000:0.000} mHz");
        Assert.InRange(worstHz, 0, 0.0005);
    }

    [Theory]
    [InlineData(50, 47)]
    [InlineData(47, 50)]
    [InlineData(52.5, 48)]
    [InlineData(50, 49.5)]
    public void After_a_step_they_are_rejected_again_within_a_third_of_a_second(double fromHz, double toHz)
    {
        for (int trial = 0; trial < 12; trial++)
        {
            var signal = new TestSignal(50)
            {
                Seconds = 3,
                SnrDb = 70,
                Seed = trial,
                Shape = (_, _, phase) => Waveforms.En50160(phase, shift: trial),
            };

            Assert.InRange(Bench.Run(signal.Step(fromHz, toHz, 2)).WorstErrorHz(2.33, toHz), 0, 0.002);
        }
    }

    [Fact]
    public void They_stay_rejected_through_a_fall_of_1_Hz_a_second()
    {
        var signal = new TestSignal(50)
        {
            Seconds = 4,
            Turns = t => (50.5 * t) - (t * t / 2),
            Shape = (_, _, phase) => Waveforms.En50160(phase),
        };

        double worstHz = Bench.Run(signal).MeasuredFrom(0.3).Max(r => Math.Abs(r.FrequencyHz - 50.5 + r.CenterSeconds));

        Bench.Note($"worst error {worstHz * 1000:0.0} mHz");
        Assert.InRange(worstHz, 0, 0.003);
    }

    [Theory, Slow]
    [InlineData(45)]
    [InlineData(47.5)]
    [InlineData(52.5)]
    public void The_false_alarm_rate_holds_at_a_load_shedding_limit(double limitHz)
    {
        var signal = new TestSignal(50)
        {
            Seconds = 600,
            SnrDb = 60,
            Shape = (_, _, phase) => Waveforms.En50160(phase),
        };

        List<Reading> readings = Bench
            .Run(signal.At(limitHz), deadbandHz: Math.Abs(limitHz - 50), alpha: 0.01)
            .MeasuredFrom(1);

        Assert.InRange(readings.Average(r => r.Exceeds ? 1 : 0), 0.007, 0.013);
    }
}
