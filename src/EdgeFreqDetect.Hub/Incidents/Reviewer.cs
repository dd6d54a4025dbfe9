using EdgeFreqDetect.Hub.Nodes;

namespace EdgeFreqDetect.Hub.Incidents;

/// <summary>Decides when an incident is opened, updated and closed. It is opened once and closed once.</summary>
public sealed class Reviewer(Fleet fleet)
{
    public const string Opened = "opened";
    public const string Updated = "updated";
    public const string Closed = "closed";

    // A frequency that hovers at the band's edge makes one incident, and not many.
    private const double QuietSeconds = EventSorter.OverlapSeconds + 1;

    // A node that has gone silent keeps an incident open no longer than this, if others saw it end, and if none did.
    private const double SilenceAmongOthersSeconds = 60;
    private const double SilenceAloneSeconds = 86_400;

    // A node shares an excursion if its own frequency went this much of the way.
    private const double SharedDepth = 0.8;

    /// <summary>What is to be said of it now, if anything.</summary>
    public string? Review(Entry entry, ILookup<Area, FleetNode> measuring, double now)
    {
        Incident incident = entry.Incident;
        if (incident.Revision == 0 && now < incident.DueAt)
        {
            return null;
        }

        if (incident.Revision == 0 || entry.HasNews)
        {
            entry.HasNews = false;
            CountWitnesses(incident, measuring[incident.Area]);
            return Announce(entry, incident.Revision == 0 ? Opened : Updated);
        }

        if (incident.ClosedAt is null && Math.Abs(now - entry.TouchedAt) >= QuietSeconds && IsOver(entry, now))
        {
            incident.ClosedAt = now;
            return Announce(entry, Closed);
        }

        return null;
    }

    private static string? Announce(Entry entry, string change)
    {
        byte[] findings = IncidentJson.Findings(entry.Incident);
        if (findings.AsSpan().SequenceEqual(entry.Announced))
        {
            return null;
        }

        entry.Incident.Revision++;
        (entry.Announced, entry.IsUnsaved) = (findings, true);
        return change;
    }

    private void CountWitnesses(Incident incident, IEnumerable<FleetNode> measuring)
    {
        FleetNode[] others = [.. measuring.Where(node => !incident.Sightings.ContainsKey(node.DeviceId))];
        if (incident.Cause == Incident.Slip)
        {
            incident.Measuring = Math.Max(incident.Measuring, incident.NodeCount);
            return;
        }

        if (incident.Cause != Names.SignalLost && incident.Revision == 0)
        {
            incident.Sharers.UnionWith(FindSharers(incident, others));
        }

        int bystanders = others.Count(node => !incident.Sharers.Contains(node.DeviceId));
        incident.Measuring = Math.Max(incident.Measuring, incident.NodeCount + bystanders);
    }

    // Nodes have different bands, and a slow drift takes only some of them over the edge. Their means still show it.
    private IEnumerable<string> FindSharers(Incident incident, FleetNode[] others)
    {
        double nominalHz = incident.Area.NominalHz;
        double side = incident.Cause == Names.Over ? 1 : -1;
        long first = (long)(incident.Start - EventSorter.OverlapSeconds);
        long last = (long)(incident.Start + EventSorter.OverlapSeconds);
        double DepthOf(FleetNode? node)
        {
            double depthHz = 0;
            for (long at = first; at <= last; at++)
            {
                if (node?.Trace[at] is { Tenths: > 0 } second)
                {
                    depthHz = Math.Max(depthHz, side * ((side > 0 ? second.HighHz : second.LowHz) - nominalHz));
                }
            }

            return depthHz;
        }

        double neededHz = SharedDepth * incident.Sightings.Keys.Select(fleet.Find).Max(DepthOf);
        double leastHz =
            SharedDepth * incident.Sightings.Values.Min(sighting => side * (sighting.WorstHz - nominalHz) ?? 0);
        return neededHz <= 0
            ? []
            : others.Where(node => DepthOf(node) >= Math.Max(neededHz, leastHz)).Select(node => node.DeviceId);
    }

    private bool IsOver(Entry entry, double now)
    {
        Incident incident = entry.Incident;
        bool hasAnyEnded = incident.Sightings.Values.Any(sighting => sighting.End is not null);
        bool HoldsOpen(Sighting sighting)
        {
            FleetNode? node = fleet.Find(sighting.DeviceId);
            double patience = hasAnyEnded || node is null ? SilenceAmongOthersSeconds : SilenceAloneSeconds;
            bool isGone = node?.IsOnline(now) != true && fleet.SilenceOf(node, now) > patience;
            return sighting.End is null && !isGone && !HasMovedOn(node, entry);
        }

        return !incident.Sightings.Values.Any(HoldsOpen);
    }

    // A board that reboots loses its clear. Its readings then show that the cause is over.
    private static bool HasMovedOn(FleetNode? node, Entry entry) =>
        node?.State is (string state, double at)
        && at > entry.TouchedAt + QuietSeconds
        && state != "no_signal"
        && state != entry.Incident.Cause
        && entry.Incident.Cause != Incident.Slip;
}
