namespace EdgeFreqDetect.Results.Messages;

/// <summary>Advice that more than one command gives.</summary>
public static class Advice
{
    public const string CurrentsOnly =
        "measuring on currents only; they are a weak witness of frequency, since a change of load moves their phase";

    /// <summary>A library's message names its own settings. This puts the command line's options in their place.</summary>
    public static string InOptions(string message) =>
        message
            .Replace("RecordingOptions.RateHz", "--rate")
            .Replace("RecordingOptions.Separator", "--separator")
            .Replace("SampledValueOptions.Stream", "--stream")
            .Replace("SampledValueOptions.AcceptsTest", "--accept-test")
            .Replace("Rendering.SampleRateHz", "--rate")
            .Replace("Rendering.Channels", "--channels");
}
