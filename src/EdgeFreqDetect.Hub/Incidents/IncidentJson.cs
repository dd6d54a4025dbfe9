using System.Text.Json;
using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Hub.Incidents;

/// <summary>An incident as users' programs see it.</summary>
public static class IncidentJson
{
    /// <summary>What the nodes saw. A change in it is worth a message.</summary>
    public static byte[] Findings(Incident incident) => JsonWriting.Of(json => WriteFindings(json, incident));

    /// <param name="incident">As it is now.</param>
    /// <param name="hubId">Tells hubs on one broker apart.</param>
    /// <param name="change">opened, updated or closed, in a message.</param>
    public static byte[] Summary(Incident incident, string hubId, string? change = null) =>
        JsonWriting.Of(json =>
        {
            json.WriteString("type", "incident");
            json.WriteString("hub", hubId);
            json.WriteNumber("id", incident.Id);
            json.WriteNumber("revision", incident.Revision);
            if (change is not null)
            {
                json.WriteString("change", change);
            }

            WriteFindings(json, incident);
        });

    public static void WriteSightings(Utf8JsonWriter json, Incident incident) =>
        json.WriteObjects("sightings", incident.Sightings.Values.OrderBy(sighting => sighting.Start), sighting =>
        {
            json.WriteString("node", sighting.DeviceId);
            json.WriteString("start_utc", UnixTime.ToText(sighting.Start));
            json.WriteString("end_utc", UnixTime.ToText(sighting.End));
            json.WriteString("onset_utc", UnixTime.ToText(sighting.Onset?.Time));
            json.WriteRounded("onset_error_s", sighting.Onset?.ErrorSeconds, 4);
            json.WriteRounded("worst_hz", sighting.WorstHz, Precision.HzDecimals);
            json.WriteRounded("steepest_rocof_hz_s", sighting.SteepestHzPerSecond, 4);
            json.WriteRounded("offset_hz", sighting.OffsetHz, 4);
        });

    private static void WriteFindings(Utf8JsonWriter json, Incident incident)
    {
        Sighting[] sightings = [.. incident.Sightings.Values];
        double? WorstOf(string cause, Func<IEnumerable<double?>, double?> pick) =>
            incident.Cause == cause ? pick(sightings.Select(sighting => sighting.WorstHz)) : null;

        json.WriteString("kind", incident.Kind);
        json.WriteString("cause", incident.Cause);
        json.WriteString("state", incident.ClosedAt is null ? "open" : "closed");
        json.WriteString("area", incident.Area.Name);
        json.WriteStrings("nodes", incident.Nodes);
        json.WriteNumber("measuring", incident.Measuring);
        json.WriteString("start_utc", UnixTime.ToText(incident.Start));
        json.WriteString("end_utc", UnixTime.ToText(incident.End));
        json.WriteRounded("nadir_hz", WorstOf(Names.Under, Enumerable.Min), Precision.HzDecimals);
        json.WriteRounded("peak_hz", WorstOf(Names.Over, Enumerable.Max), Precision.HzDecimals);
        json.WriteRounded(
            "steepest_rocof_hz_s",
            Sighting.Steepest(sightings.Select(sighting => sighting.SteepestHzPerSecond)),
            4
        );
        json.WriteString("first", incident.First);
        if (incident.Cause == Incident.Slip)
        {
            json.WriteRounded("offset_hz", sightings.Average(sighting => sighting.OffsetHz), 4);
            json.WriteBoolean("separated", incident.Sharers.Count > 0);
        }

        if (incident.Area.IsSimulated)
        {
            json.WriteBoolean("simulated", true);
        }
    }
}
