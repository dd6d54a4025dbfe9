using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>A hub as a process of its own, serving its page on a free loopback port.</summary>
internal sealed class ServedHub : IDisposable
{
    public ServedHub(params string[] options)
    {
        Process = new Child(["hub", "--http", "127.0.0.1:0", "--duration", "600", .. options]);
        Process.WaitFor("serving the page");
        Client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri(Regex.Match(Process.Text, @"http://\S+").Value),
        };
    }

    public Child Process { get; }

    public HttpClient Client { get; }

    /// <summary>Oldest first, each as "local a,b closed".</summary>
    public string[] Outline =>
        [
            .. JsonNode
                .Parse(TextOf("/incidents.json"))
                .AsArray()
                .OrderBy(json => (long)json["id"])
                .Select(json => $"{json["kind"]} {string.Join(',', json["nodes"].AsArray())} {json["state"]}"),
        ];

    /// <summary>Starts one, and waits until the broker has its subscriptions.</summary>
    public static ServedHub On(Mosquitto broker, ScratchFolder folder, params string[] options)
    {
        var hub = new ServedHub(["--mqtt", broker.Url, "--data-dir", folder.PathOf("hub"), .. options]);
        Eventually.True(
            () =>
            {
                broker.Publish("probe/status", "");
                return !hub.TextOf("/metrics").Contains("edgefreq_hub_messages_total 0\n");
            },
            "the hub to subscribe"
        );
        return hub;
    }

    public HttpResponseMessage Get(string path) => Client.Send(new HttpRequestMessage(HttpMethod.Get, path));

    public string TextOf(string path) => new StreamReader(Get(path).Content.ReadAsStream()).ReadToEnd();

    public void WaitFor(string path, string pattern) =>
        Eventually.True(() => Regex.IsMatch(TextOf(path), pattern), $"/{pattern}/ in {path}");

    public void WaitForOutline(params string[] expected)
    {
        Record.Exception(() => Eventually.True(() => Outline.SequenceEqual(expected), "the incidents"));
        Assert.Equal(expected, Outline);
    }

    public void Dispose()
    {
        Client.Dispose();
        Process.Dispose();
    }
}
