namespace EdgeFreqDetect.Cli.Tests;

/// <summary>The command line, in this process.</summary>
internal static class Edgefreq
{
    public static Outcome Run(params string[] args) => Piped([], args);

    public static Outcome Replay(string path, params string[] options) =>
        Run(["replay", path, "--format", "jsonl", .. options]);

    public static Outcome Piped(byte[] input, params string[] args) =>
        Outcome.Of(terminal => App.Run(args, terminal, TimeProvider.System), input);
}
