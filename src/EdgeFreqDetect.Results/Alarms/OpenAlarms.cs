namespace EdgeFreqDetect.Results.Alarms;

/// <summary>The events that raised the alarms which a journal shows no clear of.</summary>
public sealed class OpenAlarms
{
    private readonly List<EventReport> _stages = [];

    /// <summary>An under or an over.</summary>
    public EventReport? Excursion { get; private set; }

    public IReadOnlyList<EventReport> Stages => _stages;

    public void Follow(EventReport report)
    {
        switch (report.Kind)
        {
            case Names.Under or Names.Over:
                Excursion = report;
                break;
            case Names.Clear:
                Excursion = null;
                break;
            case Names.StageTrip when report.Stage is not null && !_stages.Exists(trip => trip.Stage == report.Stage):
                _stages.Add(report);
                break;
            case Names.StageClear:
                _stages.RemoveAll(trip => trip.Stage == report.Stage);
                break;
        }
    }
}
