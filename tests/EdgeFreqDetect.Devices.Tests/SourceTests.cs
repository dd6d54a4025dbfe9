using System.Runtime.CompilerServices;
using EdgeFreqDetect.Devices.Simulation;

namespace EdgeFreqDetect.Devices.Tests;

public class SourceTests
{
    private static readonly SimulatedFaults Rough = new()
    {
        JitterSeconds = 50e-6,
        StallSeconds = 0.002,
        LostFrameShare = 0.001,
    };

    public static TheoryData<string> Chips => [Board.Mcp3208, Board.Ads131M08];

    [Theory, MemberData(nameof(Chips))]
    public void Inputs_map_to_channels_in_volts_and_clip_at_the_rails(string chip)
    {
        Board board = Board.With(chip, new Formula(8, (input, _) => input - 4.5), new(), inputs: [5, 0, 3, 7]);

        Assert.Equal([0.5, -2, -1.5, 2], board.Read(0.1)[^1], (a, b) => Math.Abs(a - b) < 0.002);
    }

    [Fact]
    public void The_MCP3208_gives_every_channel_on_one_even_grid_despite_jitter_and_skew()
    {
        double[][] frames = Board.With(Board.Mcp3208, Formula.ThreePhase, Rough).Read(20);

        double[] errors =
        [
            .. frames
                .SelectMany(
                    (frame, n) =>
                        frame.Select((value, channel) => value - Formula.ThreePhase.Sample(channel, n / 2880.0))
                )
                .Where(double.IsFinite),
        ];

        // Uncorrected, 50 µs is an error of 1.3%, and so is the skew between neighbouring channels. One code is 0.1%.
        Assert.InRange(errors.Length, 0.95 * 6 * frames.Length, 6 * frames.Length);
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, 0.001);
        Assert.InRange(errors.Max(Math.Abs), 0, 0.01);
    }

    [Theory, Slow]
    [InlineData(5_898_240, 0)]
    [InlineData(8_192_000, 100)]
    [InlineData(8_192_000, -100)]
    [InlineData(8_192_000, 50, 0.4)]
    public void The_ADS131M08_never_gives_a_sample_in_the_wrong_place(
        double clockHz,
        double ppm,
        double spiClockShare = 1
    )
    {
        // The signal is the time itself, so each sample tells when it was taken.
        Board board = Board.With(
            Board.Ads131M08,
            new Formula(1, (_, t) => t / 40),
            Rough with
            {
                ClockErrorPpm = ppm,
                SpiClockShare = spiClockShare,
            },
            clockHz: clockHz
        );
        double rateHz = clockHz / 2048 * (1 + (ppm * 1e-6));

        double[][] frames = board.Read(60);

        double[] offsets = [.. frames.Select((frame, n) => (frame[0] * 40 * rateHz) - n).Where(double.IsFinite)];
        Assert.InRange(offsets.Length, 0.9 * frames.Length, frames.Length);
        Assert.InRange(offsets.Max() - offsets.Min(), 0, 0.2);
        Assert.Equal(1, board.Source.Timing.RateHz / rateHz, 20e-6);
    }

    [Theory, MemberData(nameof(Chips))]
    public void Every_lost_frame_is_counted_and_none_is_lost_on_a_quiet_board(string chip)
    {
        Board quiet = Board.With(chip, Formula.ThreePhase, new()),
            rough = Board.With(chip, Formula.ThreePhase, Rough);

        quiet.Read(5);
        int gaps = rough.Read(5).SkipWhile(frame => double.IsNaN(frame[0])).Count(frame => double.IsNaN(frame[0]));

        Assert.Equal((0, AdcHealth.Ok), (quiet.Source.LostFrames, quiet.Source.Health));
        Assert.Equal((gaps, AdcHealth.Ok), (rough.Source.LostFrames, rough.Source.Health));
        Assert.InRange(gaps, 4 * 0.002 * 2880, 0.05 * 5 * 2880);
    }

    [Theory]
    [InlineData(Board.Mcp3208, AdcHealth.Absent, 1)]
    [InlineData(Board.Mcp3208, AdcHealth.Absent, 0)]
    [InlineData(Board.Mcp3208, AdcHealth.Stuck, 1)]
    [InlineData(Board.Ads131M08, AdcHealth.Absent, 1)]
    [InlineData(Board.Ads131M08, AdcHealth.Absent, 0)]
    [InlineData(Board.Ads131M08, AdcHealth.Stuck, 1)]
    public void A_fault_shows_until_it_ends_and_time_runs_on(string chip, AdcHealth fault, double fromSeconds)
    {
        var period = new Period(fromSeconds, 4);
        Board board = Board.With(
            chip,
            Formula.ThreePhase,
            fault == AdcHealth.Absent ? new() { Unplugged = period } : new() { Stuck = period }
        );

        board.Read(1.6);
        AdcHealth[] during =
        [
            .. Enumerable.Range(0, 48).Select(_ => board.Read(0.05)).Select(_ => board.Source.Health),
        ];
        double[][] after = board.Read(1);

        Assert.All(during, health => Assert.Equal(fault, health));
        Assert.Equal(AdcHealth.Ok, board.Source.Health);
        Assert.DoesNotContain(after[^1000..], frame => double.IsNaN(frame[0]));
        Assert.Equal(5, board.Clock.Nanoseconds * 1e-9, 0.002);
    }

    // Optimised from the start, since the runtime allocates when it recompiles a running loop.
    [Theory, MemberData(nameof(Chips))]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reading_allocates_nothing(string chip)
    {
        // A corrupt answer from an MCP3208 makes its binding throw, which does allocate.
        Board board = Board.With(
            chip,
            Formula.ThreePhase,
            chip == Board.Mcp3208 ? Rough with { LostFrameShare = 0 } : Rough
        );
        board.Read(1);
        var frame = new float[6];

        long allocated = Allocated.By(() =>
        {
            for (int n = 0; n < 28_800; n++)
            {
                board.Source.Read(frame);
            }
        });

        Assert.Equal(0, allocated);
    }
}
