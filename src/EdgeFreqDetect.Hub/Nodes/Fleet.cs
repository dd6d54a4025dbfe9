using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Hub.Nodes;

/// <summary>The nodes that a hub watches. It finds them by their messages. Not thread-safe.</summary>
public sealed class Fleet(HubSettings settings, double startedAt)
{
    public const int MaxNodes = 2000;

    /// <summary>How long a node's status is waited for, after it or the broker has appeared.</summary>
    public const double StatusWaitSeconds = 3;

    // In a full fleet, a node that has been silent this long gives up its place.
    private const double SilenceToMakeRoomSeconds = 600;

    private readonly Dictionary<string, FleetNode> _nodes = [];

    public IReadOnlyCollection<FleetNode> Nodes => _nodes.Values;

    /// <summary>Device IDs that the store has yet to forget too.</summary>
    public HashSet<string> Forgotten { get; } = [];

    /// <summary>Since when the hub has been able to hear the nodes.</summary>
    public double ListeningSince { get; set; } = startedAt;

    /// <summary>When a node was last turned away because the fleet was full.</summary>
    public double RefusedAt { get; private set; } = double.NegativeInfinity;

    public FleetNode? Find(string deviceId) => _nodes.GetValueOrDefault(deviceId);

    /// <summary>Whether a message other than a status can matter. With one area to watch, most of a broker's do not.</summary>
    public bool MayWatch(string deviceId) =>
        _nodes.ContainsKey(deviceId) || IsWatched(deviceId, statedArea: null, isStated: false);

    /// <summary>The node that sent a message, which may be a new one. Null if it is not to be watched.</summary>
    public FleetNode? SenderOf(string deviceId, NodeMessage message, double now)
    {
        if (message is StatusMessage { Status: not FleetNode.Offline } status)
        {
            if (IsWatched(deviceId, status.Area, isStated: true))
            {
                return Admit(deviceId, now);
            }

            Forget(deviceId);
        }

        return MayWatch(deviceId) ? Admit(deviceId, now) : null;
    }

    public void Restore(string deviceId, NodeFacts facts)
    {
        if (IsWatched(deviceId, facts.Site.Area, isStated: true) && Admit(deviceId, ListeningSince) is { } node)
        {
            node.Facts = facts;
            (node.IsPlaced, node.IsUnsaved) = (true, false);
        }
    }

    public void Forget(string deviceId)
    {
        if (_nodes.Remove(deviceId))
        {
            Forgotten.Add(deviceId);
        }
    }

    /// <summary>Time in which the hub could not listen is not held against a node.</summary>
    public double SilenceOf(FleetNode? node, double now) =>
        now - Math.Max(node?.HeardAt ?? node?.FoundAt ?? 0, ListeningSince);

    /// <summary>The nodes that can be witnesses now, by area.</summary>
    public ILookup<Area, FleetNode> Measuring(double now) =>
        _nodes
            .Values.Where(node => node.IsMeasuring(now) && (node.IsPlaced || now - node.FoundAt >= StatusWaitSeconds))
            .ToLookup(node => node.Area);

    public void MakeRoom(double now)
    {
        if (_nodes.Count == MaxNodes)
        {
            foreach (
                FleetNode node in _nodes.Values.Where(node => SilenceOf(node, now) > SilenceToMakeRoomSeconds).ToArray()
            )
            {
                Forget(node.DeviceId);
            }
        }
    }

    private bool IsWatched(string deviceId, string? statedArea, bool isStated)
    {
        string? area = settings.Sites.GetValueOrDefault(deviceId)?.Area ?? statedArea;
        return settings.Area is null || settings.Area == (area ?? (isStated ? Area.DefaultName : null));
    }

    private FleetNode? Admit(string deviceId, double now)
    {
        if (_nodes.TryGetValue(deviceId, out FleetNode? known))
        {
            return known;
        }

        if (_nodes.Count == MaxNodes)
        {
            RefusedAt = now;
            return null;
        }

        Forgotten.Remove(deviceId);
        return _nodes[deviceId] = new FleetNode(deviceId, settings.Sites.GetValueOrDefault(deviceId), now);
    }
}
