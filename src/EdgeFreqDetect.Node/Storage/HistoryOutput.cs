using EdgeFreqDetect.Node.Runtime;

namespace EdgeFreqDetect.Node.Storage;

/// <summary>Keeps a node's ten-second means.</summary>
public sealed class HistoryOutput : DiskOutput<TenSecondMean>
{
    // An hour of them.
    private const int MaxUnwritten = 360;

    private readonly MeanGatherer _gatherer;

    private HistoryOutput(NodeContext node, HistoryStore store)
        : base(node, Part.History, MaxUnwritten)
    {
        Store = store;
        _gatherer = new MeanGatherer(
            node.Sampler.Settings.NominalHz,
            () => node.Sampler.Clock.Status.IsSynchronised,
            Queue
        );
        Start();
    }

    public HistoryStore Store { get; }

    public static NodeOutput? Create(NodeContext node) =>
        node.Settings is { DataDirectory: { } directory, HistoryQuotaBytes: > 0 and var quota }
            ? new HistoryOutput(node, new HistoryStore(directory, node.Settings.SpareDirectory, quota))
            : null;

    public override void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        // The simulator has a history of its own. A stream's test values would mix with what was measured.
        bool isTest = Node.Sampler.IsSimulated && !Node.Settings.Adc.IsSimulated;
        if (utc is { } time && !isTest)
        {
            _gatherer.Add(reading, time);
        }
    }

    protected override void QueueTheRest() => _gatherer.Close();

    protected override void Save(TenSecondMean item) => Store.Add([item]);

    protected override void Conclude() => Store.MoveToCard();

    protected override void Tend()
    {
        Store.CheckSomeDays(Node.Supervisor.NoteDamage);
        Store.Tend();
    }

    protected override string NameOf(TenSecondMean item) => "a ten-second mean";
}
