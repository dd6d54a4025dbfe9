using CsCheck;
using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Core.Tests;

/// <summary>The compact detector's accuracy, false-alarm rate and speed.</summary>
public class CompactTests
{
    [Fact]
    public void A_clean_tone_within_2_5_hertz_is_read_to_2_millihertz()
    {
        double worstHz = 0;
        Gen.Select(
                Gen.OneOfConst(50.0, 60.0),
                Property.Uniform(-2.5, 2.5),
                Gen.OneOfConst(16, 40, 48, 128),
                Gen.Int[1, 3],
                Gen.Int
            )
            .ForAll(
                given =>
                {
                    (double nominalHz, double offsetHz, int perCycle, int channels, int seed) = given;
                    var signal = new TestSignal(nominalHz)
                    {
                        RateHz = perCycle * nominalHz,
                        Channels = channels,
                        Seed = seed,
                    };
                    worstHz = Math.Max(
                        worstHz,
                        Bench.RunCompact(signal.At(nominalHz + offsetHz)).WorstErrorHz(0.2, nominalHz + offsetHz)
                    );
                },
                cases: 500
            );

        Bench.Note($"{worstHz * 1000:0.000} mHz");
        Assert.InRange(worstHz, 0, 0.002);
    }

    [Theory]
    [InlineData(50, 20, 0, 1)]
    [InlineData(50, 40, 2.5, 1)]
    [InlineData(60, 60, -2.5, 1)]
    [InlineData(60, 80, 0.03, 1)]
    [InlineData(50, 60, 0.03, 2)]
    public void In_noise_the_error_is_near_the_bound_and_sigma_states_it(
        double nominalHz,
        double snrDb,
        double offsetHz,
        int channels
    )
    {
        TestSignal signal = new TestSignal(nominalHz)
        {
            Seconds = 120,
            SnrDb = snrDb,
            Channels = channels,
        }.At(nominalHz + offsetHz);

        List<Reading> readings = Bench.RunCompact(signal).MeasuredFrom(1);

        double errorHz = readings.Select(r => r.FrequencyHz - nominalHz - offsetHz).RootMeanSquare();
        Bench.Note($"{errorHz / signal.BoundHz():0.000} times the bound");
        Assert.InRange(errorHz / signal.BoundHz(), 0.9, 1.3);
        Assert.Equal(1, readings.Select(r => r.SigmaHz).Median() / errorHz, 0.1);
    }

    [Theory, Slow]
    [InlineData(20, 0, 1)]
    [InlineData(60, 0, 1)]
    [InlineData(80, 0, 1)]
    [InlineData(60, 0, 2)]
    [InlineData(40, 0.05, 1)]
    [InlineData(60, -0.05, 1)]
    public void At_the_edge_the_test_exceeds_as_often_as_alpha(double snrDb, double edgeHz, int channels)
    {
        TestSignal signal = new TestSignal(50)
        {
            Seconds = 1000,
            SnrDb = snrDb,
            Channels = channels,
        }.At(50 + edgeHz);

        double share = Bench
            .RunCompact(signal, deadbandHz: Math.Abs(edgeHz), alpha: 0.01)
            .MeasuredFrom(1)
            .Average(r => r.Exceeds ? 1 : 0);

        Bench.Note($"{share:P2}");
        Assert.InRange(share, 0.005, 0.015);
    }

    [Fact, Slow]
    public void An_hour_on_the_edge_raises_no_event() =>
        Assert.Empty(Bench.RunCompact(new TestSignal(50) { Seconds = 3600, SnrDb = 60 }.At(49.95)).Events);

    [Fact, Slow]
    public void A_step_across_the_edge_is_picked_up_within_six_cycles_despite_dc_and_harmonics()
    {
        List<double> delays = [];
        Gen.Select(
                Gen.OneOfConst(50.0, 60.0),
                Gen.OneOfConst(-1, 1),
                Property.Uniform(0.6, 3),
                Property.Uniform(0, 7),
                Gen.Int
            )
            .ForAll(
                given =>
                {
                    (double nominalHz, int sign, double stepSeconds, double shift, int seed) = given;
                    var signal = new TestSignal(nominalHz)
                    {
                        Seconds = stepSeconds + 0.3,
                        SnrDb = 60,
                        Seed = seed,
                        Shape = (_, _, phase) =>
                            0.1
                            + Math.Cos(phase)
                            + (0.03 * (Math.Cos((3 * phase) + shift) + Math.Cos((5 * phase) - shift))),
                    };

                    FrequencyEvent pickUp = Assert.Single(
                        Bench
                            .RunCompact(signal.Step(nominalHz + (sign * 0.03), nominalHz + (sign * 0.07), stepSeconds))
                            .Events
                    );

                    delays.Add((pickUp.TimeSeconds - stepSeconds) * nominalHz);
                    Assert.Equal(sign < 0 ? EventKind.Under : EventKind.Over, pickUp.Kind);
                    Assert.InRange(pickUp.PValue, double.Epsilon, 1e-6);
                    Assert.Equal(stepSeconds, pickUp.OnsetSeconds, 1.5 / nominalHz);
                    Assert.InRange(delays[^1], 0, 6);
                },
                cases: 1000
            );

        Bench.Note($"median {delays.Median():0.0} cycles, worst {delays.Max():0.0}");
    }

    [Theory]
    [InlineData(49.9, EventKind.Under)]
    [InlineData(50.5, EventKind.Over)]
    [InlineData(47, EventKind.Under)]
    [InlineData(55, EventKind.Over)]
    public void An_excursion_is_picked_up_and_clears(double excursionHz, EventKind kind)
    {
        Bench bench = Bench.RunCompact(new TestSignal(50) { Seconds = 4, SnrDb = 60 }.Pulse(50, excursionHz, 1.007, 2));

        Assert.Equal([kind, EventKind.Clear], bench.Kinds);
        Assert.InRange(bench.Events[0].TimeSeconds, 1.007, 1.007 + 0.12);
        Assert.InRange(bench.Events[1].TimeSeconds, 2, 3);
    }

    [Fact]
    public void A_ramp_is_read_at_the_centre_of_the_window_with_its_rate()
    {
        var signal = new TestSignal(50) { Seconds = 2, Turns = t => (51 * t) - (t * t / 2) };

        Assert.All(Bench.RunCompact(signal, deadbandHz: 5).MeasuredFrom(0.3), r =>
        {
            Assert.Equal(51 - r.CenterSeconds, r.FrequencyHz, 0.002);
            Assert.Equal(-1, r.RocofHzPerSecond, 0.05);
        });
    }

    [Fact]
    public void Adc_words_give_what_loose_codes_do_and_nothing_is_allocated()
    {
        const int FrameBytes = 24;
        TestSignal signal = new TestSignal(50)
        {
            Seconds = 3,
            SnrDb = 60,
            Channels = 2,
            Amplitude = 8e6,
        }.Pulse(50, 49.8, 1, 2);
        int[] codes = [.. signal.Render().Select(sample => (int)sample)];
        byte[] words =
        [
            .. codes
                .Chunk(2)
                .SelectMany(frame => (int[])[-1, frame[0] << 8, frame[1] << 8, -1, -1, -1])
                .SelectMany(BitConverter.GetBytes),
        ];
        Bench loose = new(),
            packed = new();
        packed.Readings.Capacity = packed.Events.Capacity = 1000;
        var detector = new CompactDetector(Bench.SettingsFor(signal), packed);

        new CompactDetector(Bench.SettingsFor(signal), loose).Process(codes, 0, codes.Length / 2);
        long allocated = Allocated.By(() =>
        {
            for (int at = 0; at < words.Length; at += 48 * FrameBytes)
            {
                detector.ProcessCycle(words, at + 4, FrameBytes);
            }
        });

        Assert.Equal(0, allocated);
        Assert.Equal(loose.Readings, packed.Readings);
        Assert.Equal([EventKind.Under, EventKind.Clear], packed.Kinds);
    }

    [Theory]
    [InlineData(8, false, 0, "WindowCycles")]
    [InlineData(4, true, 0, "IsTapered")]
    [InlineData(4, false, 0.02, "JumpHz")]
    public void What_it_cannot_do_is_refused_by_name(int window, bool isTapered, double jumpHz, string name) =>
        Assert.Throws<ArgumentOutOfRangeException>(name, () => new CompactDetector(
                new DetectorSettings
                {
                    WindowCycles = window,
                    IsTapered = isTapered,
                    JumpHz = jumpHz,
                },
                new Bench()
            ));
}
