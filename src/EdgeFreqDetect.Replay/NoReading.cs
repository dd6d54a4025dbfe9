using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay;

/// <summary>Says why a recording gave no reading.</summary>
internal static class NoReading
{
    // A rate that was rounded down in the file still passes for the lowest that the detector takes.
    private const double RateTolerance = 0.95;

    // Fewer lost samples than this are bridged, so they are not the cause.
    private const double HarmfulLossShare = 0.02;

    // The range of the detector, as shares of the nominal frequency.
    private const double LowestShare = 0.4;
    private const double HighestShare = 1.9;

    /// <summary>Null if it gave one.</summary>
    public static string? Why(UserRecording recording, RunSummary summary, DetectorFeed? feed)
    {
        const int Needed = DetectorSettings.MinSamplesPerCycle;
        ReadingTally readings = summary.Readings;
        double nominalHz = summary.Settings.NominalHz;
        double perCycle = recording.File.SampleRateHz / nominalHz;
        if (readings.Measured > 0)
        {
            return null;
        }

        if (feed is null)
        {
            return $"no reading: {recording.ImpostorNote}";
        }

        if (perCycle < RateTolerance * Needed)
        {
            return $"no reading: {perCycle:0.##} samples a cycle at {nominalHz} Hz is fewer than the {Needed} needed";
        }

        if (readings.Count <= Math.Max(4, summary.Settings.WindowCycles))
        {
            return "the recording is too short for a reading";
        }

        return $"no reading: {Losses(recording.File, feed) ?? Signal(recording, readings, nominalHz)}";
    }

    private static string? Losses(Recording file, DetectorFeed feed)
    {
        double lostShare = Math.Min(1, feed.MissingSeconds / feed.Seconds);
        if (!(lostShare >= HarmfulLossShare))
        {
            return null;
        }

        string lost = $"{100 * lostShare:0}% of the waveform";
        if (file.OverRangeValues > file.MissingValues)
        {
            return $"{lost} is over range; record it on a wider range";
        }

        return file.MissingValues > 0
            ? $"{lost} is missing values"
            : $"gaps in time take up {lost}; if the samples are even and the times are wrong, give --rate";
    }

    private static string Signal(UserRecording recording, ReadingTally readings, double nominalHz)
    {
        double[] tonesHz = [.. recording.RoughTones().Where(double.IsFinite)];
        double toneHz = Array.Find(tonesHz, hz => hz / nominalHz is >= LowestShare and <= HighestShare);
        if (tonesHz.Length > 0 && toneHz == 0)
        {
            return $"the tone is at about {tonesHz[0]:0.#} Hz, and {nominalHz} Hz was expected (see --nominal and --rate)";
        }

        if (recording.ImpostorNote is { } note)
        {
            return note;
        }

        if (readings.Blocked > readings.NoSignal)
        {
            return $"the signal was blocked throughout ({readings.Reasons()})";
        }

        return toneHz > 0
            ? $"there is a tone at about {toneHz:0.#} Hz, but it is too brief or too disturbed to measure"
            : $"no steady tone was found near {nominalHz} Hz (see --list-channels, --nominal and --rate)";
    }
}
