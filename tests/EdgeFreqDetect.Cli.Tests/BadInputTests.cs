namespace EdgeFreqDetect.Cli.Tests;

public sealed class BadInputTests : IDisposable
{
    private static readonly byte[] TwoSeconds = WavBytes.Of(
        new TestSignal(50) { Seconds = 2, Amplitude = 0.5 },
        bits: 16,
        isFloat: false
    );

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_that_cannot_be_read_gets_one_line_with_its_name_and_the_cause()
    {
        Edgefreq.Run("replay", _folder.PathOf("gone.wav")).AssertRefused(1, "gone.wav", "not found");
        Edgefreq.Run("replay", _folder.PathOf("two\nlines.wav")).AssertRefused(1, "two?lines.wav");
        Edgefreq.Run("replay", "@list.wav").AssertRefused(1, "@list.wav", "not found");
        Edgefreq.Run("replay", _folder.Root).AssertRefused(1, "directory");
        Edgefreq.Run("replay", _folder.Write("a.wav", "")).AssertRefused(1, "a.wav", "empty");
        Edgefreq
            .Run("replay", _folder.Write("a.wav", "Dear colleague, here is the record."))
            .AssertRefused(1, "not a WAV");
        Edgefreq.Run("replay", _folder.Write("a.wav", TwoSeconds[..20])).AssertRefused(1, "truncated");
        Edgefreq.Run("replay", _folder.Write("a.wav", TwoSeconds[..44])).AssertRefused(1, "truncated", "no samples");
        Edgefreq
            .Run("replay", _folder.Write("a.wav", WavBytes.Of(new TestSignal(50) { RateHz = 300 })))
            .AssertRefused(1, "300 samples a second");
        Edgefreq
            .Run("replay", _folder.Write("a.wav", WavBytes.Of(new TestSignal(60) { RateHz = 400 })))
            .AssertRefused(1, "6.67 a cycle at 60 Hz");
    }

    [Fact]
    public void A_truncated_file_still_yields_what_it_holds()
    {
        Outcome replay = Edgefreq.Run("replay", _folder.Write("a.wav", TwoSeconds[..(44 + 4801)]), "--format", "jsonl");

        Assert.Equal((0, 50), (replay.ExitCode, replay.Readings.Length));
        Assert.Equal(50, (double)replay.Lines[^1]["mean_hz"], 0.0005);
        Assert.Contains("truncated: it holds 1 s of the 2 s", Assert.Single(Outcome.Split(replay.Error)));
    }

    [Theory]
    [InlineData(0.05, 1, "too short")]
    [InlineData(1, 0, "no steady tone")]
    public void A_file_that_gives_no_reading_says_why(double seconds, double amplitude, string cause)
    {
        Outcome replay = Edgefreq.Run(
            "replay",
            _folder.Write("a.wav", WavBytes.Of(new TestSignal(50) { Seconds = seconds, Amplitude = amplitude }))
        );

        Assert.Equal(0, replay.ExitCode);
        Assert.Contains("No frequency was measured", replay.Output);
        Assert.Contains(cause, Assert.Single(Outcome.Split(replay.Error)));
    }

    [Theory]
    [InlineData("--alpha", "0")]
    [InlineData("--alpha", "1.5")]
    [InlineData("--alpha", "NaN")]
    [InlineData("--deadband", "-0.1")]
    [InlineData("--deadband", "0,05")]
    [InlineData("--deadband", "40")]
    [InlineData("--window", "1")]
    [InlineData("--window", "2.5")]
    [InlineData("--nominal", "0")]
    [InlineData("--nominal", "fifty")]
    [InlineData("--format", "xml")]
    [InlineData("--channels", "0")]
    [InlineData("--channels", "1,1")]
    [InlineData("--rate", "-1")]
    public void An_impossible_option_is_named_with_its_value(string option, string value) =>
        Edgefreq.Run("replay", _folder.Write("a.wav", TwoSeconds), option, value).AssertRefused(2, option, value);

    [Theory]
    [InlineData("replay", "replay")]
    [InlineData("replay --dedband 1 a.wav", "--dedband")]
    [InlineData("replay a.wav --dedband 1", "--dedband")]
    [InlineData("replay a.wav --alpha", "--alpha")]
    [InlineData("replay a.wav --alpha 0.1 --alpha 0.2", "--alpha")]
    [InlineData("watch", "watch")]
    [InlineData("run --scenario storm", "storm")]
    [InlineData("run --duration 0", "--duration")]
    public void Wrong_usage_exits_2(string commandLine, string named) =>
        Edgefreq.Run(commandLine.Split(' ')).AssertRefused(2, named);
}
