using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Settings;
using Microsoft.Extensions.Logging;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>What an output may see of the node that it serves. Thread-safe.</summary>
public sealed class NodeContext
{
    public required NodeSettings Settings { get; init; }

    public required Sampler Sampler { get; init; }

    /// <summary>Null with no data directory.</summary>
    public required EventJournal? Journal { get; init; }

    public required Func<NodeStatus> Status { get; init; }

    /// <summary>An output starts its threads through it, and does their work as its duties.</summary>
    public required Supervisor Supervisor { get; init; }

    /// <summary>It never waits for the terminal.</summary>
    public required ILogger Log { get; init; }

    /// <summary>Set when the user or systemd has told the node to stop.</summary>
    public required CancellationToken Stop { get; init; }

    /// <summary>
    /// Whether this is a simulation that outruns real time, which an output may hold up rather than lose anything.
    /// </summary>
    public required bool IsUnpaced { get; init; }

    /// <summary>The outputs built so far. One may look up another here.</summary>
    public IReadOnlyList<NodeOutput> Outputs { get; internal set; } = [];

    public TimeProvider Time => Settings.Time;

    /// <summary>Whether a protocol that a control room acts on must say that these data are not the grid's.</summary>
    public bool IsFlaggedAsTest => Sampler.IsSimulated && !Settings.Simulator.SendsUnflagged;

    public string Name => Settings.DeviceId ?? "";
}
