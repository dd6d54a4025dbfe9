using EdgeFreqDetect.Node.Supervision;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>Builds an output, or returns null if the node's settings do not ask for it.</summary>
public delegate NodeOutput? OutputFactory(NodeContext node);

/// <summary>
/// Somewhere that a node's results go. They come on the recorder's thread, after the journal has them,
/// so whatever may be slow belongs on a thread of the output's own. An exception costs it that one result.
/// </summary>
public abstract class NodeOutput(NodeContext node, Part part) : IResultWriter, IDisposable
{
    /// <summary>Its share of the recorder's thread.</summary>
    internal Duty Intake { get; } = node.Supervisor.NewDuty(part);

    protected NodeContext Node => node;

    protected Part Part => part;

    public abstract void WriteReading(in Reading reading, DateTimeOffset? utc);

    public virtual void WriteEvent(in EventReport report) { }

    /// <summary>Comes after the last result.</summary>
    public virtual void WriteSummary(RunSummary summary) { }

    /// <summary>Comes on the main thread when the node's status has changed.</summary>
    public virtual void NoteStatus() { }

    /// <summary>Comes on the main thread as the node stops, to send or save what is left.</summary>
    /// <param name="hasAllResults">False if the recorder is stuck, and the summary never came.</param>
    public virtual void Finish(bool hasAllResults) { }

    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    protected virtual void Release() { }
}
