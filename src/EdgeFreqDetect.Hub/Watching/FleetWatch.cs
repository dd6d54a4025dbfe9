using EdgeFreqDetect.Hub.Incidents;
using EdgeFreqDetect.Hub.Islands;
using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Hub.Nodes;
using EdgeFreqDetect.Hub.Storage;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Hub.Watching;

/// <summary>
/// From messages to stored incidents, with no thread, clock or network of its own. Give it each message as it comes, and
/// once a second have it judge and then save. Not thread-safe.
/// </summary>
public sealed class FleetWatch
{
    private const double TraceIntervalSeconds = 5;

    private readonly HubStore _store;
    private readonly IncidentBook _book;
    private readonly EventSorter _sorter;
    private readonly Reviewer _reviewer;
    private readonly Dictionary<Area, IslandWatch> _islands = [];
    private readonly List<ReceivedEvent> _unsorted;
    private readonly Dictionary<string, StatusMessage> _alarmed = [];

    // What has been decided, and is not on the disk yet.
    private readonly List<long> _sortedIds = [];
    private readonly Queue<byte[]> _messages = [];

    public FleetWatch(HubSettings settings, HubStore store, double now)
    {
        _store = store;
        Fleet = new Fleet(settings, now);
        foreach ((string deviceId, NodeFacts facts) in store.Nodes())
        {
            Fleet.Restore(deviceId, facts);
        }

        _book = new IncidentBook(store.LastIncidentId, store.IncidentsAround);
        _book.Restore(store.OpenIncidents(), now);
        _sorter = new EventSorter(_book);
        _reviewer = new Reviewer(Fleet);
        _unsorted = [.. store.UnsortedEvents()];
    }

    public Fleet Fleet { get; }

    public ValueSink? OnValue { get; init; }

    /// <summary>Is told of each incident that is opened, updated or closed.</summary>
    public Action<Incident, string>? OnChange { get; init; }

    /// <summary>Whether there is a broker to keep the incidents' messages for.</summary>
    public bool PostsMessages { get; init; } = true;

    public IEnumerable<Incident> OpenIncidents =>
        _book.Incidents.Where(incident => incident is { ClosedAt: null, Revision: > 0 });

    /// <summary>Takes any message but an event.</summary>
    public void Take(string deviceId, NodeMessage message, double receivedAt, bool isRetained = false)
    {
        switch (Fleet.SenderOf(deviceId, message, receivedAt), message)
        {
            case ({ } node, StatusMessage status):
                node.Take(status, isRetained, receivedAt);
                if (!isRetained && status.Alarms is { Length: > 0 })
                {
                    _alarmed[deviceId] = status;
                }

                break;
            case ({ } node, MeansMessage means) when !isRetained:
                node.Take(means, receivedAt, OnValue);
                break;
            case ({ } node, ReadingMessage reading) when !isRetained:
                node.Take(reading, receivedAt, OnValue);
                break;
        }
    }

    /// <summary>Once this has returned, the events may be acknowledged.</summary>
    public void Take(IReadOnlyList<ReceivedEvent> events)
    {
        ReceivedEvent[] fresh = [];
        _store.InOneStep(() => fresh = [.. events.Select(_store.Add).OfType<ReceivedEvent>()]);
        _unsorted.AddRange(fresh);
    }

    public void Judge(double now)
    {
        Fleet.MakeRoom(now);
        SortEvents(now);
        ILookup<Area, FleetNode> measuring = Fleet.Measuring(now);
        FindIslands(measuring, now);
        foreach (Entry entry in _book.Entries)
        {
            if (_reviewer.Review(entry, measuring, now) is { } change)
            {
                Announce(entry.Incident, change);
            }
        }
    }

    /// <summary>Stores all that has been decided in one step, so that a restart neither loses an incident nor opens it again.</summary>
    public void Save(double now)
    {
        FleetNode[] nodes = [.. Fleet.Nodes.Where(node => node.IsUnsaved && node.IsPlaced)];
        Entry[] changed = [.. _book.Entries.Where(entry => entry.IsUnsaved)];
        Entry[] traced = [.. _book.Entries.Where(entry => IsTraceDue(entry, now))];
        if (nodes.Length + changed.Length + traced.Length + _sortedIds.Count + Fleet.Forgotten.Count > 0)
        {
            _store.InOneStep(() => Write(nodes, changed, traced, now));
            Array.ForEach(nodes, node => node.IsUnsaved = false);
            Array.ForEach(changed, entry => entry.IsUnsaved = false);
            Array.ForEach(traced, entry => entry.TracedAt = now);
            Fleet.Forgotten.Clear();
            _sortedIds.Clear();
            _messages.Clear();
        }

        _book.Shelve(now);
    }

    private static bool IsTraceDue(Entry entry, double now) =>
        entry.Incident.Revision > 0
        && now - entry.TracedAt >= TraceIntervalSeconds
        && now - entry.Incident.Start < Trace.Seconds
        && entry.TracedAt < IncidentTraces.EndOf(entry.Incident) + TraceIntervalSeconds;

    private void Write(FleetNode[] nodes, Entry[] changed, Entry[] traced, double now)
    {
        _store.Prune();
        Array.ForEach([.. Fleet.Forgotten], _store.ForgetNode);
        Array.ForEach(nodes, _store.Save);
        Array.ForEach(changed, entry => _store.Save(entry.Incident));
        Array.ForEach(traced, entry => _store.Save(entry.Incident.Id, IncidentTraces.Of(entry.Incident, Fleet, now)));
        Array.ForEach([.. _messages], _store.Post);
        _sortedIds.ForEach(_store.MarkSorted);
    }

    private void SortEvents(double now)
    {
        // What the broker kept for the hub comes before the statuses, which say where each node is and how its clock is.
        if (now - Fleet.ListeningSince is >= 0 and < Fleet.StatusWaitSeconds)
        {
            return;
        }

        bool IsReady(ReceivedEvent received) =>
            Fleet.Find(received.DeviceId)?.IsPlaced == true
            || Math.Abs(now - received.ReceivedAt) >= Fleet.StatusWaitSeconds;
        ReceivedEvent[] ready = [.. _unsorted.Where(IsReady)];
        foreach (
            ReceivedEvent received in ready
                .OrderBy(received => received.Message.Utc)
                .ThenBy(received => received.Message.Seq)
        )
        {
            if (Fleet.SenderOf(received.DeviceId, received.Message, now) is { } node)
            {
                _sorter.Take(node, received, now);
            }
        }

        foreach ((string deviceId, StatusMessage status) in _alarmed)
        {
            if (Fleet.Find(deviceId) is { } node)
            {
                _sorter.Take(node, status, now);
            }
        }

        _sorter.Place(now);
        _alarmed.Clear();
        long[] ids = [.. ready.Select(received => received.Id)];
        _unsorted.RemoveAll(received => Array.BinarySearch(ids, received.Id) >= 0);
        _sortedIds.AddRange(ids);
    }

    private void FindIslands(ILookup<Area, FleetNode> measuring, double now)
    {
        foreach (Area silent in _islands.Keys.Where(area => !measuring.Contains(area)).ToArray())
        {
            _islands.Remove(silent);
        }

        foreach (IGrouping<Area, FleetNode> nodes in measuring)
        {
            if (!_islands.TryGetValue(nodes.Key, out IslandWatch? islands))
            {
                _islands[nodes.Key] = islands = new IslandWatch(nodes.Key, _book);
            }

            islands.Judge(nodes, now);
        }
    }

    private void Announce(Incident incident, string change)
    {
        OnChange?.Invoke(incident, change);
        if (PostsMessages)
        {
            _messages.Enqueue(IncidentJson.Summary(incident, _store.HubId, change));
        }

        if (_messages.Count > HubStore.MaxOutbox)
        {
            _messages.Dequeue();
        }
    }
}
