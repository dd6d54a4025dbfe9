using System.Net;
using System.Text.Json.Nodes;

namespace EdgeFreqDetect.Cli.Tests;

[Slow]
public sealed class HubBrokerTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly DateTimeOffset _start = DateTimeOffset.UtcNow;

    public void Dispose() => _folder.Dispose();

    [Theory, InlineData("5"), InlineData("3.1.1")]
    public void A_hub_that_is_killed_again_and_again_loses_no_event_and_doubles_no_incident(string protocol)
    {
        using Mosquitto broker = new Mosquitto().Start();
        string[] options = ["--config", _folder.Write("hub.toml", $"[mqtt]\nprotocol = '{protocol}'")];
        string[] nodes = [.. Enumerable.Range(10, 60).Select(node => $"n{node}")];
        ServedHub hub = ServedHub.On(broker, _folder, options);
        Array.ForEach(nodes, node =>
            broker.Publish($"{node}/status", """{"status":"online","nominal_hz":50}""", retain: true)
        );
        void KillAmid(Action<string> publish)
        {
            Array.ForEach(nodes[..30], publish);
            hub.Process.End("KILL");
            hub.Dispose();
            Array.ForEach(nodes[30..], publish);
            hub = ServedHub.On(broker, _folder, options);
        }

        try
        {
            KillAmid(node => Raise(broker, node, seq: 1, "under", seconds: 0));
            hub.WaitForOutline($"system {string.Join(',', nodes)} open");
            KillAmid(node => Raise(broker, node, seq: 2, "clear", seconds: 1));
            hub.WaitForOutline($"system {string.Join(',', nodes)} closed");

            Assert.All(JsonNode.Parse(hub.TextOf("/incidents/1.json"))["sightings"].AsArray(), sighting =>
                Assert.NotNull(sighting["end_utc"])
            );
            Eventually.True(
                () => broker.On("incident", "hub").Any(json => (string)json["change"] == "closed"),
                "the last message"
            );
            Assert.Matches(
                "^ou*c$",
                string.Concat(
                    broker
                        .On("incident", "hub")
                        .DistinctBy(json => $"{json}")
                        .Select(json => ((string)json["change"])[0])
                )
            );
        }
        finally
        {
            hub.Dispose();
        }
    }

    [Theory, InlineData(true), InlineData(false)]
    public void A_dip_while_the_broker_is_away_becomes_an_incident_when_it_returns(bool isPersistent)
    {
        using Mosquitto broker = new Mosquitto(isPersistent).Start();
        using ServedHub hub = ServedHub.On(broker, _folder);
        broker.ShutDown();
        using var node = new Child([
            "run",
            "--duration",
            "600",
            "--mqtt",
            broker.Url,
            "--device-id",
            "a",
            "--data-dir",
            _folder.PathOf("a"),
        ]);
        node.WaitFor("CLEAR");
        hub.WaitFor("/healthz", "^mqtt: mqtt://127");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, hub.Get("/healthz").StatusCode);

        broker.Start();

        hub.WaitFor(
            "/incidents.json",
            """ "kind":"local".*"nodes":\["a"\].*"nadir_hz":59\.[78].*"simulated":true""".Trim()
        );
        Assert.Equal("ok\n", hub.TextOf("/healthz"));
        Assert.Equal(!isPersistent, hub.Process.Text.Contains("the broker had forgotten the hub"));
    }

    [Fact]
    public void Oversized_and_malformed_messages_hold_up_no_others()
    {
        using Mosquitto broker = new Mosquitto().Start();
        using ServedHub hub = ServedHub.On(broker, _folder);

        for (int round = 0; round < 25; round++)
        {
            broker.Publish("a/event", new string('[', 2_000_000));
            broker.Publish("a/event", new string('[', 40_000));
            broker.Publish("a/event", new string('[', 4_000));
            broker.Publish("<b> \"x\"/status", """{"status":"online"}""");
        }

        Raise(broker, "a", seq: 1, "under", seconds: 0);

        hub.WaitFor("/metrics", "refused_messages_total 75\n");
        hub.WaitForOutline("local a open");
        Assert.Equal("ok\n", hub.TextOf("/healthz"));
        Assert.Single(hub.Process.Text.Split('\n'), line => line.Contains("have been refused"));
    }

    [Fact]
    public void A_hub_logs_in_over_TLS_as_a_node_does_and_keeps_its_folder_to_itself()
    {
        using Mosquitto broker = new Mosquitto().Start();
        string config = _folder.Write(
            "hub.toml",
            $"data_dir = 'data'\n[mqtt]\nurl = 'mqtts://localhost:{broker.TlsPort}'\nusername = 'node'\n"
                + $"password_file = '{broker.PasswordFile}'\nca_file = '{broker.CaFile}'"
        );
        broker.Publish("a/status", """{"status":"online","name":"Mill Lane"}""", retain: true);

        using var hub = new ServedHub("--config", config);

        hub.WaitFor("/fleet.json", "Mill Lane");
        Outcome second = Edgefreq.Run("hub", "--config", config, "--http", "127.0.0.1:0", "--duration", "1");
        Assert.Equal(1, second.ExitCode);
        Assert.Contains("each hub needs for itself", second.Error);
    }

    private void Raise(Mosquitto broker, string node, int seq, string kind, double seconds) =>
        broker.Publish(
            $"{node}/event",
            $$"""{"seq":{{seq}},"t":{{seconds}},"kind":"{{kind}}","frequency_hz":49.9,"utc":"{{_start.AddSeconds(seconds):O}}"}"""
        );
}
