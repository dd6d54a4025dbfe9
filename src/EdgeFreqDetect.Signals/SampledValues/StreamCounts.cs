using System.ComponentModel;

namespace EdgeFreqDetect.Signals.SampledValues;

/// <summary>How often each odd thing has happened to a stream. One thread counts, and any may read.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class StreamCounts
{
    private static readonly string[] Names =
    [
        "lost",
        "doubled",
        "reordered",
        "late",
        "bad_quality",
        "test",
        "simulated",
        "malformed",
        "sync_changes",
        "config_changes",
        "counter_steps",
    ];

    private readonly long[] _counts = new long[Names.Length];

    /// <summary>Each count by its name. The last three count occasions, malformed counts frames, and the rest samples.</summary>
    public IEnumerable<(string Name, long Count)> All =>
        Names.Select((name, at) => (name, Volatile.Read(ref _counts[at])));

    internal long TestSamples => this[Oddity.Test] + this[Oddity.Simulated];

    internal long this[Oddity oddity] => Volatile.Read(ref _counts[(int)oddity]);

    internal void Add(Oddity oddity, long count = 1) =>
        Volatile.Write(ref _counts[(int)oddity], _counts[(int)oddity] + count);
}

/// <summary>In the order of their names in <see cref="StreamCounts"/>.</summary>
internal enum Oddity
{
    Lost,
    Doubled,
    Reordered,
    Late,
    BadQuality,
    Test,
    Simulated,
    Malformed,
    SyncChange,
    ConfigChange,
    CounterStep,
}
