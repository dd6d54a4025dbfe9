using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace EdgeFreqDetect.Cli.Web;

/// <summary>Kestrel on one address, with no configuration but ours.</summary>
internal sealed class WebServer : IDisposable
{
    public const string AddressRule = "an IP address or localhost with a port, such as 127.0.0.1:8080 or 0.0.0.0:8080";

    private const int MaxConnections = 128;

    private readonly WebApplication _app;

    /// <exception cref="CommandException">The address cannot be listened on.</exception>
    public WebServer(IPEndPoint address, LiveView view)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(address);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = MaxConnections;
            kestrel.Limits.MaxRequestBodySize = 0;
        });
        builder.Services.AddSingleton<IHostLifetime, NodeLifetime>().Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(1));
        _app = builder.Build();
        _app.Run(new Routes(view, _app.Lifetime.ApplicationStopping).Answer);
        try
        {
            _app.Start();
        }
        catch (Exception failure) when (failure is IOException or SocketException)
        {
            ((IDisposable)_app).Dispose();
            throw CommandException.BadInput($"cannot serve the page on {address}: {failure.GetBaseException().Message}");
        }
    }

    public string Url => _app.Urls.First();

    /// <summary>Null unless it follows <see cref="AddressRule"/>. Port 0 takes any free one.</summary>
    public static IPEndPoint? ParseAddress(string text) =>
        IPEndPoint.TryParse(text.StartsWith("localhost:", StringComparison.Ordinal) ? $"127.0.0.1{text["localhost".Length..]}" : text, out IPEndPoint? address)
        && text.EndsWith($":{address.Port}", StringComparison.Ordinal) ? address : null;

    public void Dispose()
    {
        _app.StopAsync().GetAwaiter().GetResult();
        ((IDisposable)_app).Dispose();
    }

    // The node handles signals itself.
    private sealed class NodeLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
