using EdgeFreqDetect.Signals.SampledValues;

namespace EdgeFreqDetect.Results;

/// <summary>How a running node is doing, in the words of the status topic.</summary>
public readonly record struct NodeStatus(
    string Source,
    string Adc,
    string Gpio,
    string Journal,
    GridState State,
    long LostSamples,
    int Outbox
)
{
    public const string Ok = "ok";
    public const string Off = "off";
    public const string Starting = "starting";
    public const string Failing = "failing";

    // A worsening alarm is news each time that it has passed a multiple of this.
    private const double NewsworthyHz = 0.05;

    public NodeIdentity? Identity { get; init; }

    public ClockStatus? Clock { get; init; }

    /// <summary>Null unless the source is Sampled Values.</summary>
    public StreamCounts? StreamCounts { get; init; }

    public IReadOnlyList<ActiveAlarm> Alarms
    {
        get => field ?? [];
        init;
    }

    /// <summary>At most one for each part.</summary>
    public IReadOnlyList<Problem> Problems
    {
        get => field ?? [];
        init;
    }

    /// <summary>What has been found wrong with the stored files since the node started, a sentence for each.</summary>
    public IReadOnlyList<string> Damage
    {
        get => field ?? [];
        init;
    }

    public bool IsHealthy => Problems.All(problem => problem.IsExternal);

    /// <summary>Whether more has changed than the counters, and how bad the alarms are.</summary>
    public bool IsNewsAfter(NodeStatus earlier) =>
        (Source, Adc, Gpio, Journal, State)
            != (earlier.Source, earlier.Adc, earlier.Gpio, earlier.Journal, earlier.State)
        || Clock?.IsSynchronised != earlier.Clock?.IsSynchronised
        || Damage.Count != earlier.Damage.Count
        || Differ(Problems, earlier.Problems, static (now, before) => !now.IsLike(before))
        || Differ(Alarms, earlier.Alarms, static (now, before) =>
            (now.Name, now.StartUtc, now.IsHeld) != (before.Name, before.StartUtc, before.IsHeld)
        );

    public bool HasWorsenedSince(NodeStatus earlier) =>
        Differ(Alarms, earlier.Alarms, static (now, before) => !StepOf(now).Equals(StepOf(before)));

    private static double StepOf(ActiveAlarm alarm) => Math.Floor(alarm.WorstHz / NewsworthyHz);

    private static bool Differ<T>(IReadOnlyList<T> now, IReadOnlyList<T> before, Func<T, T, bool> differ) =>
        now.Count != before.Count || (now.Count > 0 && now.Zip(before, differ).Contains(true));
}
