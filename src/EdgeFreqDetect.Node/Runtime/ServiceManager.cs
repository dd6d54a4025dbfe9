using System.Net.Sockets;
using Microsoft.Extensions.Hosting.Systemd;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>Tells systemd how the service is doing. Outside a service it does nothing.</summary>
public sealed class ServiceManager(TimeProvider time)
{
    private static readonly TimeSpan WatchdogInterval = TimeSpan.FromSeconds(1);

    private readonly SystemdNotifier _notifier = new();
    private long _fedAt;

    public void Ready() => Notify(ServiceState.Ready);

    public void Stopping() => Notify(ServiceState.Stopping);

    public void FeedWatchdog()
    {
        if (time.GetElapsedTime(_fedAt) >= WatchdogInterval)
        {
            _fedAt = time.GetTimestamp();
            Notify(new ServiceState("WATCHDOG=1"));
        }
    }

    private void Notify(ServiceState state)
    {
        try
        {
            _notifier.Notify(state);
        }
        catch (SocketException)
        {
            // systemd is restarting. If it stays deaf, its own timeout deals with that.
        }
    }
}
