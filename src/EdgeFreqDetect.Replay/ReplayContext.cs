using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay;

/// <summary>What the writers of a replay's results may see of it.</summary>
/// <param name="Recording">It is open until the summary has been written.</param>
/// <param name="Settings">Fitted to the recording.</param>
/// <param name="Feed">Null if no channel was chosen.</param>
/// <param name="IsCapture">Whether a node made the recording.</param>
public sealed record ReplayContext(
    UserRecording Recording,
    DetectorSettings Settings,
    DetectorFeed? Feed,
    bool IsCapture
)
{
    /// <summary>What was odd about the recording. It is complete when the summary comes.</summary>
    public List<string> Warnings { get; } = [];

    public string Title
    {
        get
        {
            string length = Recording.File.Seconds is { } seconds ? $"{seconds:0.###} s at " : "";
            string rate = $"{Recording.File.SampleRateHz:0.###} samples a second";
            return $"{Recording.Name}: {length}{rate}, nominal {Recording.Choice.NominalHz} Hz";
        }
    }
}
