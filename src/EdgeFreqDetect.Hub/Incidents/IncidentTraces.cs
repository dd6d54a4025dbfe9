using EdgeFreqDetect.Hub.Nodes;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Hub.Incidents;

/// <summary>The frequencies round an incident, to be kept with it.</summary>
/// <param name="Json">An object with <c>start</c>, <c>step_s</c> and <c>nodes</c>.</param>
/// <param name="Values">How many values it holds. A hub that has restarted must not replace it with fewer.</param>
public sealed record IncidentTraces(byte[] Json, int Values)
{
    private const double MarginSeconds = 10;
    private const double LongestSeconds = 120;

    // More lines than this cannot be told apart.
    private const int MaxNodes = 12;
    private const int MaxInvolved = 8;

    /// <summary>After this time there is nothing to add.</summary>
    public static double EndOf(Incident incident) =>
        Math.Min(
            incident.Start + LongestSeconds,
            (incident.End ?? incident.ClosedAt) + MarginSeconds ?? double.PositiveInfinity
        );

    /// <summary>Those of the nodes that it hit hardest, and of some others in the area.</summary>
    public static IncidentTraces Of(Incident incident, Fleet fleet, double now)
    {
        double nominalHz = incident.Area.NominalHz;
        HashSet<string> involved = [.. incident.Nodes];
        IEnumerable<FleetNode> hardestHit = involved
            .OrderByDescending(id => Math.Abs(incident.Sightings.GetValueOrDefault(id)?.WorstHz - nominalHz ?? 0))
            .Select(fleet.Find)
            .OfType<FleetNode>()
            .Take(MaxInvolved);
        IEnumerable<FleetNode> others = fleet.Nodes.Where(node =>
            node.Area == incident.Area && node.IsMeasuring(now) && !involved.Contains(node.DeviceId)
        );

        long first = Trace.TenthOf(incident.Start - MarginSeconds);
        int count = (int)Math.Max(0, Trace.TenthOf(Math.Min(EndOf(incident), now)) - first);
        int values = 0;
        byte[] text = JsonWriting.Of(json =>
        {
            json.WriteNumber("start", (double)first / SecondOfMeans.Tenths);
            json.WriteNumber("step_s", 1.0 / SecondOfMeans.Tenths);
            json.WriteObjects("nodes", hardestHit.Concat(others).Take(MaxNodes), node =>
            {
                double[] trace = [.. Enumerable.Range(0, count).Select(at => node.Trace.HzAt(first + at))];
                values += trace.Count(double.IsFinite);
                json.WriteString("node", node.DeviceId);
                json.WriteRounded("frequency_hz", trace, 4);
            });
        });
        return new IncidentTraces(text, values);
    }
}
