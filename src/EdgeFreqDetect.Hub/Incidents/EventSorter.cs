using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Hub.Nodes;

namespace EdgeFreqDetect.Hub.Incidents;

/// <summary>Turns the nodes' events into sightings, and puts each in the incident that it belongs to, by its own time.</summary>
public sealed class EventSorter(IncidentBook book)
{
    /// <summary>Sightings that are no further apart than this overlap. Nodes' clocks may differ by as much.</summary>
    public const double OverlapSeconds = NodeClock.LooseErrorSeconds;

    /// <summary>An incident that is further from an event than this cannot be the event's.</summary>
    public const double ReachSeconds = TogetherSeconds + OverlapSeconds;

    // A slow fall crosses the nodes' bands some seconds apart.
    private const double TogetherSeconds = 10;

    // A new incident waits for the other nodes' events and means, so that its kind is right from the start.
    private const double GatheringSeconds = 2;

    // After an outage the nodes reconnect up to 10 s apart.
    private const double LateSeconds = 5;
    private const double LateGatheringSeconds = 15;

    // An event, a status and a clear's duration each give the same start, but for rounding and the clock's drift.
    private const double SameStartSeconds = 0.1;

    // Sightings that have no incident yet. They wait for the rest of their batch, which may hold their end.
    private readonly List<Loose> _loose = [];

    public void Take(FleetNode node, ReceivedEvent received, double now)
    {
        EventMessage message = received.Message;
        double time = node.Clock.Resolve(message.Utc?.ToUnix(), message.T ?? 0, received.ReceivedAt);
        double start = Math.Max(0, time - Math.Max(0, message.DurationS ?? 0));
        bool isLate = now - time > LateSeconds;
        if (now - start > LateSeconds)
        {
            book.Recall(start, now);
        }

        if (message.FrequencyHz is { } hz && node.Facts.NominalHz == 0)
        {
            node.GuessNominal(hz);
        }

        // Older nodes mark only their status as simulated, and a newer one may have changed since it raised the event.
        bool isSimulated = message.Simulated || (node.Facts.Version is null && node.Facts.IsSimulated);
        Area area = node.Area with { IsSimulated = isSimulated };
        var sighting = new Sighting(node.DeviceId, start);
        switch (message.Kind)
        {
            case Names.Under or Names.Over:
                // The state of its clock now says nothing of the time of a late event.
                sighting = sighting with
                {
                    WorstHz = message.FrequencyHz,
                    Onset = isLate ? null : OnsetOf(node, message, time),
                };
                Begin(new Loose(node, area, message.Kind, sighting, isLate), now);
                break;
            case Names.SignalLost:
                Begin(new Loose(node, area, Names.SignalLost, sighting, isLate), now);
                break;
            case Names.SignalRestored:
                TryEnd(area, cause => cause == Names.SignalLost, sighting with { End = time }, now);
                break;
            case Names.Clear:
                sighting = sighting with
                {
                    End = time,
                    WorstHz = message.NadirHz ?? message.PeakHz,
                    SteepestHzPerSecond = message.SteepestRocofHzS,
                };
                string? side =
                    message.NadirHz is not null ? Names.Under
                    : message.PeakHz is not null ? Names.Over
                    : null;
                bool IsEnded(string cause) => side is null ? cause is Names.Under or Names.Over : cause == side;

                // A clear says enough to stand for an excursion whose own event was lost.
                if (!TryEnd(area, IsEnded, sighting, now) && side is not null)
                {
                    Begin(new Loose(node, area, side, sighting, isLate), now);
                }

                break;
        }
    }

    /// <summary>A status shows how deep an excursion has become, and one that began before the hub did.</summary>
    public void Take(FleetNode node, StatusMessage status, double now)
    {
        foreach (StatusAlarm? alarm in status.Alarms ?? [])
        {
            if (alarm is { Kind: "excursion", Alarm: Names.Under or Names.Over, Held: false, StartUtc: { } utc })
            {
                double start = node.Clock.Resolve(utc.ToUnix(), uptime: 0, now);
                bool isLate = now - start > LateSeconds;
                if (isLate)
                {
                    book.Recall(start, now);
                }

                var sighting = new Sighting(node.DeviceId, start)
                {
                    WorstHz = alarm.WorstHz,
                    SteepestHzPerSecond = alarm.SteepestRocofHzS,
                };
                Begin(new Loose(node, node.Area, alarm.Alarm, sighting, isLate), now);
            }
        }
    }

    /// <summary>Ends a batch: each new sighting joins an incident, or opens one.</summary>
    public void Place(double now)
    {
        foreach (Loose loose in _loose.OrderBy(loose => loose.Sighting.Start))
        {
            if (book.Incidents.LastOrDefault(incident => BelongsTo(incident, loose)) is { } incident)
            {
                book.Add(incident, loose.Sighting, now);
            }
            else
            {
                book.Open(
                    loose.Area,
                    loose.Cause,
                    loose.Sighting,
                    now + (loose.IsLate ? LateGatheringSeconds : GatheringSeconds),
                    now
                );
            }
        }

        _loose.Clear();
    }

    private static bool BelongsTo(Incident incident, Loose loose)
    {
        // What is still going on must not vanish into an incident that is over.
        Sighting news = loose.Sighting;
        bool isGoingOn =
            news.End is null && loose.Node.State?.Name == (loose.Cause == Names.SignalLost ? "no_signal" : loose.Cause);
        if (
            incident.Area != loose.Area
            || incident.Cause != loose.Cause
            || (isGoingOn && incident.ClosedAt is not null)
        )
        {
            return false;
        }

        bool Overlaps(Sighting known) =>
            news.Start <= incident.LastsUntil(known) + OverlapSeconds
            && (news.End ?? news.Start + TogetherSeconds) >= known.Start - OverlapSeconds;
        bool StartsWith(Sighting known) =>
            Overlaps(known) && (incident.Revision == 0 || Math.Abs(news.Start - known.Start) <= TogetherSeconds);

        // Overlap alone is not enough, or one node's long excursion would swallow every dip of the grid while it lasts.
        return incident.Sightings.Values.Any(StartsWith)
            || (incident.Sightings.TryGetValue(news.DeviceId, out Sighting? own) && Overlaps(own))
            || (
                incident.Kind == Incident.System
                && 2 * incident.Sightings.Values.Count(Overlaps) > incident.Sightings.Count
            );
    }

    // The time of a crossing is in doubt from the node's clock, from the detector's estimate, and from its crystal,
    // which moves the edge of its band. The last counts for more as the frequency moves more slowly.
    private static Onset? OnsetOf(FleetNode node, EventMessage message, double time)
    {
        if (
            node.Clock.ErrorSeconds is not { } clockSeconds
            || node.Facts is not { DeadbandHz: { } deadbandHz, NominalHz: var nominalHz }
            || message.T - message.TOnset is not (>= 0 and <= TogetherSeconds and var delaySeconds)
            || Math.Abs(message.FrequencyHz - nominalHz ?? 0) - deadbandHz is not (> 1e-6 and var beyondHz)
        )
        {
            return null;
        }

        double estimateSeconds = Math.Max(1 / nominalHz, delaySeconds / 2);
        double crystalSeconds = delaySeconds * node.Clock.ErrorHz(nominalHz) / beyondHz;
        return new Onset(time - delaySeconds, clockSeconds + estimateSeconds + crystalSeconds, deadbandHz);
    }

    private void Begin(Loose loose, double now)
    {
        Sighting news = loose.Sighting;

        // The time of a node whose clock is wrong is worked out afresh each time, and so is less exact.
        double slack = loose.Node.Clock.OffsetSeconds == 0 ? SameStartSeconds : OverlapSeconds;
        bool IsRepeat(Sighting known) =>
            news.Start >= known.Start - slack && news.Start <= (known.End ?? known.Start + slack);
        if (!TryMerge(loose.Area, cause => cause == loose.Cause, news, IsRepeat, now))
        {
            _loose.Add(loose);
        }
    }

    private bool TryEnd(Area area, Func<string, bool> isEnded, Sighting news, double now) =>
        TryMerge(area, isEnded, news, known => known.End is null && known.Start <= news.End, now);

    // Adds news to the node's latest sighting that it fits.
    private bool TryMerge(Area area, Func<string, bool> isCause, Sighting news, Func<Sighting, bool> fits, double now)
    {
        // A node keeps its sightings if it is moved to another area, but a simulation cannot end a real one.
        bool IsLike(Area other, string cause) => other.IsSimulated == area.IsSimulated && isCause(cause);
        if (
            _loose.FindLast(loose =>
                loose.Sighting.DeviceId == news.DeviceId && IsLike(loose.Area, loose.Cause) && fits(loose.Sighting)
            ) is
            { } waiting
        )
        {
            waiting.Sighting = waiting.Sighting.With(news, waiting.Cause);
            return true;
        }

        Incident? holder = book
            .Incidents.Where(incident =>
                IsLike(incident.Area, incident.Cause)
                && incident.Sightings.TryGetValue(news.DeviceId, out Sighting? known)
                && fits(known)
            )
            .MaxBy(incident => incident.Sightings[news.DeviceId].Start);
        if (holder is not null)
        {
            book.Add(holder, news, now);
        }

        return holder is not null;
    }

    private sealed record Loose(FleetNode Node, Area Area, string Cause, Sighting Sighting, bool IsLate)
    {
        public Sighting Sighting { get; set; } = Sighting;
    }
}
