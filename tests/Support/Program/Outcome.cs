using System.Text.Json.Nodes;
using EdgeFreqDetect.Results.Messages;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>What one job of the program gave.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public JsonNode[] Lines => field ??= [.. Split(Output).Select(line => JsonNode.Parse(line))];

    public JsonNode[] Readings => OfType("reading");

    public JsonNode[] Measured => [.. Readings.Where(reading => reading["frequency_hz"] is not null)];

    public JsonNode[] Events => OfType("event");

    public IEnumerable<string> Kinds => Events.Select(line => (string)line["kind"]);

    public IEnumerable<string> Excursions => Kinds.Where(kind => kind is "under" or "over");

    public IEnumerable<string> ChannelNames => Lines[^1]["channel_names"].AsArray().Select(name => (string)name);

    /// <summary>Runs a job on a terminal of its own, and puts a refusal as the command line does.</summary>
    public static Outcome Of(Action<Terminal> job, byte[] input = null) =>
        Of(
            terminal =>
            {
                try
                {
                    job(terminal);
                    return 0;
                }
                catch (InputException refusal)
                {
                    terminal.Say(refusal.Message);
                    return refusal is UsageException ? 2 : 1;
                }
            },
            input
        );

    public static Outcome Of(Func<Terminal, int> command, byte[] input = null)
    {
        using StringWriter output = new(),
            error = new();
        int exitCode = command(new Terminal(output, error) { OpenInput = () => new Pipe(input ?? []) });
        return new Outcome(exitCode, output.ToString(), error.ToString());
    }

    public static string[] Split(string text) => text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    public JsonNode[] OfType(string type) => [.. Lines.Where(line => (string)line["type"] == type)];

    public double MeanHz(double fromSeconds, double toSeconds) =>
        Measured
            .Where(reading => (double)reading["t_center"] > fromSeconds && (double)reading["t_center"] < toSeconds)
            .Average(reading => (double)reading["frequency_hz"]);

    public void AssertRefused(int exitCode, params string[] words)
    {
        string message = Assert.Single(Split(Error));
        Assert.All(words, word => Assert.Contains(word, message));
        Assert.Equal((exitCode, ""), (ExitCode, Output));
    }

    /// <summary>Exit code 0, no excursion, and enough readings, all of them right.</summary>
    public void AssertSteady(double frequencyHz, int minReadings = 30, double toleranceHz = 0.002)
    {
        Assert.True(ExitCode == 0, Error);
        Assert.Empty(Excursions);
        Assert.InRange(Measured.Length, minReadings, int.MaxValue);
        Assert.InRange(
            Measured.Max(reading => Math.Abs((double)reading["frequency_hz"] - frequencyHz)),
            0,
            toleranceHz
        );
    }

    // It cannot seek, and gives what it has in small pieces.
    private sealed class Pipe(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count) =>
            base.Read(buffer, offset, Math.Min(count, 1001));
    }
}
