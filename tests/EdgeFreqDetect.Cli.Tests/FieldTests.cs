using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>What real grids and rough recorders do, from a file to the output.</summary>
public sealed class FieldTests : IDisposable
{
    private static readonly TestSignal BrownOut = new(50)
    {
        Seconds = 2,
        SnrDb = 60,
        Amplitude = 0.5,
        Shape = (_, t, phase) => Math.Cos(phase) * (t > 1 ? 0.3 : 1),
    };

    private readonly ScratchFolder _folder = new();

    public static MatrixTheoryData<string, double> DamagesAndRates =>
        new(["loss", "spikes"], [2400, 4000, 5000, 44_100]);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("osc_1_4.cfg", 6.5)]
    [InlineData("osc_1_13.cfg", 6.5)]
    [InlineData("osc_1_24.cfg", 1)]
    public void A_real_earth_fault_on_an_isolated_network_raises_nothing(string file, double liveSeconds)
    {
        Outcome replay = Edgefreq.Replay(
            Prerequisite.SharedFile($"field/earth-faults/{file}"),
            "--channels",
            "9,10,11"
        );

        Assert.Empty(replay.Excursions);
        Assert.InRange(replay.Measured.Length, 0.9 * 50 * liveSeconds, 50 * liveSeconds);
    }

    [Theory, Slow, MemberData(nameof(DamagesAndRates))]
    public void Lost_samples_and_spikes_are_bridged_and_counted_at_any_rate(string damage, double rateHz)
    {
        TestSignal signal = new TestSignal(50)
        {
            Seconds = 10.5,
            Channels = 3,
            RateHz = rateHz,
            SnrDb = 60,
            Amplitude = 0.5,
        }.Step(49.97, 49.93, 10);

        Outcome replay = Edgefreq.Replay(WriteWav(signal, Damage.Apply(damage, signal)));

        double damaged = signal.Seconds * rateHz * (damage == "loss" ? 0.01 : 3 * 0.005);
        Assert.InRange(replay.Measured.Length, 0.95 * replay.Readings.Length, replay.Readings.Length);
        Assert.InRange(((double)Assert.Single(replay.Events)["t"] - 10) * 50, 0, 4);
        Assert.InRange((double)replay.Lines[^1]["lost_samples"] / damaged, 0.85, 1.15);
    }

    [Fact]
    public void Rows_missing_from_a_table_are_bridged_too()
    {
        TestSignal signal = new TestSignal(50) { Seconds = 10, SnrDb = 60 }.At(49.97);
        IEnumerable<string> rows = Damage
            .Apply("loss", signal)
            .Index()
            .Where(row => !float.IsNaN(row.Item))
            .Select(row => FormattableString.Invariant($"{row.Index / signal.RateHz:0.0000000},{row.Item}\n"));

        Edgefreq
            .Replay(_folder.Write("a.csv", "t,v\n" + string.Concat(rows)))
            .AssertSteady(49.97, minReadings: 475, toleranceHz: 0.004);
    }

    [Fact]
    public void Sigma_pays_for_what_was_bridged_ahead_of_the_resampler()
    {
        var signal = new TestSignal(50)
        {
            Seconds = 3,
            RateHz = 4410,
            SnrDb = 60,
        };
        float[] samples = signal.Render();
        samples.AsSpan(2 * 4410, 20).Fill(float.NaN);

        ILookup<bool, double> sigmasHz = Edgefreq
            .Replay(WriteWav(signal, samples))
            .Readings.Where(reading => (double)reading["t"] > 1.5)
            .ToLookup(
                reading => Math.Abs((double)reading["t_center"] - 2) < 0.035,
                reading => (double)reading["sigma_hz"]
            );

        Assert.InRange(sigmasHz[true].Min() / sigmasHz[false].Median(), 1.3, 4);
    }

    [Fact]
    public void Every_format_says_why_a_reading_is_blocked()
    {
        string path = WriteWav(BrownOut, BrownOut.Render());

        Assert.Equal("undervoltage", (string)Edgefreq.Replay(path).Readings[^1]["reason"]);
        Assert.All(Edgefreq.Replay(path).Measured, reading => Assert.False(reading.AsObject().ContainsKey("reason")));
        Assert.Matches(
            @"^type,.*,utc,reason,(?s).*,blocked,.*,undervoltage,,,,,\r?\n$",
            Edgefreq.Run("replay", path, "--format", "csv").Output
        );
        Assert.Contains("blocked (undervoltage)", Edgefreq.Run("replay", path).Output);
        Assert.Matches(@"readings: \d+ blocked \(\d+ undervoltage, ", Edgefreq.Run("replay", path).Output);
    }

    [Fact]
    public void JSON_and_CSV_say_what_holds_an_event_back()
    {
        TestSignal ringDown = new Incident(50).RingingDown(-8, 1).ToSignal(phases: 3);
        string path = WriteWav(ringDown, ringDown.Render());

        var readings = Edgefreq.Replay(path).Readings;
        string[] rows = Edgefreq.Run("replay", path, "--format", "csv").Output.Split(Environment.NewLine)[..^1];

        Assert.False(readings[50].AsObject().ContainsKey("held_by"));
        Assert.Equal(("implausible", "dying_line"), ((string)readings[90]["reason"], (string)readings[90]["held_by"]));
        Assert.EndsWith(",held_by", rows[0]);
        Assert.EndsWith(",implausible,,,,,dying_line", rows[91]);
        Assert.Single(rows.Select(row => row.Count(letter => letter == ',')).Distinct());
    }

    // The phase swings for four cycles after the fault is cleared.
    [Theory]
    [InlineData("ads131m08")]
    [InlineData("mcp3208")]
    public void A_real_fault_raises_no_excursion_through_the_simulated_ADC(string chip)
    {
        string record = Prerequisite.SharedFile("recordings/comtrade/comtradeofpython/xtz.cfg");

        Outcome run = Edgefreq.Run("run", "--input", record, "--chip", chip, "--fast", "--format", "jsonl");

        Assert.NotEmpty(run.Measured);
        Assert.Empty(run.Excursions);
    }

    [Theory]
    [InlineData("--undervoltage 25", 1)]
    [InlineData("--undervoltage 0", 1)]
    [InlineData("--rated 0.2", 1)]
    [InlineData("--rated 0.3", 0)]
    [InlineData("--rated 0.3 --arithmetic fixed", 0)]
    public void Undervoltage_blocking_follows_its_options(string options, int shareMeasuredLate)
    {
        Outcome replay = Edgefreq.Replay(WriteWav(BrownOut, BrownOut.Render()), options.Split(' '));

        Assert.Equal(
            shareMeasuredLate,
            replay.Readings[^30..].Average(reading => reading["frequency_hz"] is null ? 0 : 1)
        );
    }

    [Fact]
    public void A_record_that_is_blocked_throughout_names_the_cause() =>
        Assert.Matches(
            "no reading: .*blocked throughout .*undervoltage",
            Edgefreq.Replay(WriteWav(BrownOut, BrownOut.Render()), "--rated", "230").Error
        );

    [Theory]
    [InlineData("10", 0)]
    [InlineData("0", 1)]
    public void The_limit_on_ROCOF_follows_its_option(string limit, int events)
    {
        TestSignal ringDown = new Incident(50).RingingDown(-8, 1).ToSignal(phases: 3);

        Assert.Equal(
            events,
            Edgefreq
                .Replay(WriteWav(ringDown, ringDown.Render()), "--nominal", "50", "--max-rocof", limit)
                .Excursions.Count()
        );
    }

    [Theory]
    [InlineData("--undervoltage", "95")]
    [InlineData("--rated", "-1")]
    [InlineData("--max-rocof", "fast")]
    public void A_wrong_value_is_named(string option, string value) =>
        Edgefreq.Run("run", option, value).AssertRefused(2, option, value);

    private string WriteWav(TestSignal signal, float[] samples) =>
        _folder.Write(
            "a.wav",
            WavBytes.Riff(
                WavBytes.Format(signal.Channels, (int)signal.RateHz, bits: 32, tag: 3),
                WavBytes.Chunk("data", WavBytes.Encode(samples, 32, isFloat: true))
            )
        );
}
