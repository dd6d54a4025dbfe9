using System.Net;
using EdgeFreqDetect.Hub.Export;
using EdgeFreqDetect.Hub.Incidents;
using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Hub.Simulation;
using EdgeFreqDetect.Hub.Storage;
using EdgeFreqDetect.Hub.Watching;
using EdgeFreqDetect.Hub.Web;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Protocols.Http;
using EdgeFreqDetect.Protocols.Mqtt;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Hub;

/// <summary>
/// A running hub. The calling thread takes the messages, judges and saves. The broker, the database and the page each have
/// a loop of their own, and none can hold it up for long.
/// </summary>
public sealed class HubService(HubSettings settings, Terminal terminal, TimeProvider time)
{
    // A second's means leave the nodes just after it ends. By this time into the next, all that are not late have come.
    private const double JudgingPhaseSeconds = 0.5;

    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(0.1);
    private static readonly Part StorePart = new("store", "the store");
    private static readonly Part JudgingPart = new("judging", "judging");

    private readonly TerminalLog _log = new(terminal);
    private readonly ServiceManager _service = new(time);

    public double DurationSeconds { get; init; } = double.PositiveInfinity;

    private double Now => time.GetUtcNow().ToUnix();

    public void Run(CancellationToken stop)
    {
        Broker? broker = BrokerLogin.Load(settings.Mqtt, time);
        var supervisor = new Supervisor(time, _log);
        using HubFolder? folder = settings.DataDirectory is { } directory
            ? new HubFolder(directory, isSimulated: broker is null)
            : null;
        using var store = new HubStore(folder?.StorePath, supervisor.NoteDamage);
        using Exporter? exporter = settings.Store is { } url ? new Exporter(url, time, supervisor) : null;
        var watch = new FleetWatch(settings, store, Now)
        {
            OnValue = exporter is null ? null : exporter.Offer,
            OnChange = LogChange,
            PostsMessages = broker is not null,
        };
        using var intake = new Intake(watch, time);
        var view = new HubView(new Lock(), watch, intake, store, exporter, supervisor, time);
        HubSession? session = broker is null
            ? null
            : new HubSession(broker, $"edgefreq-hub-{store.HubId}", supervisor)
            {
                Receive = intake.Offer,
                Outbox = store,
                HasSubscribedBefore = store.HasSubscribed,
            };
        using DemoFleet? demo = broker is null ? new DemoFleet(Now, intake.Offer) : null;
        using WebServer server = Serve(view);
        if (demo is not null)
        {
            _log.Say("no broker is set, so this fleet is simulated");
        }

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task[] loops =
        [
            .. ((Task?[])[session?.RunAsync(ending.Token), exporter?.RunAsync(ending.Token)]).OfType<Task>(),
        ];
        _service.Ready();
        Watch(view, session, demo, () => stop.IsCancellationRequested || Array.Exists(loops, loop => loop.IsCompleted));

        _service.Stopping();
        ending.Cancel();

        // A loop that has died throws here, and systemd then starts the hub again.
        Task.WaitAll(loops, Worker.Patience);
    }

    private WebServer Serve(HubView view)
    {
        IPEndPoint address = settings.Http.Address ?? HubSettings.DefaultAddress;
        var limit = new ConnectionLimit(settings.Http, _log, time);
        var server = new WebServer(address, limit, view.Supervisor.NewDuty(Part.Http), _ => new HubRoutes(view).Answer);
        server.Announce(_log);
        return server;
    }

    private void Watch(HubView hub, HubSession? session, DemoFleet? demo, Func<bool> mustStop)
    {
        Duty storing = hub.Supervisor.NewDuty(StorePart);
        Duty saving = hub.Supervisor.NewDuty(StorePart);
        Duty reading = hub.Supervisor.NewDuty(JudgingPart);
        Duty judging = hub.Supervisor.NewDuty(JudgingPart);
        var health = new HubHealth(hub.Supervisor, _log);
        bool hasSubscribed = hub.Store.HasSubscribed;
        long startedAt = time.GetTimestamp();
        long judgedSecond = 0;
        while (!mustStop() && time.GetElapsedTime(startedAt).TotalSeconds < DurationSeconds)
        {
            hub.Intake.WaitForEvents(PollInterval);
            double now = Now;
            demo?.RunUntil(now);
            lock (hub.Gate)
            {
                hub.Watch.Fleet.ListeningSince = session is { IsListening: false }
                    ? now
                    : hub.Watch.Fleet.ListeningSince;
                reading.Try(hub.Intake.Drain);
                if (storing.Try(hub.Intake.StoreEvents) && hub.Intake.NeedsRedelivery)
                {
                    hub.Intake.NeedsRedelivery = false;
                    session?.Renew();
                }

                if ((long)(now - JudgingPhaseSeconds) != judgedSecond)
                {
                    judgedSecond = (long)(now - JudgingPhaseSeconds);
                    judging.Try(hub.Watch.Judge, now);
                    saving.Try(hub.Watch.Save, now);
                    hasSubscribed =
                        hasSubscribed || (session is { IsListening: true } && saving.Try(hub.Store.NoteSubscribed));
                    health.Check(hub.Watch.Fleet, hub.Intake, now);
                }
            }

            hub.Supervisor.LogChanges();
            _service.FeedWatchdog();
        }
    }

    private void LogChange(Incident incident, string change)
    {
        if (change != Reviewer.Updated)
        {
            string where = incident.NodeCount <= 3 ? string.Join(", ", incident.Nodes) : $"{incident.NodeCount} nodes";
            string mark = incident.Area.IsSimulated ? "simulated " : "";
            _log.Say(
                $"{mark}incident {incident.Id} {change}: {incident.Kind} ({incident.Cause}) at {where}, in area {incident.Area.Name}"
            );
        }
    }
}
