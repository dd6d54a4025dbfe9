using EdgeFreqDetect.Hub.Nodes;
using EdgeFreqDetect.Hub.Watching;
using EdgeFreqDetect.Node.Supervision;

namespace EdgeFreqDetect.Hub;

/// <summary>Finds the ways in which a hub can be blind while nothing fails. It is used on the hub's thread.</summary>
internal sealed class HubHealth(Supervisor supervisor, TerminalLog log)
{
    // Every node says something at least twice in this time.
    private const double PatienceSeconds = 60;
    private const double RefusalLogSeconds = 600;

    private static readonly Part Nodes = new("nodes", "watching the nodes");

    private readonly Duty _duty = supervisor.NewDuty(Nodes);
    private double _heardAt;
    private long _dropped;
    private (long Count, double At) _loggedRefusals = (0, double.NegativeInfinity);

    public void Check(Fleet fleet, Intake intake, double now)
    {
        _heardAt = fleet.Nodes.Any(node => node.IsOnline(now)) ? now : Math.Max(_heardAt, fleet.ListeningSince);
        string? cause =
            now - fleet.RefusedAt < PatienceSeconds
                ? $"there are over {Fleet.MaxNodes} nodes, and the rest are not watched; give each area a hub"
            : now - _heardAt > PatienceSeconds
                ? "no node has been heard for a minute; check the area, and that the broker lets this login read edgefreq/#"
            : null;
        _duty.End(cause is null ? null : new Problem(Nodes, cause));
        if (intake.Dropped > _dropped)
        {
            _dropped = intake.Dropped;
            _duty.NoteLapse("messages come faster than the hub can take them");
        }

        // Anyone who can publish can cause these, so they are no fault of the hub's and must not fill its log.
        if (intake.Refused > _loggedRefusals.Count && now - _loggedRefusals.At > RefusalLogSeconds)
        {
            _loggedRefusals = (intake.Refused, now);
            log.Say($"warning: {intake.Refused} message(s) have been refused so far; lately {intake.LastRefusal}");
        }
    }
}
