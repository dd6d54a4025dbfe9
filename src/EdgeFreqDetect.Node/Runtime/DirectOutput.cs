using EdgeFreqDetect.Node.Supervision;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>
/// An output that cannot wait for the journal's disk. It takes results straight from the sampler, on a thread of its own.
/// </summary>
public abstract class DirectOutput(NodeContext node, Part part) : NodeOutput(node, part)
{
    private ResultChannel? _results;
    private Worker? _worker;

    // The recorder's copies of the results come later, and are not needed.
    public sealed override void WriteReading(in Reading reading, DateTimeOffset? utc) { }

    public sealed override void WriteEvent(in EventReport report) { }

    public sealed override void Finish(bool hasAllResults)
    {
        _results?.Complete();
        _worker?.Join(Worker.Patience);
    }

    protected void Start()
    {
        ResultChannel results = new(() =>
            Node.IsUnpaced && !Node.Stop.IsCancellationRequested && _worker?.HasFailed != true
        );
        Node.Sampler.AlsoFeed(results);
        _results = results;
        Duty duty = Node.Supervisor.NewDuty(Part);
        _worker = Node.Supervisor.Start(Part.Name, () => TakeAll(results, duty));
    }

    protected abstract void Take(Result result);

    /// <summary>Comes after <see cref="Take"/> has failed, to drop whatever that may have left half done.</summary>
    protected virtual void Restart() { }

    protected override void Release() => _results?.Complete();

    private void TakeAll(ResultChannel results, Duty duty)
    {
        Action<Result> take = Take;
        results.Drain(
            result =>
            {
                if (!duty.Try(take, result))
                {
                    Restart();
                }
            },
            whenIdle: () => { }
        );
    }
}
