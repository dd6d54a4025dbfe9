using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Cli.Options;

/// <summary>The options that choose a stream of Sampled Values, in a capture or on a network.</summary>
internal static class StreamOptions
{
    private const string Stream = "--stream";
    private const string AcceptTest = "--accept-test";

    /// <summary>A command that reads both files and a node's source gets them once.</summary>
    public static void AddTo(Command command)
    {
        if (command.Options.All(option => option.Name != Stream))
        {
            command.Add(
                CheckedOption.Text(Stream, "SVID[@MAC]", "The stream of Sampled Values. [default: the only one]")
            );
            command.Add(
                new Option<bool>(AcceptTest)
                {
                    Description = "Measure Sampled Values that are flagged as test or simulated.",
                }
            );
        }
    }

    public static SampledValueOptions Read(ParseResult parsed, SampledValueOptions fromFile) =>
        new()
        {
            Stream = parsed.GetValue<string?>(Stream) ?? fromFile.Stream,
            AcceptsTest = parsed.GetValue<bool>(AcceptTest) || fromFile.AcceptsTest,
        };
}
