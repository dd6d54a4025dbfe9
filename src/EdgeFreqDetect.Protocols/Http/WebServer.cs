using System.Net;
using System.Net.Sockets;
using EdgeFreqDetect.Node.Supervision;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>Kestrel on one address, read-only, with no configuration but ours.</summary>
public sealed partial class WebServer : IDisposable
{
    private readonly WebApplication _app;
    private readonly Duty _duty;
    private readonly RequestDelegate _route;

    /// <param name="address">Where it listens.</param>
    /// <param name="limit">Whom it lets in.</param>
    /// <param name="duty">Shows a request that fails.</param>
    /// <param name="createRoute">Is given a token that is set when the server stops.</param>
    /// <exception cref="InputException">The address cannot be listened on.</exception>
    public WebServer(
        IPEndPoint address,
        ConnectionLimit limit,
        Duty duty,
        Func<CancellationToken, RequestDelegate> createRoute
    )
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(address, listener => listener.Use(limit.Guard));
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = 0;
            });
        builder
            .Services.AddSingleton<IHostLifetime, PlainLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(1));
        _app = builder.Build();
        _duty = duty;
        _route = createRoute(_app.Lifetime.ApplicationStopping);
        _app.Run(Answer);
        try
        {
            _app.Start();
        }
        catch (Exception failure) when (failure is IOException or SocketException)
        {
            ((IDisposable)_app).Dispose();
            throw new InputException($"cannot serve the page on {address}: {failure.GetBaseException().Message}");
        }
    }

    /// <summary>Says where the page is, which for port 0 is known only now.</summary>
    public void Announce(ILogger log)
    {
        string url = _app.Urls.First();
        LogServing(log, url);
    }

    public void Dispose()
    {
        _app.StopAsync().GetAwaiter().GetResult();
        ((IDisposable)_app).Dispose();
    }

    [LoggerMessage(LogLevel.Information, "serving the page at {Url}/")]
    private static partial void LogServing(ILogger log, string url);

    private async Task Answer(HttpContext context)
    {
        HttpResponse response = context.Response;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.Allow = "GET, HEAD";
        try
        {
            bool onlyReads = context.Request.Method is "GET" or "HEAD";
            await (onlyReads ? _route(context) : response.Say(405, "This page is read-only."));
        }
        catch (Exception failure) when (!context.RequestAborted.IsCancellationRequested)
        {
            _duty.NoteLapse($"a request failed: {Duty.CauseOf(failure)}");
            throw;
        }
    }

    // The program handles signals itself.
    private sealed class PlainLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
