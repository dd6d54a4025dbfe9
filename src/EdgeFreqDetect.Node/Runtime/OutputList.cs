namespace EdgeFreqDetect.Node.Runtime;

/// <summary>A node's outputs, which it treats as one.</summary>
public sealed class OutputList(NodeContext node) : IDisposable
{
    public void Build(IEnumerable<OutputFactory> factories)
    {
        foreach (OutputFactory create in factories)
        {
            // The list is replaced and not changed, since an earlier output's threads may be reading it.
            if (create(node) is { } output)
            {
                node.Outputs = [.. node.Outputs, output];
            }
        }
    }

    public void Write(in Result result)
    {
        for (int at = 0; at < node.Outputs.Count; at++)
        {
            NodeOutput output = node.Outputs[at];
            output.Intake.Try(static job => job.result.WriteTo(job.output), (output, result));
        }
    }

    public void WriteSummary(RunSummary summary) => ForEach(output => output.Intake.Try(output.WriteSummary, summary));

    public void NoteStatus() => ForEach(output => output.NoteStatus());

    public void Finish(bool hasAllResults) => ForEach(output => output.Finish(hasAllResults));

    public void Dispose() => ForEach(output => output.Dispose());

    // The last built goes first, as with nested using statements.
    private void ForEach(Action<NodeOutput> act)
    {
        foreach (NodeOutput output in node.Outputs.Reverse())
        {
            act(output);
        }
    }
}
