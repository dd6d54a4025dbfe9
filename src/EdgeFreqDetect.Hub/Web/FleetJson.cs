using System.Text.Json;
using EdgeFreqDetect.Hub.Incidents;
using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Hub.Nodes;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Hub.Web;

/// <summary>What the page is drawn from.</summary>
internal static class FleetJson
{
    private const int MaxIncidents = 50;

    public static byte[] Of(HubView hub) =>
        JsonWriting.Of(json =>
        {
            double now = hub.Now;

            // An incident of the whole system singles no node out.
            HashSet<string> singledOut =
            [
                .. hub
                    .Watch.OpenIncidents.Where(incident => incident.Kind != Incident.System)
                    .SelectMany(incident => incident.Sightings.Keys),
            ];
            FleetNode[] nodes =
            [
                .. hub
                    .Watch.Fleet.Nodes.OrderByDescending(node => singledOut.Contains(node.DeviceId))
                    .ThenBy(node => HealthOf(node, now) == "online")
                    .ThenBy(node => node.DeviceId, StringComparer.Ordinal),
            ];

            json.WriteStrings(
                "problems",
                [.. hub.Supervisor.Problems().Select(problem => $"{problem.Part.Name}: {problem.Cause}")]
            );
            json.WriteStrings("damage", hub.Supervisor.Damage);
            json.WriteNumber("refused", hub.Intake.Refused);
            json.WriteString("last_refusal", hub.Intake.LastRefusal);
            json.WriteObjects("nodes", nodes, node => WriteNode(json, node, now));
            json.WriteStartObject("chart");
            FleetChart.Write(json, nodes, now);
            json.WriteEndObject();
            json.WritePropertyName("incidents");
            json.WriteRawValue($"[{string.Join(',', Summaries(hub))}]");
        });

    // The page must still show the problem when the store is what has failed.
    private static List<string> Summaries(HubView hub)
    {
        try
        {
            return hub.Store.Summaries(MaxIncidents);
        }
        catch (IOException)
        {
            return [];
        }
    }

    private static string HealthOf(FleetNode node, double now) =>
        !node.IsOnline(now) ? FleetNode.Offline
        : node.Status?.Status == "fault" ? "fault"
        : !node.IsMeasuring(now) ? "not measuring"
        : "online";

    private static void WriteNode(Utf8JsonWriter json, FleetNode node, double now)
    {
        bool isOnline = node.IsOnline(now);
        json.WriteString("node", node.DeviceId);
        json.WriteString("name", node.Site.Name);
        json.WriteString("area", node.Area.Name);
        json.WriteRounded("latitude", node.Site.Latitude, 5);
        json.WriteRounded("longitude", node.Site.Longitude, 5);
        json.WriteString("version", node.Facts.Version);
        json.WriteBoolean("simulated", node.Area.IsSimulated);
        json.WriteString("health", HealthOf(node, now));
        json.WriteString("heard_utc", UnixTime.ToText(node.HeardAt));

        // What an offline node last said is not true of now.
        if (isOnline)
        {
            json.WriteString("state", node.State?.Name);
            json.WriteRounded("frequency_hz", node.FrequencyHz, 4);
            json.WriteBoolean("sparse", node.IsMeasuring(now) && !node.IsDense);
            json.WriteRounded("time_error_s", node.Clock.ErrorSeconds, 4);
            json.WriteRounded("clock_offset_s", node.Clock.OffsetSeconds, 1);
            json.WriteStrings("problems", ProblemsOf(node.Status));
        }
    }

    // Older nodes and the firmware name no problem but their ADC's.
    private static IEnumerable<string> ProblemsOf(StatusMessage? status) =>
        status?.Problems?.Select(problem => $"{problem?.Part}: {problem?.Cause}")
        ?? (status?.Adc is null or NodeStatus.Ok or NodeStatus.Starting ? [] : [$"adc: {status.Adc}"]);
}
