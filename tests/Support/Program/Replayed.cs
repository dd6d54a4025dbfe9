using EdgeFreqDetect.Replay;
using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>A replay with no command line, and its results as JSON lines.</summary>
internal static class Replayed
{
    public static Outcome Of(
        string path,
        string channels = null,
        double? rateHz = null,
        double? nominalHz = null,
        double? deadbandHz = null,
        double? jumpHz = null,
        byte[] piped = null
    ) =>
        Of(
            path,
            new ReplayRequest
            {
                Open = (file, terminal) => new UserRecording(file, terminal, rateHz),
                Channels = channels,
                Settings = new Resolver
                {
                    Options = new Stated { NominalHz = nominalHz }
                        .With(DetectorKeys.Deadband, deadbandHz)
                        .With(DetectorKeys.Jump, jumpHz),
                },
            },
            piped
        );

    public static Outcome Of(string path, ReplayRequest request, byte[] piped = null) =>
        Outcome.Of(
            terminal =>
            {
                using var replayer = new Replayer(path, request, terminal);
                replayer.Play(_ => new JsonLinesWriter(terminal.Output));
            },
            piped
        );
}
