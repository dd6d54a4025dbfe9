using EdgeFreqDetect.Hub.Incidents;
using EdgeFreqDetect.Hub.Nodes;
using EdgeFreqDetect.Protocols.Http;

namespace EdgeFreqDetect.Hub.Web;

/// <summary>A hub's metrics. The only user's text in them is the device IDs, which are plain.</summary>
internal static class HubMetrics
{
    public static byte[] Of(HubView hub)
    {
        double now = hub.Now;
        Problem[] problems = hub.Supervisor.Problems();
        IEnumerable<(string, double?)> ByNode(Func<FleetNode, double?> valueOf) =>
            hub.Watch.Fleet.Nodes.Select(node =>
                ($"{{device=\"{node.DeviceId}\",simulated=\"{Word(node.Area.IsSimulated)}\"}}", valueOf(node))
            );

        var text = new MetricsText();
        text.Add("hub_healthy", "1 while the hub has no problem.", ("", problems.Length == 0 ? 1 : 0));
        text.AddProblems("hub_", hub.Supervisor.Counts, problems);
        text.Add("hub_nodes", "Nodes that the hub knows.", ("", hub.Watch.Fleet.Nodes.Count));
        text.Add("hub_node_online", "1 while a node is heard.", ByNode(node => node.IsOnline(now) ? 1 : 0));
        text.Add(
            "hub_node_frequency_hertz",
            "A node's newest value. Absent while it measures nothing, or is offline.",
            ByNode(node => node.IsOnline(now) ? node.FrequencyHz : null)
        );
        text.Add(
            "hub_open_incidents",
            "Incidents that are open.",
            from kind in (string[])[Incident.System, Incident.Local, Incident.Island]
            from isSimulated in (bool[])[false, true]
            let count = hub.Watch.OpenIncidents.Count(incident =>
                incident.Kind == kind && incident.Area.IsSimulated == isSimulated
            )
            select ($"{{kind=\"{kind}\",simulated=\"{Word(isSimulated)}\"}}", (double?)count)
        );
        text.Add("hub_messages_total", "Messages from the broker.", ("", hub.Intake.Received));
        text.Add(
            "hub_refused_messages_total",
            "Those that were malformed, too large, or from an odd device ID.",
            ("", hub.Intake.Refused)
        );
        text.Add(
            "hub_dropped_messages_total",
            "Messages that came faster than they could be taken.",
            ("", hub.Intake.Dropped)
        );
        text.Add(
            "hub_outbox_messages",
            "Incident messages that have not reached the broker.",
            ("", hub.Store.OutboxCount)
        );
        text.Add(
            "hub_waiting_values",
            "Values that have not reached the database. Absent with none.",
            ("", hub.Exporter?.Waiting)
        );
        text.Add("hub_dropped_values_total", "Values that never will.", ("", hub.Exporter?.Dropped));
        return text.ToUtf8();
    }

    private static string Word(bool flag) => flag ? "true" : "false";
}
