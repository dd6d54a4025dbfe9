namespace EdgeFreqDetect.Results.Alarms;

/// <summary>
/// Settles the alarms that were open when the node last stopped. One whose cause is over gets its clear. One whose cause
/// is still there is active again, and is not announced a second time.
/// </summary>
/// <param name="open">From the journal.</param>
/// <param name="detector">For the band.</param>
/// <param name="stages">Those that are configured now.</param>
/// <param name="resume">Makes an alarm active, given its event and a stage's pin.</param>
/// <param name="announce">Raises a new event.</param>
internal sealed class LeftoverAlarms(
    OpenAlarms open,
    DetectorSettings detector,
    (StageSettings Settings, Stage Timer)[] stages,
    Action<EventReport, int?> resume,
    Action<EventReport, int?> announce
)
{
    private readonly Queue<EventReport> _trips = new(open.Stages);
    private EventReport? _excursion = open.Excursion;

    /// <summary>Looks at an event before it is announced. True if it only repeats the excursion that is open.</summary>
    public bool Continues(EventReport report)
    {
        if (_excursion is not { } earlier || report.Kind is not (Names.Under or Names.Over))
        {
            return false;
        }

        bool isSameSide = report.Kind == earlier.Kind;
        _excursion = null;
        if (isSameSide)
        {
            resume(InThisRunsTime(earlier, report.TimeSeconds, report.Utc), null);
        }
        else
        {
            announce(new EventReport(Seq: 0, report.TimeSeconds, report.Utc, Names.Clear, report.FrequencyHz), null);
        }

        return isSameSide;
    }

    public void Settle(in Reading reading, DateTimeOffset? utc)
    {
        if (!reading.IsMeasured)
        {
            return;
        }

        // A reading that is still beyond the edge waits for the detector to pick up, or for one that is not.
        var clear = new EventReport(Seq: 0, reading.TimeSeconds, utc, Names.Clear, reading.FrequencyHz);
        double deviationHz = reading.FrequencyHz - detector.NominalHz;
        if (
            _excursion is { } earlier
            && (earlier.Kind == Names.Over ? deviationHz : -deviationHz) <= detector.DeadbandHz
        )
        {
            _excursion = null;
            announce(clear, null);
        }

        while (_trips.TryDequeue(out EventReport trip))
        {
            if (!TryResume(InThisRunsTime(trip, reading.TimeSeconds, utc), reading))
            {
                announce(clear with { Kind = Names.StageClear, Stage = trip.Stage }, null);
            }
        }
    }

    // Only the time of day links two runs. If the clock has since been set back, the start is unknown.
    private static EventReport InThisRunsTime(EventReport earlier, double nowSeconds, DateTimeOffset? nowUtc) =>
        earlier with
        {
            TimeSeconds = (nowUtc - earlier.Utc)?.TotalSeconds is >= 0 and var age ? nowSeconds - age : double.NaN,
        };

    // A stage that is no longer configured cannot go on, and nor can a rate of change.
    private bool TryResume(EventReport trip, Reading reading)
    {
        foreach ((StageSettings stage, Stage timer) in stages)
        {
            bool isBeyond =
                stage.Kind == StageKind.Over
                    ? reading.FrequencyHz > stage.Limit
                    : stage.Kind == StageKind.Under && reading.FrequencyHz < stage.Limit;
            if (stage.Name == trip.Stage && isBeyond)
            {
                timer.Trip();
                resume(trip, stage.Pin);
                return true;
            }
        }

        return false;
    }
}
