using EdgeFreqDetect.Hub.Nodes;

namespace EdgeFreqDetect.Hub.Incidents;

/// <summary>An incident that the hub has at hand, with what it has yet to do about it.</summary>
public sealed class Entry(Incident incident, double now)
{
    public Incident Incident => incident;

    /// <summary>When a node last added to it, or it was taken from the store.</summary>
    public double TouchedAt { get; set; } = now;

    /// <summary>Whether a node has added to it since it was last reviewed.</summary>
    public bool HasNews { get; set; }

    public bool IsUnsaved { get; set; }

    /// <summary>What its last message said.</summary>
    public byte[] Announced { get; set; } = incident.Revision > 0 ? IncidentJson.Findings(incident) : [];

    /// <summary>When its traces were last taken.</summary>
    public double TracedAt { get; set; }
}

/// <summary>The incidents that are open or recent. Older ones are taken from the store when late news needs them.</summary>
/// <param name="lastId">The highest in the store.</param>
/// <param name="findStored">The stored incidents that were under way at about a time.</param>
public sealed class IncidentBook(long lastId, Func<double, IEnumerable<Incident>> findStored)
{
    private const double KeptSeconds = 60;

    private readonly SortedDictionary<long, Entry> _entries = [];
    private long _lastId = lastId;

    public IEnumerable<Entry> Entries => _entries.Values;

    public IEnumerable<Incident> Incidents => _entries.Values.Select(entry => entry.Incident);

    public void Recall(double time, double now) => Restore(findStored(time), now);

    public void Restore(IEnumerable<Incident> stored, double now)
    {
        foreach (Incident incident in stored.Where(incident => !_entries.ContainsKey(incident.Id)))
        {
            _entries[incident.Id] = new Entry(incident, now);
        }
    }

    public Incident Open(Area area, string cause, Sighting first, double dueAt, double now)
    {
        var incident = new Incident(++_lastId, area, cause) { DueAt = dueAt };
        _entries[incident.Id] = new Entry(incident, now);
        Add(incident, first, now);
        return incident;
    }

    public void Add(Incident incident, Sighting news, double now)
    {
        if (incident.Add(news))
        {
            Entry entry = _entries[incident.Id];
            (entry.TouchedAt, entry.HasNews, entry.IsUnsaved) = (now, true, true);
        }
    }

    /// <summary>Lets go of the closed ones that the store has.</summary>
    public void Shelve(double now)
    {
        bool IsDone(Entry entry) =>
            !entry.IsUnsaved && now - entry.Incident.ClosedAt > KeptSeconds && now - entry.TouchedAt > KeptSeconds;
        foreach (Entry entry in _entries.Values.Where(IsDone).ToArray())
        {
            _entries.Remove(entry.Incident.Id);
        }
    }
}
