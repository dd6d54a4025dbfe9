using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Node.Supervision;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>
/// The thread that may wait for the disk: it stores events under numbers that outlive a restart, then passes results on
/// to the outputs and the screen.
/// </summary>
public sealed class Recorder(NodeContext node, RunSummary summary, OutputList outputs, ResultChannel toConsole)
{
    private static readonly TimeSpan CatchUpInterval = TimeSpan.FromSeconds(0.25);

    private readonly EventJournal? _journal = node.Journal;
    private readonly Duty? _journalling = node.Journal is null ? null : node.Supervisor.NewDuty(Part.Journal);
    private long _caughtUpAt;

    public void Run(ResultChannel results)
    {
        results.Drain(Handle, CatchUp);
        outputs.WriteSummary(summary);
    }

    private void Handle(Result result)
    {
        result = result.Event is { } announced ? result with { Event = Numbered(announced) } : result;
        result.WriteTo(summary);
        outputs.Write(result);
        toConsole.Add(result);
    }

    // The journal gives an event its lasting number.
    private EventReport Numbered(EventReport report)
    {
        _journalling?.Try(() => report = _journal!.Record(report));
        return report;
    }

    private void CatchUp()
    {
        if (node.Time.GetElapsedTime(_caughtUpAt) > CatchUpInterval)
        {
            _journalling?.Try(static journal => journal.CatchUp(), _journal!);
            _caughtUpAt = node.Time.GetTimestamp();
        }
    }
}
