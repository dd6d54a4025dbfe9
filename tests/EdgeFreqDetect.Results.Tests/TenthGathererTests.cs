using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Results.Tests;

public class TenthGathererTests
{
    private const double Lag = 0.04;

    // Off the second, so that the readings' own times would give other tenths.
    private static readonly DateTimeOffset Start = DateTimeOffset.FromUnixTimeMilliseconds(1_800_000_000_370);

    private readonly List<SecondOfMeans> _seconds = [];
    private readonly TenthGatherer _gatherer;

    public TenthGathererTests() => _gatherer = new TenthGatherer(50, _seconds.Add);

    [Fact]
    public void The_means_of_a_ramp_are_its_values_at_the_middle_of_each_tenth()
    {
        Play(centre => Measured(centre, 50 + centre));

        Assert.Equal([1_800_000_000, 1_800_000_001, 1_800_000_002], _seconds.Select(second => second.UnixSecond));
        Assert.All(_seconds[0].FrequencyHz[..4], hz => Assert.Equal(double.NaN, hz));
        Assert.All(_seconds[1].FrequencyHz, (hz, tenth) => Assert.Equal(50 + 0.63 + (0.1 * tenth) + 0.05, hz, 1e-9));
        Assert.All(_seconds[1].SigmaHz, hz => Assert.Equal(0.001, hz, 1e-12));
    }

    [Theory]
    [InlineData(2, 50)]
    [InlineData(3, double.NaN)]
    public void A_tenth_needs_half_of_its_readings(int blocked, double expectedHz)
    {
        Play(centre =>
            centre > 0.63 && centre < 0.63 + (0.02 * blocked)
                ? new Reading(centre + Lag, centre, BlockReason.Disturbance)
                : Measured(centre, 50)
        );

        Assert.Equal([expectedHz, 50], _seconds[1].FrequencyHz[..2]);
    }

    [Fact]
    public void A_window_that_grows_at_the_turn_of_a_second_gives_no_second_twice()
    {
        Play(centre => Measured(centre > 0.65 ? centre - 0.06 : centre, 50));

        Assert.Equal([1_800_000_000, 1_800_000_001, 1_800_000_002], _seconds.Select(second => second.UnixSecond));
    }

    private static Reading Measured(double centre, double hz) =>
        new(centre + Lag, centre, Side.Inside, hz, 0.001, 0, false, Veto.None);

    private void Play(Func<double, Reading> readingAt)
    {
        for (int cycle = 0; cycle < 150; cycle++)
        {
            Reading reading = readingAt(cycle / 50.0);
            _gatherer.Add(reading, Start.AddSeconds(reading.TimeSeconds));
        }
    }
}
