using EdgeFreqDetect.WeakSignals;

namespace EdgeFreqDetect.Core.Tests;

public class LadderTests
{
    [Theory, Slow]
    [InlineData(60, 6, 0, 0.02, 2)]
    [InlineData(50, 6, 0, 0.02, 2)]
    [InlineData(60, 6, 0, 0.02, 2, 0b011111)]
    [InlineData(50, 6, 0, 0.02, 2, 0b011111)]
    [InlineData(60, 6, 0, 0.02, 2, 0)]
    [InlineData(60, 3, 30, 0.002, 1.2)]
    [InlineData(50, 3, 30, 0.002, 1.2)]
    public void A_faint_step_is_found_in_time(
        double nominalHz,
        int channels,
        double snrDb,
        double deviationHz,
        double seconds,
        int? currents = null
    )
    {
        DetectorSettings usual = Grid.Settings(nominalHz, channels),
            settings = new(usual) { CurrentChannels = currents ?? usual.CurrentChannels };

        double[] delays = Trials.Delays(settings, snrDb, deviationHz, trials: 400);

        Bench.Note(
            $"median {delays[200]:0.00} s, 95% within {Trials.Percentile95(delays):0.00} s, limit {Trials.LimitSeconds(settings, snrDb, deviationHz):0.00} s"
        );
        Assert.InRange(Trials.Percentile95(delays), 0, seconds);
    }

    [Theory, Slow]
    [InlineData(0)]
    [InlineData(30)]
    [InlineData(60)]
    [InlineData(0, 0b111110)]
    public void Half_an_hour_of_disturbances_raises_nothing_and_is_measured(double snrDb, int currents = 0b111000)
    {
        Grid grid = Trials.DisturbedMinutes(50, snrDb, minutes: 30, currentChannels: currents);

        Assert.Empty(grid.Alarms.Select(alarm => (alarm.Kind, alarm.TimeSeconds)));
        Assert.InRange((double)grid.Measured / grid.Readings, 0.95, 1);
    }

    [Theory, Slow]
    [InlineData(0, 0.02, 64, 256, 0.6)]
    [InlineData(30, 0.002, 24, 128, 0.3)]
    [InlineData(60, 0.02, 1.5, 1.5, 0.02)]
    public void An_excursion_says_how_it_was_found_and_lasts_until_it_is_over(
        double snrDb,
        double deviationHz,
        double minCycles,
        double maxCycles,
        double onsetToleranceSeconds
    )
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var grid = new Grid(Grid.Settings(60, snrDb == 0 ? 6 : 3), snrDb, seed)
            {
                FrequencyHz = 59.95 + deviationHz,
            };
            grid.Play(8);
            grid.FrequencyHz = 59.95 - deviationHz;
            grid.Play(60);
            grid.FrequencyHz = 60;
            grid.Play(10);

            Assert.Equal([EventKind.Under, EventKind.Clear], grid.Events.Select(raised => raised.Kind));
            Assert.InRange(grid.Events[0].WindowCycles, minCycles, maxCycles);
            Assert.InRange(grid.Events[0].PValue, 1e-200, 1e-6);
            Assert.Equal(8, grid.Events[0].OnsetSeconds, onsetToleranceSeconds);
            Assert.InRange(grid.Events[1].TimeSeconds, 68, snrDb == 0 ? 75 : 69);
        }
    }

    // By the bound, 0.7 mHz at 30 dB needs 1.4 s.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_long_window_decides_across_a_gap_or_a_phase_jump(bool isGap)
    {
        int across = Enumerable
            .Range(0, 20)
            .Count(seed =>
            {
                var grid = new Grid(Grid.Settings(60, 3), 30, seed) { FrequencyHz = 60.0507 };
                grid.Play(1.2);
                grid.Play(0.02, isLost: isGap);
                grid.Multiply(.., Grid.Turn(-40));
                grid.Play(4);

                FrequencyEvent over = Assert.Single(grid.Events);
                return over.TimeSeconds > 1.2 && over.TimeSeconds - (over.WindowCycles / 60) < 1.2;
            });

        Assert.InRange(across, 10, 20);
    }

    [Theory]
    [InlineData(0, 3, 4, true)]
    [InlineData(0, 3, 6, true)]
    [InlineData(60, 3, 6, true)]
    [InlineData(30, 3, 4, false)]
    public void A_drifting_power_factor_is_no_event(double snrDb, int from, int to, bool areCurrentsKnown)
    {
        var grid = new Grid(
            new DetectorSettings(Grid.Settings(60, 6))
            {
                JumpHz = 0.02,
                CurrentChannels = areCurrentsKnown ? 0b111000 : 0,
            },
            snrDb,
            seed: 1
        )
        {
            FrequencyHz = 60.046,
        };
        grid.Play(10);

        // 15° a second looks like 42 mHz.
        for (int i = 0; i < 600; i++)
        {
            grid.Multiply(from..to, Grid.Turn(0.15));
            grid.Play(0.01);
        }

        Assert.Empty(grid.Events);
    }

    [Fact, Slow]
    public void Currents_shorten_the_delay() =>
        Assert.InRange(
            Trials.Delays(Grid.Settings(60, 6), 0, 0.02, 100)[50]
                / Trials.Delays(Grid.Settings(60, 3), 0, 0.02, 100)[50],
            0.7,
            0.9
        );

    // The docs promise at most α/2 a cycle from the ladder.
    [Fact, Slow]
    public void False_alarms_at_the_band_edge_stay_under_the_stated_rate()
    {
        var settings = new DetectorSettings(Grid.Settings(60, 1)) { SamplesPerCycle = 8, Alpha = 1e-4 };

        int alarms = Enumerable
            .Range(0, 1000)
            .Count(seed =>
            {
                var grid = new Grid(settings, 20, seed) { FrequencyHz = 59.95 };
                grid.Play(20);
                return grid.Alarms.Any();
            });

        Bench.Note($"{alarms} alarms in 1.2 million cycles");
        Assert.InRange(alarms, 1, 1.2e6 * settings.Alpha / 2);
    }

    [Theory]
    [InlineData(60, 0.04, 0.3)]
    [InlineData(30, -0.03, 1)]
    [InlineData(10, 0.04, 3)]
    public void A_jump_inside_the_band_is_raised_once_with_its_size(double snrDb, double sizeHz, double seconds)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var grid = new Grid(new DetectorSettings(Grid.Settings(60, 3)) { JumpHz = 0.02 }, snrDb, seed);
            grid.Play(10 + grid.Random.NextDouble());
            double stepSeconds = grid.Seconds;
            grid.FrequencyHz += sizeHz;
            grid.Play(10);

            FrequencyEvent jump = Assert.Single(grid.Events);
            Assert.Equal(EventKind.Jump, jump.Kind);
            Assert.Equal(sizeHz, jump.SizeHz, Math.Abs(sizeHz) * (snrDb < 60 ? 0.4 : 0.05));
            Assert.Equal(stepSeconds, jump.OnsetSeconds, seconds / 4);
            Assert.InRange(jump.TimeSeconds - stepSeconds, 0, seconds);
        }
    }

    [Fact]
    public void A_smaller_jump_and_a_slow_drift_are_not_raised()
    {
        var grid = new Grid(new DetectorSettings(Grid.Settings(60, 3)) { JumpHz = 0.02 }, 50, seed: 1)
        {
            FrequencyHz = 59.96,
        };
        grid.Play(10);
        grid.FrequencyHz += 0.015;
        grid.Play(10);
        for (int i = 0; i < 400; i++, grid.FrequencyHz += 0.00015)
        {
            grid.Play(0.01);
        }

        grid.Play(10);

        Assert.Empty(grid.Events);
    }
}
