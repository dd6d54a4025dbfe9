using System.Text.Json.Serialization;
using EdgeFreqDetect.Hub.Nodes;

namespace EdgeFreqDetect.Hub.Incidents;

/// <summary>One thing that happened in an area. Its stored form is the JSON of the properties that can be set.</summary>
/// <param name="id">It rises from 1 in each store.</param>
/// <param name="area">Where it happened.</param>
/// <param name="cause">under, over, signal_lost or slip.</param>
public sealed class Incident(long id, Area area, string cause)
{
    public const string Slip = "slip";

    public const string System = "system";
    public const string Local = "local";
    public const string Island = "island";

    public long Id => id;

    public Area Area => area;

    public string Cause => cause;

    /// <summary>By device ID. There is at least one.</summary>
    public Dictionary<string, Sighting> Sightings { get; set; } = [];

    /// <summary>
    /// Nodes that were part of it and raised nothing, as one with a wider band does. For an island, the other side if
    /// that is no larger.
    /// </summary>
    public HashSet<string> Sharers { get; set; } = [];

    /// <summary>How many of the area's nodes were measuring.</summary>
    public int Measuring { get; set; }

    /// <summary>How many messages have been made of it. At 0 it is still gathering, and nobody knows of it.</summary>
    public int Revision { get; set; }

    /// <summary>When it may first be announced.</summary>
    public double DueAt { get; set; }

    public double? ClosedAt { get; set; }

    [JsonIgnore]
    public double Start => Sightings.Values.Min(sighting => sighting.Start);

    /// <summary>Null while it is open, or if no node saw it end.</summary>
    [JsonIgnore]
    public double? End => ClosedAt is null ? null : Sightings.Values.Max(sighting => sighting.End);

    [JsonIgnore]
    public IEnumerable<string> Nodes => Sightings.Keys.Union(Sharers).Order(StringComparer.Ordinal);

    [JsonIgnore]
    public int NodeCount => Sightings.Count + Sharers.Count;

    /// <summary>One node alone cannot tell that the whole grid moved.</summary>
    [JsonIgnore]
    public string Kind =>
        cause == Slip ? Island
        : NodeCount > 1 && 2 * NodeCount > Measuring ? System
        : Local;

    /// <summary>The node that felt it before every other, beyond the doubt in their times. Null if none surely did.</summary>
    [JsonIgnore]
    public string? First
    {
        get
        {
            (string DeviceId, Onset Onset)[] timed =
            [
                .. from sighting in Sightings.Values
                where sighting.Onset is not null
                orderby sighting.Onset!.Time
                select (sighting.DeviceId, sighting.Onset!),
            ];
            if (timed.Length < 2 || timed.Length < NodeCount)
            {
                return null;
            }

            // A narrower band is left sooner, wherever the disturbance began.
            Onset first = timed[0].Onset;
            bool IsSurelyLater(Onset other) =>
                other.DeadbandHz == first.DeadbandHz
                && other.Time - other.ErrorSeconds > first.Time + first.ErrorSeconds;
            return timed.Skip(1).All(other => IsSurelyLater(other.Onset)) ? timed[0].DeviceId : null;
        }
    }

    /// <summary>False if it held all of that already.</summary>
    public bool Add(Sighting news)
    {
        Sighting? before = Sightings.GetValueOrDefault(news.DeviceId);
        Sightings[news.DeviceId] = before?.With(news, cause) ?? news;
        Sharers.Remove(news.DeviceId);
        return Sightings[news.DeviceId] != before;
    }

    /// <summary>A sighting that never saw its end counts until the incident closed.</summary>
    public double LastsUntil(Sighting sighting) => sighting.End ?? ClosedAt ?? double.PositiveInfinity;
}
