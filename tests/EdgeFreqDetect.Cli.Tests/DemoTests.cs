namespace EdgeFreqDetect.Cli.Tests;

public class DemoTests
{
    [Fact, Slow]
    public void The_default_run_rides_through_the_jump_reports_the_dip_and_ends()
    {
        Outcome run = Edgefreq.Run("run");

        string[] lines = Outcome.Split(run.Output);
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.Contains("6 channels, normal band 59.950 to 60.050 Hz", run.Output);
        Assert.Matches(
            @"^ +1\.750 .*\|  \*  \| +normal, \d cycles blocked \(disturbance\)$",
            lines.Single(line => line.Contains(" 1.750 "))
        );
        Assert.Matches(
            @"^ +4\.000 +59\.(800|799)\d .* \* +\| +\| +under$",
            lines.Single(line => line.Contains(" 4.000 "))
        );
        Assert.Collection(
            lines.Where(line => line.Contains(">>>")),
            line => Assert.Matches(@"3\.1\d\d .*UNDER-FREQUENCY at 59\.9", line),
            line => Assert.Matches(@"5\.\d\d\d .*CLEAR", line)
        );
        Assert.Equal("Excursions: 1 under, 0 over", lines[^1]);
    }

    [Theory]
    [InlineData("ads131m08", 400, 325)]
    [InlineData("mcp3208", 44_100, 0.001)]
    public void A_recording_of_any_level_plays_through_the_simulated_ADC(string chip, int rateHz, double amplitude)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(
            "a.wav",
            WavBytes.Of(
                new TestSignal(50)
                {
                    Seconds = 2,
                    Channels = 2,
                    RateHz = rateHz,
                    Amplitude = amplitude,
                    SnrDb = 70,
                }.Step(50, 49.8, 1)
            )
        );

        Outcome run = Edgefreq.Run("run", "--input", path, "--chip", chip, "--fast", "--format", "jsonl");

        Assert.InRange((double)Assert.Single(run.Events)["t"], 1, 1.08);
        Assert.All(run.Measured.Where(reading => (double)reading["t"] > 1.1), reading =>
            Assert.Equal(49.8, (double)reading["frequency_hz"], 0.003)
        );
    }

    [Fact]
    public void An_ADC_that_never_answers_exits_1()
    {
        using var folder = new ScratchFolder();

        Outcome run = Edgefreq.Run(
            "run",
            "--fast",
            "--config",
            folder.Write("node.toml", "[simulator]\nunplugged = ['0 s', '1 h']")
        );

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("the ADC never gave samples", run.Error);
    }

    [Fact]
    public void The_utc_of_results_follows_their_t()
    {
        Outcome run = Edgefreq.Run("run", "--fast", "--chip", "mcp3208", "--format", "jsonl");
        double[] starts =
        [
            .. run
                .Readings.Concat(run.Events)
                .Select(line =>
                    ((DateTimeOffset)line["utc"] - (DateTimeOffset)run.Readings[0]["utc"]).TotalSeconds
                    - (double)line["t"]
                ),
        ];

        Assert.InRange(starts.Max() - starts.Min(), 0, 5e-6);
    }

    [Fact]
    public void A_run_takes_the_time_of_day_from_the_clock_that_it_is_given()
    {
        Outcome run = Outcome.Of(terminal =>
            App.Run(["run", "--fast", "--format", "jsonl"], terminal, new StoppedClock())
        );

        Assert.Equal(
            StoppedClock.Now.AddSeconds((double)run.Events[0]["t"]),
            (DateTimeOffset)run.Events[0]["utc"],
            TimeSpan.FromSeconds(0.5)
        );
    }

    private sealed class StoppedClock : TimeProvider
    {
        public static readonly DateTimeOffset Now = new(2001, 2, 3, 4, 5, 6, TimeSpan.Zero);

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
