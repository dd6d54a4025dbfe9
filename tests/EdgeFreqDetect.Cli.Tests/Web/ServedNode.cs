using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>A node in real time, serving its page on a free loopback port.</summary>
internal sealed partial class ServedNode : IDisposable
{
    public ServedNode(string configuration = "", params string[] options)
        : this(dataDirectory: null, configuration, options, []) { }

    private ServedNode(
        string dataDirectory,
        string configuration,
        string[] options,
        (string, string)[] environment,
        Action<Stream> feed = null
    )
    {
        Process = new Child(
            [
                "run",
                "--http",
                "127.0.0.1:0",
                "--duration",
                "600",
                "--data-dir",
                dataDirectory ?? Folder.PathOf("data"),
                "--config",
                Folder.Write("node.toml", $"version = 1\n{configuration}"),
                .. options,
            ],
            environment: environment
        );
        feed?.Invoke(Process.Input);
        Process.WaitFor("serving the page");
        Client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri(Url().Match(Process.Text).Value),
        };
    }

    public ScratchFolder Folder { get; } = new();

    public Child Process { get; }

    public HttpClient Client { get; }

    public static ServedNode On(string dataDirectory, string configuration, params string[] options) =>
        new(dataDirectory, configuration, options, []);

    /// <summary>As systemd runs it, with a directory in memory.</summary>
    public static ServedNode AsService(string dataDirectory, string runtimeDirectory, params string[] options) =>
        new(dataDirectory, "", options, [("RUNTIME_DIRECTORY", runtimeDirectory)]);

    /// <summary>A node that measures what is written to its standard input.</summary>
    public static ServedNode Fed(Action<Stream> feed, string configuration) =>
        new(dataDirectory: null, configuration, ["--source", "stdin"], [], feed);

    /// <summary>What the page is drawn from.</summary>
    public JsonNode View()
    {
        using var stream = new StreamReader(
            Client
                .Send(new HttpRequestMessage(HttpMethod.Get, "/stream"), HttpCompletionOption.ResponseHeadersRead)
                .Content.ReadAsStream()
        );
        return JsonNode.Parse(stream.ReadLine()["data: ".Length..]);
    }

    public HttpResponseMessage Get(string path) => Client.Send(new HttpRequestMessage(HttpMethod.Get, path));

    public string TextOf(string path) =>
        new StreamReader(Get(path).EnsureSuccessStatusCode().Content.ReadAsStream()).ReadToEnd();

    public void Dispose()
    {
        Client.Dispose();
        Process.Dispose();
        Folder.Dispose();
    }

    [GeneratedRegex(@"http://\S+")]
    private static partial Regex Url();
}
