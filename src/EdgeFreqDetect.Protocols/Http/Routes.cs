using System.Text;
using EdgeFreqDetect.Pages;
using Microsoft.AspNetCore.Http;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>What a node serves. Nothing here changes it.</summary>
public sealed class Routes(LiveView view, ConnectionLimit limit, CancellationToken stopping)
{
    private const string CapturePrefix = "/captures/";

    // Fewer than the server's connections, so that open pages cannot shut out monitoring.
    private const int MaxStreams = 80;

    private readonly byte[] _page = Encoding.UTF8.GetBytes(Page.Build("live"));
    private readonly StoredRoutes _stored = new(view.Captures, view.History, view.Time);
    private int _streams;

    public Task Answer(HttpContext context)
    {
        HttpResponse response = context.Response;
        return context.Request.Path.Value switch
        {
            "/" => response.Send(Answers.Html, _page),
            "/stream" when context.Request.Method == "GET" => Stream(context),
            "/metrics" => response.Send(MetricsText.ContentType, Metrics.Of(view)),
            "/healthz" => Health(response, view.Status),
            "/history.json" => _stored.Chart(context),
            "/history.csv" => _stored.Table(context),
            { } path when path.StartsWith(CapturePrefix, StringComparison.Ordinal) => _stored.Capture(
                context,
                path[CapturePrefix.Length..]
            ),
            _ => response.Say(404, "Not found."),
        };
    }

    private static Task Health(HttpResponse response, NodeStatus status) =>
        status.IsHealthy
            ? response.Say(200, "ok")
            : response.Say(
                503,
                string.Join(
                    '\n',
                    [
                        $"adc {status.Adc}, gpio {status.Gpio}, journal {status.Journal}",
                        .. status.Problems.Select(problem =>
                            $"{problem.Part.Name}: {Terminal.Printable(problem.Cause)}"
                        ),
                    ]
                )
            );

    // Nothing is queued for a page. One that does not read holds up only its own write, until the server drops it.
    private async Task Stream(HttpContext context)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        try
        {
            if (Interlocked.Increment(ref _streams) > MaxStreams)
            {
                await context.Response.Say(503, "Too many pages are open.");
                return;
            }

            limit.NoteStream(context.Connection.Id);
            context.Response.ContentType = "text/event-stream";
            using var timer = new PeriodicTimer(LiveView.Interval);
            do
            {
                await context.Response.Body.WriteAsync(view.Message(), ended.Token);
            } while (await timer.WaitForNextTickAsync(ended.Token));
        }
        catch (OperationCanceledException)
        {
            // The page was closed, or the node is stopping.
        }
        finally
        {
            Interlocked.Decrement(ref _streams);
        }
    }
}
