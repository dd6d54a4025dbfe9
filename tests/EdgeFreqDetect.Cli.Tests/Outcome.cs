using System.Text.Json.Nodes;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>What one call of <c>edgefreq</c> gave.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public JsonNode[] Lines => field ??= [.. Split(Output).Select(line => JsonNode.Parse(line))];

    public JsonNode[] Readings => OfType("reading");

    public JsonNode[] Measured => [.. Readings.Where(reading => reading["frequency_hz"] is not null)];

    public JsonNode[] Events => OfType("event");

    public IEnumerable<string> Kinds => Events.Select(line => (string)line["kind"]);

    public static Outcome Of(params string[] args)
    {
        using StringWriter output = new(), error = new();
        int exitCode = App.Run(args, new Terminal(output, error));
        return new Outcome(exitCode, output.ToString(), error.ToString());
    }

    public static string[] Split(string text) => text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    public JsonNode[] OfType(string type) => [.. Lines.Where(line => (string)line["type"] == type)];

    public void AssertRefused(int exitCode, params string[] words)
    {
        string message = Assert.Single(Split(Error));
        Assert.All(words, word => Assert.Contains(word, message));
        Assert.Equal((exitCode, ""), (ExitCode, Output));
    }
}
