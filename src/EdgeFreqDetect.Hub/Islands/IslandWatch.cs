using EdgeFreqDetect.Hub.Incidents;
using EdgeFreqDetect.Hub.Nodes;
using static EdgeFreqDetect.Hub.Islands.IslandTuning;

namespace EdgeFreqDetect.Hub.Islands;

/// <summary>
/// Finds the islands of one area. Connected sites can swing against each other, but the angle between them is bounded. An
/// island's slips without end. Each node is compared with the middle one of those that are in no island: the mainland.
/// </summary>
public sealed class IslandWatch
{
    private readonly Area _area;
    private readonly IncidentBook _book;
    private readonly AreaTrace _median = new();
    private readonly Dictionary<string, long> _rejoinedAt = [];
    private readonly SlipMeter _meter;

    public IslandWatch(Area area, IncidentBook book)
    {
        (_area, _book) = (area, book);
        _meter = new SlipMeter(_median, _rejoinedAt);
    }

    public void Judge(IEnumerable<FleetNode> measuring, double now)
    {
        Dictionary<string, Incident> islandOf = IslandsByNode();
        List<FleetNode> nodes = [.. measuring];
        List<FleetNode> mainland = nodes.FindAll(node => !islandOf.ContainsKey(node.DeviceId));

        // Nodes with one reading a second have a say only where there are too few others.
        List<FleetNode> dense = mainland.FindAll(node => node.IsDense);
        List<FleetNode> voters = dense.Count >= FewestForMajority ? dense : mainland;
        if (!UpdateMedian(nodes, voters, now))
        {
            return;
        }

        if (islandOf.Count > 0)
        {
            FindRejoined(nodes, islandOf, voters, now);
        }

        for (int span = 1; span <= LongestSpanSeconds; span *= 2)
        {
            foreach ((FleetNode node, FleetNode middle) in FindParted(mainland, voters, span))
            {
                mainland.Remove(node);
                voters.Remove(node);
                islandOf[node.DeviceId] = JoinIsland(node, middle, nodes, islandOf, span, now);
                CountSides(islandOf[node.DeviceId], nodes, mainland);
            }
        }
    }

    // With no majority, neither side is the island. They have separated, and the incident names both.
    private static void CountSides(Incident island, List<FleetNode> nodes, List<FleetNode> mainland)
    {
        island.Measuring = Math.Max(island.Measuring, nodes.Count);
        if (island.Sightings.Values.Count(sighting => sighting.End is null) >= mainland.Count)
        {
            island.Sharers = [.. mainland.Select(node => node.DeviceId).Except(island.Sightings.Keys)];
        }
    }

    private Dictionary<string, Incident> IslandsByNode()
    {
        Dictionary<string, Incident> islandOf = [];
        foreach (
            Incident island in _book.Incidents.Where(incident =>
                incident is { Cause: Incident.Slip, ClosedAt: null } && incident.Area == _area
            )
        )
        {
            foreach (Sighting sighting in island.Sightings.Values.Where(sighting => sighting.End is null))
            {
                islandOf[sighting.DeviceId] = island;
            }
        }

        return islandOf;
    }

    // A late message changes a second that is past. False if nothing has come.
    private bool UpdateMedian(List<FleetNode> nodes, List<FleetNode> voters, double now)
    {
        long first = long.MaxValue;
        long last = long.MinValue;
        foreach (FleetNode node in nodes)
        {
            if (node.Trace.TakeFresh() is { } fresh)
            {
                (first, last) = (Math.Min(first, fresh.First), Math.Max(last, fresh.Last));
            }
        }

        for (long second = Math.Max(first, (long)now - Trace.Seconds); second <= last; second++)
        {
            _median.Update(second, voters, now);
        }

        return first <= last;
    }

    /// <summary>
    /// The voters that a node must lead, and lag, to have left at least half of them behind. Both are the middle one,
    /// unless some voters were silent. Null if too many were.
    /// </summary>
    private (Ranked Lower, Ranked Upper)? FindMiddle(List<FleetNode> voters, int span)
    {
        List<Ranked> ranked = new(voters.Count);
        foreach (FleetNode voter in voters)
        {
            if (_meter.TurnsAgainstMedian(voter, span) is { } turns)
            {
                ranked.Add(new Ranked(voter, turns));
            }
        }

        ranked.Sort(static (one, other) => one.Turns.CompareTo(other.Turns));
        int lower = ranked.Count - 1 - (voters.Count / 2);
        return lower < 0 ? null : (ranked[lower], ranked[(voters.Count - 1) / 2]);
    }

    private List<(FleetNode Node, FleetNode Middle)> FindParted(
        List<FleetNode> mainland,
        List<FleetNode> voters,
        int span
    )
    {
        List<(FleetNode, FleetNode)> parted = [];
        if (FindMiddle(voters, span) is not (Ranked lower, Ranked upper))
        {
            return parted;
        }

        foreach (FleetNode node in mainland)
        {
            // The full test is costly, and nearly every node is nowhere near its limit.
            double? turns = _meter.TurnsAgainstMedian(node, span);
            FleetNode? middle =
                turns > upper.Turns + (MaxTurns / 2) ? upper.Node
                : turns < lower.Turns - (MaxTurns / 2) ? lower.Node
                : null;
            if (middle is not null && _meter.HaveParted(node, middle, span))
            {
                parted.Add((node, middle));
            }
        }

        return parted;
    }

    private Incident JoinIsland(
        FleetNode node,
        FleetNode middle,
        List<FleetNode> nodes,
        Dictionary<string, Incident> islandOf,
        int span,
        double now
    )
    {
        (long second, double offsetHz) = _meter.FindParting(node, middle);
        var sighting = new Sighting(node.DeviceId, second) { OffsetHz = offsetHz };

        // It is in the same island as a node that has slipped as it has, and one node can stand for each island.
        double turns = _meter.Turns(node, middle, span);
        FleetNode? fellow = nodes
            .Where(other => islandOf.ContainsKey(other.DeviceId))
            .DistinctBy(other => islandOf[other.DeviceId])
            .FirstOrDefault(other => Math.Abs(_meter.Turns(other, middle, span) - turns) < Math.Abs(turns) / 2);
        if (fellow is null)
        {
            return _book.Open(_area, Incident.Slip, sighting, dueAt: now, now);
        }

        _book.Add(islandOf[fellow.DeviceId], sighting, now);
        return islandOf[fellow.DeviceId];
    }

    private void FindRejoined(
        List<FleetNode> nodes,
        Dictionary<string, Incident> islandOf,
        List<FleetNode> voters,
        double now
    )
    {
        if (FindMiddle(voters, RejoinSeconds) is not (_, Ranked middle))
        {
            return;
        }

        long since = _median.Newest - RejoinSeconds + 1;
        foreach (FleetNode node in nodes)
        {
            if (islandOf.TryGetValue(node.DeviceId, out Incident? island) && _meter.AreInStep(node, middle.Node))
            {
                Sighting sighting = island.Sightings[node.DeviceId];
                _book.Add(island, sighting with { End = Math.Max(sighting.Start, since) }, now);
                _rejoinedAt[node.DeviceId] = since + 1;
            }
        }
    }

    private readonly record struct Ranked(FleetNode Node, double Turns);
}
