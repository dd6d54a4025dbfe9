using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace EdgeFreqDetect.HubLoad;

/// <summary>One fleet, one broker, and a hub that is held to one core, with its page open.</summary>
internal static class Trial
{
    /// <summary>Prints what it measures, and returns the share of a core that the hub took.</summary>
    public static async Task<double> RunAsync(string program, int nodeCount, int seconds)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("edgefreq-load-");
        (int brokerPort, int pagePort) = (FreePort(), FreePort());
        string configuration = Path.Combine(folder.FullName, "mosquitto.conf");
        File.WriteAllText(
            configuration,
            $"listener {brokerPort} 127.0.0.1\nallow_anonymous true\nlog_dest none\nmax_queued_messages 20000\n"
        );
        using var broker = Process.Start("/usr/sbin/mosquitto", ["-c", configuration]);
        await Task.Delay(1000);
        string[] options =
        [
            "--mqtt",
            $"mqtt://127.0.0.1:{brokerPort}",
            "--http",
            $"127.0.0.1:{pagePort}",
            "--data-dir",
            folder.FullName,
        ];
        using var hub = Process.Start("taskset", ["--cpu-list", "0", program, "hub", .. options]);
        try
        {
            await Task.Delay(2000);
            using var page = new HttpClient(new SocketsHttpHandler { UseProxy = false })
            {
                BaseAddress = new Uri($"http://127.0.0.1:{pagePort}"),
            };
            LoadNode[] nodes = await Task.WhenAll(
                Enumerable.Range(0, nodeCount).Select(index => LoadNode.ConnectAsync(index, brokerPort))
            );
            TimeSpan before = hub.TotalProcessorTime;
            List<long> megabytes = await PlayAsync(nodes, seconds, hub, page);
            double share = (hub.TotalProcessorTime - before).TotalSeconds / seconds;

            string received = (await page.GetStringAsync("/metrics"))
                .Split('\n')
                .Single(line => line.StartsWith("edgefreq_hub_messages_total", StringComparison.Ordinal));
            IEnumerable<string> incidents = (
                JsonNode.Parse(await page.GetStringAsync("/incidents.json"))?.AsArray() ?? []
            )
                .CountBy(incident => $"{incident?["kind"]} at {incident?["nodes"]?.AsArray().Count}")
                .Select(kind => $"{kind.Value} x {kind.Key}");
            Console.WriteLine($"{nodeCount} nodes: {100 * share:0.0}% of a core");
            Console.WriteLine($"  messages: {nodes.Sum(node => node.Sent)} sent, {received.Split(' ')[1]} received");
            Console.WriteLine($"  incidents: {string.Join(", ", incidents)}");
            Console.WriteLine(
                $"  resident MB, the most in each minute: {string.Join(' ', megabytes.Chunk(60).Select(minute => minute.Max()))}"
            );
            Array.ForEach(nodes, node => node.Dispose());
            return share;
        }
        finally
        {
            hub.Kill();
            broker.Kill();
            await hub.WaitForExitAsync();
            folder.Delete(recursive: true);
        }
    }

    private static async Task<List<long>> PlayAsync(LoadNode[] nodes, int seconds, Process hub, HttpClient page)
    {
        List<long> megabytes = [];
        long first = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        for (int second = 0; second < seconds; second++)
        {
            DateTimeOffset start = DateTimeOffset.FromUnixTimeSeconds(first + second);
            await Task.Delay((int)Math.Max(0, (start.AddSeconds(1) - DateTimeOffset.UtcNow).TotalMilliseconds));
            await Task.WhenAll(nodes.Select(node => node.SendAsync(second, start)));
            await page.GetByteArrayAsync("/fleet.json");
            hub.Refresh();
            megabytes.Add(hub.WorkingSet64 / 1_000_000);
        }

        await Task.Delay(1500);
        return megabytes;
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
