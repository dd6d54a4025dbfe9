using CsCheck;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Tests;

public class FixedPointTests
{
    [Theory, Slow]
    [InlineData(0, 60, 1, 0.9)]
    [InlineData(0, 20, 3, 0.5)]
    [InlineData(0.05, 65, 8, 0.9)]
    [InlineData(0.05, 40, 2, 0.002)]
    public void The_false_alarm_rate_holds(double deadbandHz, double snrDb, int channels, double amplitude)
    {
        TestSignal signal = new TestSignal(50)
        {
            Seconds = 300,
            SnrDb = snrDb,
            Channels = channels,
            Amplitude = amplitude,
        }.At(50 - deadbandHz);

        Bench bench = Bench.Run(signal.Render(), Fixed(Bench.SettingsFor(signal, deadbandHz, alpha: 0.01)));

        Assert.InRange(bench.MeasuredFrom(1).Average(reading => reading.Exceeds ? 1 : 0), 0.005, 0.015);
    }

    // A square wave has the largest fundamental that 24 bits can hold. A wrapped sum would be far from the float one.
    [Fact, Slow]
    public void Nothing_overflows_at_full_scale_on_eight_channels() =>
        Gen.Select(
                Gen.OneOfConst((8, 600), (48, 600), (48, 4), (4096, 2), (4096, 5)),
                Gen.Bool,
                Property.Uniform(0.4, 1.9),
                Property.Uniform(-1, 1),
                Property.Uniform(0, 1)
            )
            .ForAll(
                drawn =>
                {
                    (
                        (int samplesPerCycle, int cycles),
                        bool isTapered,
                        double steeredRatio,
                        double slipTurns,
                        double startTurns
                    ) = drawn;
                    var settings = new DetectorSettings
                    {
                        Channels = 8,
                        SamplesPerCycle = samplesPerCycle,
                        WindowCycles = cycles,
                        IsTapered = isTapered,
                    };
                    double turnsPerSample = (steeredRatio + (slipTurns / cycles)) / samplesPerCycle;
                    int[] codes =
                    [
                        .. Enumerable
                            .Range(0, 8 * samplesPerCycle * cycles)
                            .Select(i =>
                                Math.Cos(2 * Math.PI * (startTurns + (i / 8 * turnsPerSample))) > 0
                                    ? (1 << 23) - 1
                                    : -(1 << 23)
                            ),
                    ];

                    WindowSums exact = SumsOf(codes, Fixed(settings), steeredRatio),
                        expected = SumsOf(codes, settings, steeredRatio);

                    // S0 keeps only about 12 bits when S1 is a thousand times larger.
                    double tolerance = 1e-3 * 8 * Math.Pow(Window.ForReadings(settings).Count * (double)(1 << 23), 2);
                    Assert.Equal(expected.Energy, exact.Energy, tolerance);
                    Assert.Equal(expected.Slope, exact.Slope, tolerance * cycles);
                    Assert.Equal(expected.Bulge, exact.Bulge, tolerance * cycles * cycles);
                    Assert.Equal(expected.Curvature, exact.Curvature, tolerance * cycles * cycles);
                },
                cases: 150
            );

    [Fact]
    public void Scaling_is_a_multiplication_that_saturates() =>
        Gen.Select(Gen.Long[-(1L << 62), 1L << 62], Gen.Int[0, 62], Property.Uniform(-70, 70))
            .ForAll(
                drawn =>
                {
                    (long value, double factor) = (drawn.Item1 >> drawn.Item2, Math.Pow(10, drawn.Item3));
                    double expected = Math.Clamp(value * factor, -(1L << 61), 1L << 61);

                    Assert.Equal(expected, Q.Scale(value, factor), 1 + (1e-7 * Math.Abs(expected)));
                },
                cases: 5000
            );

    [Fact]
    public void A_code_beyond_24_bits_is_a_gap()
    {
        var signal = new TestSignal(50) { Amplitude = 8e6, SnrDb = 60 };
        int[] codes = [.. signal.Render().Select(sample => (int)sample)];
        codes.AsSpan(1200, 13).Fill(int.MinValue);
        var bench = new Bench();

        new FrequencyDetector(Fixed(Bench.SettingsFor(signal)), bench).Process(codes, 0, codes.Length);

        Assert.All(bench.Between(0.51, 0.58), reading => Assert.Equal(GridState.Blocked, reading.State));
        Assert.InRange(bench.WorstErrorHz(0.7, 50), 0, 0.003);
    }

    private static DetectorSettings Fixed(DetectorSettings settings) =>
        new(settings) { Arithmetic = Arithmetic.FixedPoint };

    private static WindowSums SumsOf(int[] codes, DetectorSettings settings, double steeredRatio)
    {
        var window = Window.ForReadings(settings);
        var kernel = Kernel.For(settings);
        PhasorFilter filter = kernel.CreateFilter(settings, window.SpanHops);
        for (int at = 0, frames = filter.FramesLeftInBlock; at < codes.Length; at += 8 * frames)
        {
            filter.Add(codes, at, frames);
            filter.CloseBlock();
        }

        return kernel.Correlate(
            filter.History,
            new SteeringTable(window, settings, steeredRatio * settings.NominalHz),
            [1, 1, 1, 1, 1, 1, 1, 1]
        );
    }
}
