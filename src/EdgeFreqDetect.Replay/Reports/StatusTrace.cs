using System.Text.Json;
using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay.Reports;

/// <summary>The record's own status channels that change, in the order in which they first do.</summary>
internal static class StatusTrace
{
    private const int MaxChannels = 1000;
    private const int MaxChanges = 10_000;
    private const int MaxChangesOfOne = 200;

    public static void Write(Utf8JsonWriter json, UserRecording recording)
    {
        IReadOnlyList<string> names = recording.File.StatusChannels;

        // Each channel has its own share, so that one which chatters cannot crowd out a trip.
        int share = Math.Min(MaxChanges / Math.Clamp(names.Count, 1, MaxChannels), MaxChangesOfOne);
        long[] counts = new long[names.Count];
        OrderedDictionary<int, List<StatusChange>> kept = [];
        recording.ForEachStatusChange(change =>
        {
            if (++counts[change.Channel] == 1 && kept.Count < MaxChannels)
            {
                kept[change.Channel] = [];
            }

            if (counts[change.Channel] <= share)
            {
                kept.GetValueOrDefault(change.Channel)?.Add(change);
            }
        });

        json.WriteNumber("status_count", names.Count);
        json.WriteNumber("changing_status_count", counts.Count(count => count > 0));
        json.WriteObjects("status", kept, channel =>
        {
            json.WriteString("name", names[channel.Key]);
            json.WriteBoolean("starts_on", !channel.Value[0].IsOn);
            json.WriteNumber("change_count", counts[channel.Key]);
            json.WriteRounded("changes", channel.Value.Select(change => change.Seconds), 4);
        });
    }
}
