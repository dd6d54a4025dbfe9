using EdgeFreqDetect.Hub.Export;
using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Hub.Storage;
using EdgeFreqDetect.Hub.Watching;
using EdgeFreqDetect.Node.Supervision;

namespace EdgeFreqDetect.Hub.Web;

/// <summary>What the page and the metrics may see of a running hub.</summary>
/// <param name="Gate">Is held while the watch or the intake is used.</param>
/// <param name="Watch">The nodes and the open incidents.</param>
/// <param name="Intake">The counts of messages.</param>
/// <param name="Store">Every incident.</param>
/// <param name="Exporter">Null with no database.</param>
/// <param name="Supervisor">The hub's own problems.</param>
/// <param name="Time">The hub's clock.</param>
public sealed record HubView(
    Lock Gate,
    FleetWatch Watch,
    Intake Intake,
    HubStore Store,
    Exporter? Exporter,
    Supervisor Supervisor,
    TimeProvider Time
)
{
    public double Now => Time.GetUtcNow().ToUnix();
}
