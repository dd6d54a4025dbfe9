using EdgeFreqDetect.Node.Runtime;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>The live page, the metrics and the health check, as one of a node's outputs.</summary>
public sealed class PageOutput : NodeOutput
{
    private readonly LiveView _view;
    private readonly WebServer _server;

    private PageOutput(NodeContext node, System.Net.IPEndPoint address)
        : base(node, Part.Http)
    {
        _view = new LiveView(node);
        var limit = new ConnectionLimit(node.Settings.Http, node.Log, node.Time);
        _server = new WebServer(address, limit, node.Supervisor.NewDuty(Part.Http), stopping =>
            new Routes(_view, limit, stopping).Answer
        );
        _server.Announce(node.Log);
    }

    /// <summary>To show the captures and the history, it must come after them in the list of outputs.</summary>
    public static NodeOutput? Create(NodeContext node) =>
        node.Settings.Http.Address is { } address ? new PageOutput(node, address) : null;

    public override void WriteReading(in Reading reading, DateTimeOffset? utc) =>
        _view.Recent.WriteReading(reading, utc);

    public override void WriteEvent(in EventReport report) => _view.Recent.WriteEvent(report);

    protected override void Release() => _server.Dispose();
}
