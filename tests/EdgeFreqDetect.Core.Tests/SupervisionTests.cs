namespace EdgeFreqDetect.Core.Tests;

public class SupervisionTests
{
    private const double DeadbandHz = 0.2;

    public static MatrixTheoryData<double, int> NominalsAndChannels => new([50, 60], [1, 3]);

    [Theory, MemberData(nameof(NominalsAndChannels))]
    public void Hum_on_a_dead_bus_is_not_measured(double nominalHz, int channels)
    {
        foreach (Arithmetic arithmetic in Enum.GetValues<Arithmetic>())
        {
            var signal = new TestSignal(nominalHz)
            {
                Seconds = 7,
                Channels = channels,
                SnrDb = 80,
                Amplitude = 0.5,
                Shape = (_, t, phase) => Math.Cos(phase) * (t > 0.2 ? 0.015 : 1),
            };

            Bench bench = Bench.Run(
                signal.Step(nominalHz, nominalHz - 0.5, 0.2).Render(),
                new DetectorSettings(Bench.SettingsFor(signal)) { Arithmetic = arithmetic }
            );

            Assert.Equal([EventKind.SignalLost], bench.Kinds);
            Assert.All(bench.Between(0.6), r => Assert.Equal(BlockReason.Undervoltage, r.Reason));
        }
    }

    [Theory, MemberData(nameof(NominalsAndChannels))]
    public void A_fall_of_2_Hz_a_second_trips_within_200_ms_while_the_voltage_collapses(
        double nominalHz,
        int channels
    ) =>
        AssertTrips(0.2, nominalHz, channels, (signal, start) =>
            (
                signal with
                {
                    Turns = t => (nominalHz * t) - Math.Pow(Math.Max(0, t - start), 2),
                    Shape = (_, t, phase) => Math.Exp(-Math.Max(0, t - start) / 0.5) * Math.Cos(phase),
                },
                start + (DeadbandHz / 2)
            )
        );

    [Theory, MemberData(nameof(NominalsAndChannels))]
    public void A_step_of_half_a_hertz_at_55_percent_voltage_trips_within_100_ms(double nominalHz, int channels)
    {
        foreach (double sagLeadSeconds in (double[])[0, 0.03, 0.5])
        {
            AssertTrips(0.1, nominalHz, channels, (signal, start) =>
                (
                    signal.Step(nominalHz, nominalHz - 0.5, start) with
                    {
                        Shape = (_, t, phase) => Math.Cos(phase) * (t > start - sagLeadSeconds ? 0.55 : 1),
                    },
                    start
                )
            );
        }
    }

    [Theory, MemberData(nameof(NominalsAndChannels))]
    public void A_clean_step_of_5_Hz_trips_within_150_ms(double nominalHz, int channels)
    {
        AssertTrips(0.15, nominalHz, channels, (signal, start) =>
            (signal.Step(nominalHz, nominalHz - 5, start), start)
        );
        AssertTrips(0.15, nominalHz, channels, (signal, start) =>
            (
                signal.Step(nominalHz, nominalHz + 5, start) with
                {
                    Shape = (_, _, phase) => Waveforms.En50160(phase),
                },
                start
            )
        );
    }

    [Theory]
    [InlineData(45, 0.7, 60)]
    [InlineData(56, 1.2, 60)]
    [InlineData(35, 0.6, 40)]
    [InlineData(45, 0.7, 30)]
    public void A_supply_that_leaps_to_another_frequency_and_level_is_believed_at_once(
        double newHz,
        double level,
        double snrDb
    )
    {
        var signal = new TestSignal(50)
        {
            Seconds = 4,
            SnrDb = snrDb,
            Shape = (_, t, phase) => Math.Cos(phase) * (t > 1 ? level : 1),
        };

        Bench bench = Bench.Run(signal.Step(50, newHz, 1), DeadbandHz);

        Assert.InRange(Assert.Single(bench.Excursions).TimeSeconds, 1, 1.08);
        Assert.All(bench.MeasuredFrom(1.25), r => Assert.Equal(newHz, r.FrequencyHz, 6 * r.SigmaHz));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.01)]
    public void A_supply_that_stays_at_a_new_level_is_measured_after_8_seconds_and_the_old_level_is_learnt_again(
        double level
    )
    {
        var signal = new TestSignal(50)
        {
            Seconds = 13,
            SnrDb = 80,
            Shape = (_, t, phase) => Math.Cos(phase) * (t is > 1 and < 11 or > 12 ? level : 1),
        };

        Bench bench = Bench.Run(signal);

        Assert.DoesNotContain(bench.Between(1.02, 9), r => r.IsMeasured);
        Assert.All(bench.Between(9.25, 11).Concat(bench.Between(11.2, 12)), r => Assert.True(r.IsMeasured));
        Assert.DoesNotContain(bench.Between(12.02), r => r.IsMeasured);
    }

    [Theory]
    [InlineData(0.38, false, Arithmetic.FloatingPoint)]
    [InlineData(0.42, true, Arithmetic.FloatingPoint)]
    [InlineData(0.38, false, Arithmetic.FixedPoint)]
    [InlineData(0.42, true, Arithmetic.FixedPoint)]
    public void Below_a_rating_nothing_is_measured_however_long_it_lasts(
        double share,
        bool isMeasured,
        Arithmetic arithmetic
    )
    {
        var signal = new TestSignal(50)
        {
            Seconds = 20,
            Channels = 3,
            SnrDb = 60,
            Amplitude = share * 230 * Math.Sqrt(2),
        };
        var settings = new DetectorSettings(Bench.SettingsFor(signal))
        {
            RatedRms = [230, 230, 230],
            FullScale = 400,
            Arithmetic = arithmetic,
        };

        Bench bench = Bench.Run(signal.At(49).Render(), settings);

        Assert.Equal(isMeasured, bench.Excursions.Any());
        Assert.All(bench.Between(0.3), r =>
            Assert.Equal(isMeasured ? BlockReason.None : BlockReason.Undervoltage, r.Reason)
        );
    }

    [Fact]
    public void A_short_surge_is_not_learnt_as_the_usual_level()
    {
        var signal = new TestSignal(50)
        {
            Seconds = 2,
            SnrDb = 60,
            Shape = (_, t, phase) => Math.Cos(phase) * (t is > 1 and < 1.15 ? 5 : 1),
        };

        Assert.InRange(Bench.Run(signal).WorstErrorHz(1.3, 50), 0, 0.004);
    }

    [Theory]
    [InlineData(0.15, true)]
    [InlineData(0.02, false)]
    public void A_current_may_fall_much_further_than_a_voltage(double level, bool isMeasured)
    {
        var signal = new TestSignal(50)
        {
            Seconds = 2,
            SnrDb = 70,
            Shape = (_, t, phase) => Math.Cos(phase) * (t > 1 ? level : 1),
        };

        Bench bench = Bench.Run(
            signal.Render(),
            new DetectorSettings(Bench.SettingsFor(signal)) { CurrentChannels = 1 }
        );

        Assert.All(bench.Between(1.3), r => Assert.Equal(isMeasured, r.IsMeasured));
    }

    [Fact]
    public void Undervoltage_blocking_can_be_turned_off()
    {
        TestSignal signal = new TestSignal(50)
        {
            Seconds = 1.5,
            SnrDb = 70,
            Shape = (_, t, phase) => Math.Cos(phase) * (t > 1 ? 0.1 : 1),
        }.Step(50, 49.5, 1);
        var eased = new DetectorSettings(Bench.SettingsFor(signal)) { UndervoltageShare = 0 };

        Assert.Empty(Bench.Run(signal).Excursions);
        Assert.InRange(Assert.Single(Bench.Run(signal.Render(), eased).Excursions).TimeSeconds, 1, 1.2);
    }

    [Fact]
    public void Settings_keep_their_own_copy_of_the_ratings()
    {
        double[] ratings = [230];
        var settings = new DetectorSettings { RatedRms = ratings };

        ratings[0] = settings.RatedRms[0] = 1;

        Assert.Equal([230], new DetectorSettings(settings).RatedRms);
    }

    // Starts the change at 24 places in the cycle. The second value that it gives is when the band is left.
    private static void AssertTrips(
        double withinSeconds,
        double nominalHz,
        int channels,
        Func<TestSignal, double, (TestSignal, double)> change
    )
    {
        double[] delays =
        [
            .. Enumerable
                .Range(0, 24)
                .Select(trial =>
                {
                    var steady = new TestSignal(nominalHz)
                    {
                        Seconds = 2,
                        Channels = channels,
                        SnrDb = trial % 2 == 0 ? 60 : 50,
                        Seed = trial,
                    };
                    (TestSignal signal, double crossingSeconds) = change(steady, 1.2 + (trial / (24 * nominalHz)));
                    return Assert.Single(Bench.Run(signal, DeadbandHz).Excursions).TimeSeconds - crossingSeconds;
                }),
        ];

        Bench.Note($"trips after {delays.Min():0.000} to {delays.Max():0.000} s");
        Assert.All(delays, delay => Assert.InRange(delay, 0, withinSeconds));
    }
}
