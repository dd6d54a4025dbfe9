using System.Globalization;
using System.Text;
using EdgeFreqDetect.Hub.Incidents;
using EdgeFreqDetect.Pages;
using EdgeFreqDetect.Protocols.Http;
using EdgeFreqDetect.Results.Formats;
using Microsoft.AspNetCore.Http;

namespace EdgeFreqDetect.Hub.Web;

/// <summary>What a hub serves. Nothing here changes it.</summary>
public sealed class HubRoutes(HubView hub)
{
    private const int MaxIncidents = 1000;

    // However many pages are open, the hub is held up for one view in this time.
    private static readonly TimeSpan ViewLifetime = TimeSpan.FromSeconds(0.9);

    private readonly byte[] _page = Encoding.UTF8.GetBytes(Page.Build("hub"));
    private readonly Dictionary<string, (byte[] Body, long At)> _views = [];

    public Task Answer(HttpContext context)
    {
        HttpResponse response = context.Response;
        return context.Request.Path.Value?.Split('/') switch
        {
            ["", ""] => response.Send(Answers.Html, _page),
            ["", "fleet.json"] => SendView(response, Answers.Json, FleetJson.Of),
            ["", "metrics"] => SendView(response, MetricsText.ContentType, HubMetrics.Of),
            ["", "healthz"] => Health(response),
            ["", "incidents.json"] => List(context),
            ["", "incidents", var name]
                when name.Split('.') is [var number, "json"]
                    && IdOf(number) is { } id
                    && hub.Store.Find(id) is { } incident => response.Send(Answers.Json, Details(incident)),
            _ => response.Say(404, "Not found."),
        };
    }

    private static long? IdOf(string? text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long id) ? id : null;

    private Task SendView(HttpResponse response, string contentType, Func<HubView, byte[]> make)
    {
        if (!hub.Gate.TryEnter(TimeSpan.FromSeconds(5)))
        {
            return response.Say(503, "The hub is stuck.");
        }

        (byte[] Body, long At) view;
        try
        {
            if (!_views.TryGetValue(contentType, out view) || hub.Time.GetElapsedTime(view.At) > ViewLifetime)
            {
                _views[contentType] = view = (make(hub), hub.Time.GetTimestamp());
            }
        }
        finally
        {
            hub.Gate.Exit();
        }

        return response.Send(contentType, view.Body);
    }

    // It takes no lock, so that it can say when the hub's thread is stuck.
    private Task Health(HttpResponse response) =>
        hub.Supervisor.Problems() is { Length: > 0 } problems
            ? response.Say(
                503,
                string.Join(
                    '\n',
                    problems.Select(problem => $"{problem.Part.Name}: {Terminal.Printable(problem.Cause)}")
                )
            )
            : response.Say(200, "ok");

    private Task List(HttpContext context)
    {
        string? before = context.Request.Query["before"];
        return (before is null ? long.MaxValue : IdOf(before)) is { } beforeId
            ? context.Response.Send(
                Answers.Json,
                Encoding.UTF8.GetBytes($"[{string.Join(",\n", hub.Store.Summaries(MaxIncidents, beforeId))}]\n")
            )
            : context.Response.Say(400, "before must be an incident's id.");
    }

    private byte[] Details(Incident incident) =>
        JsonWriting.Of(json =>
        {
            json.WritePropertyName("incident");
            json.WriteRawValue(IncidentJson.Summary(incident, hub.Store.HubId));
            IncidentJson.WriteSightings(json, incident);
            json.WritePropertyName("traces");
            json.WriteRawValue(hub.Store.TracesOf(incident.Id) ?? "null");
        });
}
