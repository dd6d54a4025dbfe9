using CsCheck;

namespace EdgeFreqDetect.Core.Tests;

/// <summary>What the compact detector must not take for an excursion, or for a frequency.</summary>
public class CompactSecurityTests
{
    [Theory, Slow]
    [InlineData(20)]
    [InlineData(40)]
    [InlineData(60)]
    [InlineData(double.PositiveInfinity)]
    public void No_phase_jump_sag_or_both_raises_an_event(double snrDb) =>
        Gen.Select(
                Property.Uniform(0.02, 1),
                Property.Uniform(0, 0.6),
                Property.Uniform(-1, 1),
                Property.Uniform(0.1, 1.6),
                Property.Uniform(-0.045, 0.045),
                Gen.Int[1, 2]
            )
            .ForAll(
                given =>
                {
                    (double start, double rootOfLength, double size, double level, double offsetHz, int channels) =
                        given;
                    double radians = Math.Pow(size, 3) * Math.PI / 3,
                        end = start + (rootOfLength * rootOfLength);
                    var signal = new TestSignal(50)
                    {
                        Seconds = start + 0.35,
                        Channels = channels,
                        SnrDb = snrDb,
                        Seed = (int)(start * 1e6),
                        Shape = (channel, t, phase) =>
                            t > start && t < end && channel == 0
                                ? Math.Min(level, 1) * Math.Cos(phase + radians)
                                : Math.Cos(phase),
                    };

                    Bench bench = Bench.RunCompact(signal.At(50 + offsetHz));

                    // A deep sag can leave too little of a noisy tone, and that is a loss of signal.
                    Assert.Empty(level < 0.4 && snrDb <= 20 ? bench.Excursions : bench.Events);
                },
                cases: 5000
            );

    [Fact, Slow]
    public void A_fault_with_decaying_dc_raises_no_event() =>
        Gen.Select(
                Property.Uniform(0.5, 1),
                Property.Uniform(0.02, 0.2),
                Property.Uniform(0.01, 0.1),
                Property.Uniform(-0.5, 0.5),
                Property.Uniform(30, 80)
            )
            .ForAll(
                given =>
                {
                    (double start, double length, double decaySeconds, double dc, double snrDb) = given;
                    var signal = new TestSignal(50)
                    {
                        Seconds = start + 0.6,
                        SnrDb = snrDb,
                        Seed = (int)(start * 1e6),
                        Shape = (_, t, phase) =>
                            t < start ? Math.Cos(phase)
                            : t < start + length
                                ? (0.5 * Math.Cos(phase - 0.6)) + (dc * Math.Exp((start - t) / decaySeconds))
                            : Math.Cos(phase - 0.1),
                    };

                    Bench bench = Bench.RunCompact(signal.At(50.03));

                    Assert.Empty(bench.Kinds);
                    Assert.Equal(GridState.Normal, bench.Readings[^1].State);
                },
                cases: 2000
            );

    [Theory]
    [InlineData(0.003)]
    [InlineData(0.01)]
    [InlineData(0.1)]
    public void A_sudden_rise_in_noise_raises_no_event_and_is_learnt(double spread)
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var noise = new Random(seed + 1000);
            var signal = new TestSignal(50)
            {
                Seconds = 6,
                SnrDb = 80,
                Seed = seed,
                Shape = (_, t, phase) => Math.Cos(phase) + (t > 3 ? spread * (noise.NextDouble() - 0.5) : 0),
            };

            Bench bench = Bench.RunCompact(signal.At(50.045));

            Assert.Empty(bench.Kinds);
            Assert.All(bench.MeasuredFrom(4), r => Assert.Equal(50.045, r.FrequencyHz, 6 * r.SigmaHz));
        }
    }

    // Three of these turn by nearly a whole number of turns in a cycle, as 50 Hz does.
    [Theory]
    [InlineData(0.3)]
    [InlineData(17)]
    [InlineData(97)]
    [InlineData(100.2)]
    [InlineData(149)]
    public void A_tone_out_of_range_is_not_measured(double frequencyHz) =>
        Assert.Equal(
            0,
            Bench.RunCompact(new TestSignal(50) { Seconds = 20, SnrDb = 70 }.At(frequencyHz)).ShareMeasured
        );

    [Fact, Slow]
    public void An_hour_of_noise_is_not_measured() =>
        Assert.Equal(
            0,
            Bench
                .RunCompact(
                    new TestSignal(50)
                    {
                        Seconds = 3600,
                        SnrDb = 20,
                        Shape = (_, _, _) => 0,
                    }
                )
                .ShareMeasured
        );

    // What is left is a harmonic, which leaks into the phasor and turns as 50.2 Hz would.
    [Fact]
    public void A_tone_that_fades_slowly_into_an_alias_is_lost()
    {
        var signal = new TestSignal(50)
        {
            Seconds = 12,
            SnrDb = 90,
            Shape = (_, t, phase) => (Math.Exp(-t) * Math.Cos(phase)) + (0.3 * Math.Cos(2 * Math.PI * 100.2 * t)),
        };
        var unguarded = new DetectorSettings(Bench.CompactSettingsFor(signal)) { UndervoltageShare = 0 };

        Assert.Equal([EventKind.SignalLost], Bench.RunCompact(signal, unguarded).Kinds.Distinct());
    }

    [Fact]
    public void Noise_in_a_narrow_band_far_from_nominal_is_not_measured()
    {
        var random = new Random(1);
        (double Hz, double Phase)[] lines =
        [
            .. Enumerable.Range(0, 40).Select(_ => (62 + (16 * random.NextDouble()), 7 * random.NextDouble())),
        ];
        var signal = new TestSignal(50)
        {
            Seconds = 60,
            Shape = (_, t, _) => 0.05 * lines.Sum(line => Math.Cos((2 * Math.PI * line.Hz * t) + line.Phase)),
        };

        Assert.Empty(Bench.RunCompact(signal).Events);
    }

    [Fact, Slow]
    public void Three_phases_that_ring_down_are_blocked_and_then_lost() =>
        Gen.Select(Property.Uniform(0.3, 1), Property.Uniform(-16, -4), Property.Uniform(0.3, 2))
            .ForAll(
                given =>
                {
                    (double faultSeconds, double shiftHz, double timeConstant) = given;
                    Incident line = new Incident(60).RingingDown(shiftHz, timeConstant) with
                    {
                        LeadSeconds = faultSeconds,
                        Seconds = 3,
                    };

                    Bench bench = Bench.RunCompact(line.ToSignal(3, (int)(faultSeconds * 1e6)));

                    Assert.Equal([EventKind.SignalLost], bench.Kinds);
                    Assert.DoesNotContain(bench.Between(faultSeconds + 0.08), r => r.IsMeasured);
                },
                cases: 100
            );

    [Theory]
    [InlineData(0.3, false)]
    [InlineData(0.55, true)]
    public void An_excursion_is_blocked_only_below_the_undervoltage_limit(double level, bool isPickedUp)
    {
        var signal = new TestSignal(50)
        {
            Seconds = 2.8,
            SnrDb = 60,
            Shape = (_, t, phase) => (t < 2 ? 1 : level) * Math.Cos(phase),
        };

        Assert.Equal(isPickedUp, Bench.RunCompact(signal.Step(50, 49.5, 2)).Excursions.Any());
    }

    [Fact]
    public void A_lost_sample_blocks_its_four_windows_however_the_stream_is_cut()
    {
        var signal = new TestSignal(50) { Seconds = 2, SnrDb = 60 };
        float[] samples = signal.Render();
        const int Lost = (50 * 48) + 7;
        samples[Lost] = float.NaN;
        Bench whole = new(),
            cut = new();
        DetectorSettings settings = Bench.CompactSettingsFor(signal);

        settings.CreateDetector(whole).Process(samples, 0, samples.Length);
        IFrequencyDetector detector = settings.CreateDetector(cut);
        detector.Process(samples, 0, Lost);
        detector.Skip(1);
        detector.Process(samples, Lost + 1, samples.Length - Lost - 1);

        Assert.Equal(whole.Readings, cut.Readings);
        Assert.Equal([50, 51, 52, 53], Enumerable.Range(10, 90).Where(cycle => !whole.Readings[cycle].IsMeasured));
        Assert.All(whole.Readings[50..54], r => Assert.Equal(BlockReason.Gap, r.Reason));
    }
}
