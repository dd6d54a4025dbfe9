using EdgeFreqDetect.Node.Disk;
using EdgeFreqDetect.Node.Storage;
using EdgeFreqDetect.Replay;
using EdgeFreqDetect.Replay.Reports;
using Microsoft.AspNetCore.Http;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>
/// Serves what is on the disk: captures, their reports and the history. That takes real work, so little of it is done at
/// once.
/// </summary>
internal sealed class StoredRoutes(CaptureFolder? captures, HistoryStore? history, TimeProvider time)
{
    private const string ReportExtension = ".html";
    private const int MaxWaiting = 16;
    private const int MaxDownloads = 2;

    private readonly TaskFactory _oneAtATime = new(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
    private int _waiting;
    private int _downloads;

    public async Task Capture(HttpContext context, string name)
    {
        bool isReport = name.EndsWith(ReportExtension, StringComparison.Ordinal);
        if (captures?.Find(isReport ? Path.ChangeExtension(name, ".cff") : name) is not { } file)
        {
            await context.Response.Say(404, "Not found.");
        }
        else if (isReport)
        {
            await Compute(context, Answers.Html, () => ReportOf(file));
        }
        else
        {
            (context.Response.ContentType, context.Response.ContentLength) = ("application/octet-stream", file.Length);
            context.Response.Headers.ContentDisposition = $"attachment; filename={file.Name}";
            await context.Response.SendFileAsync(file.FullName, context.RequestAborted);
        }
    }

    public Task Chart(HttpContext context) =>
        WithSpan(context, (store, span) => Compute(context, "application/json", () => HistoryChart.Of(store, span)));

    public Task Table(HttpContext context) => WithSpan(context, async (store, span) =>
        {
            try
            {
                if (Interlocked.Increment(ref _downloads) > MaxDownloads)
                {
                    await context.Response.Say(503, "Too many downloads are under way.");
                    return;
                }

                context.Response.ContentType = "text/csv; charset=utf-8";
                context.Response.Headers.ContentDisposition = "attachment; filename=history.csv";
                await HistoryCsv.Write(
                    context.Response.Body,
                    store.Read(span.FirstSlot, span.LastSlot),
                    context.RequestAborted
                );
            }
            finally
            {
                Interlocked.Decrement(ref _downloads);
            }
        });

    private static byte[] ReportOf(FileInfo capture)
    {
        byte[] page = [];
        using var replayer = new Replayer(
            capture.FullName,
            new ReplayRequest(),
            new Terminal(TextWriter.Null, TextWriter.Null)
        );
        replayer.Play(replay => new ReportWriter(replay, html => page = html));
        return page;
    }

    private Task WithSpan(HttpContext context, Func<HistoryStore, HistorySpan, Task> answer)
    {
        if (history is null)
        {
            return context.Response.Say(404, "This node keeps no history. That needs a data directory.");
        }

        long newestSlot = history.NewestSlot() ?? TenSecondMean.SlotOf(time.GetUtcNow());
        return HistorySpan.Parse(context.Request.Query, newestSlot) is { } span
            ? answer(history, span)
            : context.Response.Say(400, HistorySpan.Rule);
    }

    private async Task Compute(HttpContext context, string contentType, Func<byte[]> make)
    {
        byte[]? body;
        try
        {
            body =
                Interlocked.Increment(ref _waiting) > MaxWaiting
                    ? null
                    : await _oneAtATime.StartNew(make, context.RequestAborted);
        }
        catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
        {
            await context.Response.Say(500, Terminal.Printable(failure.Message));
            return;
        }
        finally
        {
            Interlocked.Decrement(ref _waiting);
        }

        await (
            body is null
                ? context.Response.Say(503, "The node is busy; try again.")
                : context.Response.Send(contentType, body)
        );
    }
}
