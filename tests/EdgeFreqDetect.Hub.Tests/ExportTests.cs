using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Hub.Export;
using EdgeFreqDetect.Hub.Nodes;
using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Results;
using EdgeFreqDetect.Settings;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeFreqDetect.Hub.Tests;

public class ExportTests
{
    private const string OddArea = "North, \"east\" x=1 é\\";

    private readonly Supervisor _supervisor = new(TimeProvider.System, NullLogger.Instance);
    private readonly FleetNode _node = new("mill-lane", new Site { Area = OddArea }, foundAt: 0);

    [Fact]
    public void A_line_escapes_its_names_and_marks_a_simulation() =>
        Assert.Equal(
            """
            edgefreq,area=North\,\ "east"\ x\=1\ é/,device=a frequency_hz=49.9875,sigma_hz=0.00002 1800000000300000000
            edgefreq,area=default,device=b,simulated=true frequency_hz=60 100000000

            """,
            Encoding.UTF8.GetString(
                LineProtocol.Encode([
                    new Point("a", new Area(OddArea, 50, false), 18_000_000_003, 49.9875, 2e-5),
                    new Point("b", new Area("default", 60, true), 1, 60, double.NaN),
                ])
            )
        );

    [Fact]
    public void A_full_queue_drops_values_and_says_so()
    {
        using var exporter = new Exporter(
            new Uri("http://127.0.0.1/never-run"),
            TimeProvider.System,
            _supervisor,
            capacity: 100
        );

        Offer(exporter, first: 0, count: 130);

        Assert.Equal((100, 30), (exporter.Waiting, exporter.Dropped));
        Assert.Contains("queue is full", Assert.Single(_supervisor.Problems()).Cause);
    }

    [Fact, Slow]
    public async Task Every_value_reaches_a_VictoriaMetrics_that_is_stopped_and_started_again()
    {
        using var folder = new ScratchFolder();
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        string address = $"{listener.LocalEndpoint}";
        listener.Stop();
        Process StartDatabase() =>
            Process.Start(
                Tool.Find("victoria-metrics"),
                [$"-httpListenAddr={address}", $"-storageDataPath={folder.Root}", "-loggerLevel=ERROR"]
            );
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri($"http://{address}"),
        };
        JsonNode[] Read()
        {
            try
            {
                using var lines = new StreamReader(
                    client
                        .Send(new(HttpMethod.Get, "/api/v1/export?match[]=edgefreq_frequency_hz"))
                        .Content.ReadAsStream()
                );
                return
                [
                    .. lines
                        .ReadToEnd()
                        .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                        .Select(line => JsonNode.Parse(line)),
                ];
            }
            catch (HttpRequestException)
            {
                return [];
            }
        }

        int Count() =>
            Read().SelectMany(series => series["timestamps"].AsArray().Select(time => (long)time)).Distinct().Count();
        long first = 10 * (DateTimeOffset.UtcNow.ToUnixTimeSeconds() - 3600);
        using var stop = new CancellationTokenSource();
        using var exporter = new Exporter(
            HubSettings.ParseStore($"http://{address}"),
            TimeProvider.System,
            _supervisor
        );
        Process database = StartDatabase();
        Task running = exporter.RunAsync(stop.Token);
        try
        {
            Offer(exporter, first, count: 100);
            Eventually.True(() => Count() == 100, "the first values");

            Tool.Signal(database.Id, "INT");
            await database.WaitForExitAsync(TestContext.Current.CancellationToken);
            Offer(exporter, first + 100, count: 12_000);
            Eventually.True(
                () => _supervisor.Problems().Any(problem => problem.Cause.Contains(address)),
                "the problem to show"
            );

            database = StartDatabase();
            Eventually.True(() => Count() == 12_100, "all the values");

            Assert.All(Read(), series =>
            {
                Assert.Equal(
                    (OddArea.Replace('\\', '/'), "mill-lane"),
                    ((string)series["metric"]["area"], (string)series["metric"]["device"])
                );
                Assert.All(series["values"].AsArray(), (hz, at) =>
                    Assert.Equal(HzOf((long)series["timestamps"][at] / 100), (double)hz, 1e-6)
                );
            });
            Assert.Empty(_supervisor.Problems());
            Assert.Equal(0, exporter.Dropped);
        }
        finally
        {
            await stop.CancelAsync();
            await running;
            database.Kill();
            await database.WaitForExitAsync(CancellationToken.None);
        }
    }

    private static double HzOf(long tenth) => 49.5 + (tenth % 1000 / 1000.0);

    private void Offer(Exporter exporter, long first, int count)
    {
        for (long tenth = first; tenth < first + count; tenth++)
        {
            exporter.Offer(_node, tenth, HzOf(tenth), 0.001);
        }
    }
}
