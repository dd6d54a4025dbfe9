using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Cli.Tests;

public class ServerTests
{
    [Fact, Slow]
    public void Metrics_health_and_captures_are_served_and_nothing_else()
    {
        using var node = new ServedNode("", "--scenario", "rise");
        Eventually.True(() => node.Get("/captures/event-2.cff").IsSuccessStatusCode, "the captures");
        File.CreateSymbolicLink(node.Folder.PathOf("data/captures/event-9.cff"), node.Folder.PathOf("node.toml"));
        node.Folder.Write("data/captures/notes.txt", "mine");

        string[] metrics = Outcome.Split(node.TextOf("/metrics"));

        Assert.Equal(
            60,
            double.Parse(
                metrics
                    .Single(line => line.StartsWith("edgefreq_frequency_hertz ", StringComparison.Ordinal))
                    .Split(' ')[1],
                CultureInfo.InvariantCulture
            ),
            0.003
        );
        Assert.Superset(
            new HashSet<string>
            {
                "edgefreq_events_total{kind=\"over\"} 1",
                "edgefreq_events_total{kind=\"under\"} 0",
                "edgefreq_lost_samples_total 0",
            },
            metrics.ToHashSet()
        );
        Assert.Equal("ok\n", node.TextOf("/healthz"));
        Assert.Equal(
            File.ReadAllText(node.Folder.PathOf("data/captures/event-1.cff")),
            node.TextOf("/captures/event-1.cff")
        );
        Assert.All(
            [
                "/captures/",
                "/captures/notes.txt",
                "/captures/event-9.cff",
                "/captures/event-3.cff",
                "/captures/..%2F..%2Fnode.toml",
                "/captures/event-1.cff%0A",
                "/node.toml",
            ],
            path => Assert.Equal(HttpStatusCode.NotFound, node.Get(path).StatusCode)
        );
        Assert.Equal(
            HttpStatusCode.MethodNotAllowed,
            node.Client.Send(
                new HttpRequestMessage(HttpMethod.Delete, "/captures/event-1.cff"),
                TestContext.Current.CancellationToken
            ).StatusCode
        );
    }

    [Theory, Slow]
    [InlineData("[http]\nallow = ['10.0.0.0/8']", null, false)]
    [InlineData("[http]\nallow = ['10.0.0.0/8']", "127.0.0.1", true)]
    [InlineData("", "10.0.0.5", false)]
    public void Only_allowed_addresses_are_answered(string configuration, string option, bool isAnswered)
    {
        using var node = new ServedNode(configuration, option is null ? [] : ["--allow", option]);

        Assert.Equal(isAnswered, Record.Exception(() => node.TextOf("/healthz")) is null);
        node.Process.WaitFor(isAnswered ? "serving" : "not among the allowed addresses");
    }

    [Fact, Slow]
    public void The_alert_rules_fire_as_they_should_and_read_only_metrics_that_a_node_or_a_hub_has()
    {
        string rules = Path.Combine(Prerequisite.RepositoryRoot, "monitoring", "edgefreq.rules.yml");
        Assert.Contains("SUCCESS", Tool.Run("promtool", "test", "rules", rules.Replace(".rules.", ".test.")));
        using var node = new ServedNode();

        using var hub = new ServedHub();
        hub.WaitFor("/metrics", "node_online{");

        string metrics = node.TextOf("/metrics") + hub.TextOf("/metrics");

        Assert.All(Regex.Matches(File.ReadAllText(rules), @"edgefreq_\w+"), name =>
            Assert.Contains($"\n{name.Value}", metrics)
        );
        Assert.Contains("\nedgefreq_simulated 1\n", metrics);
    }

    [Fact, Slow]
    public void Under_a_file_size_limit_only_the_captures_fail_and_they_are_saved_when_it_is_lifted()
    {
        using var node = new ServedNode();
        void Limit(string bytes) => Tool.Run("prlimit", "--pid", $"{node.Process.Id}", $"--fsize={bytes}:");

        Limit("100000");
        node.Process.WaitFor("saving captures has failed: a file has reached the size limit");
        node.Process.WaitFor("CLEAR");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, node.Get("/healthz").StatusCode);
        Limit("unlimited");

        Eventually.True(() => node.Get("/healthz").IsSuccessStatusCode, "health");
        Assert.Contains("event=under", node.TextOf("/captures/event-1.cff"));
    }

    [Fact, Slow]
    public void A_node_with_no_adc_is_unhealthy_and_gives_no_frequency()
    {
        using var node = new ServedNode("[simulator]\nunplugged = ['1 s', '600 s']");

        Eventually.True(() => node.Get("/healthz").StatusCode == HttpStatusCode.ServiceUnavailable, "the fault");

        Assert.DoesNotContain("\nedgefreq_frequency_hertz ", node.TextOf("/metrics"));
    }

    [Fact, Slow]
    public async Task Fifty_pages_with_one_that_never_reads_do_not_hold_up_the_node_or_grow_its_memory()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        using var node = new ServedNode("", "--scenario", "quiet", "--format", "jsonl");
        using var deaf = new TcpClient { ReceiveBufferSize = 1 };
        await deaf.ConnectAsync(IPAddress.Loopback, node.Client.BaseAddress.Port, cancel);
        await deaf.GetStream().WriteAsync("GET /stream HTTP/1.1\r\nHost: node\r\n\r\n"u8.ToArray(), cancel);
        StreamReader[] pages = await Task.WhenAll(
            Enumerable
                .Range(0, 49)
                .Select(async _ => new StreamReader(await node.Client.GetStreamAsync("/stream", cancel)))
        );
        async Task<(long ResidentBytes, double Seconds)> LookAfter(int messages)
        {
            string[] newest = await Task.WhenAll(pages.Select(page => NewestAfter(page, messages, cancel)));
            double slowestSeconds = newest.Min(message =>
                (double)JsonNode.Parse(message["data: ".Length..])["reading"]["t"]
            );
            return (Process.GetProcessById(node.Process.Id).WorkingSet64, slowestSeconds);
        }

        var before = await LookAfter(20);
        var after = await LookAfter(30);

        // The simulated clock waits for the node, so a node that is held up loses no sample: its time stands still.
        // Thirty messages take 15 s.
        Assert.InRange(after.Seconds - before.Seconds, 7.5, double.MaxValue);
        Assert.InRange(after.ResidentBytes - before.ResidentBytes, long.MinValue, 10_000_000);
        Assert.Equal(0, node.Process.End("TERM"));
        Assert.DoesNotContain("warning", node.Process.Text);
    }

    [Theory]
    [InlineData("8080")]
    [InlineData("127.0.0.1")]
    [InlineData("127.0.0.1:70000")]
    public void A_wrong_address_is_refused(string address) =>
        Edgefreq.Run("run", "--http", address).AssertRefused(2, "--http", address);

    [Fact]
    public void A_port_in_use_is_named()
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();

        Edgefreq
            .Run("run", "--http", $"{holder.LocalEndpoint}")
            .AssertRefused(1, "cannot serve", $"{holder.LocalEndpoint}");
    }

    // A message is a line of data and a blank one.
    private static async Task<string> NewestAfter(StreamReader page, int messages, CancellationToken cancel)
    {
        string newest = null;
        for (int message = 0; message < messages; message++)
        {
            newest = await page.ReadLineAsync(cancel);
            Assert.Equal("", await page.ReadLineAsync(cancel));
        }

        return newest;
    }
}
