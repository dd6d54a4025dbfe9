using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Node.Doctor;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Protocols.Mqtt;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;
using EdgeFreqDetect.Signals.Simulation;
using MQTTnet.Protocol;
using static EdgeFreqDetect.Tests.Support.SimulatedNode;

namespace EdgeFreqDetect.Protocols.Tests;

public class MqttTests
{
    [Theory, Slow]
    [InlineData("ads131m08", false, "5")]
    [InlineData("ads131m08", true, "5")]
    [InlineData("mcp3208", false, "3.1.1")]
    [InlineData("mcp3208", true, "5")]
    public void A_dip_reaches_the_broker(string chip, bool usesTls, string protocol)
    {
        using Mosquitto broker = new Mosquitto().Start();
        string login = usesTls
            ? Login(broker, "localhost", broker.CaFile, broker.PasswordFile)
            : $"url = '{broker.Url}'";

        SimulatedNode node = new SimulatedNode(
            $"[simulator]\nchip = '{chip}'\n[mqtt]\nprotocol = '{protocol}'\n{login}"
        )
        {
            Protocols = Mqtt,
        }.Run();

        broker.WaitUntilOffline();
        Assert.Matches(
            protocol == "5" ? "^$" : "^edgefreq: under MQTT 3.1.1 a broker cannot report a refusal.*$",
            node.Log
        );
        Assert.Equal([(1, "under"), (2, "clear")], broker.On("event").Select(e => ((int)e["seq"], (string)e["kind"])));
        Assert.Equal(
            [
                "type",
                "seq",
                "t",
                "kind",
                "frequency_hz",
                "window_cycles",
                "p_value",
                "t_onset",
                "run",
                "simulated",
                "utc",
            ],
            broker.On("event")[0].AsObject().Select(field => field.Key)
        );
        Assert.All([.. broker.On("event"), .. broker.On("status"), .. broker.On("reading")], message =>
            Assert.True((bool)message["simulated"])
        );
        Assert.All(broker.EventQualities, quality => Assert.Equal(MqttQualityOfServiceLevel.AtLeastOnce, quality));
    }

    [Theory, Slow]
    [InlineData("authority", "not from a trusted authority")]
    [InlineData("system", "not from a trusted authority")]
    [InlineData("name", "not for the name 127.0.0.1")]
    [InlineData("password", "refused the user name or password")]
    public void A_wrong_certificate_or_password_is_refused_and_detection_goes_on(string wrong, string cause)
    {
        using Mosquitto broker = new Mosquitto().Start();
        using var folder = new ScratchFolder();
        string login = Login(
            broker,
            wrong == "name" ? "127.0.0.1" : "localhost",
            wrong switch
            {
                "authority" => broker.WrongCaFile,
                "system" => null,
                _ => broker.CaFile,
            },
            wrong == "password" ? folder.Write("password", "wrong horse") : broker.PasswordFile
        );

        SimulatedNode node = new SimulatedNode($"{ThreePins}[mqtt]\n{login}") { Protocols = Mqtt }.Run();
        Outcome doctor = Examine(login);

        Assert.Single(node.RisesOf(UnderPin));
        Assert.Empty(broker.On("event").Concat(broker.On("status")));
        Assert.Contains(cause, node.Log);
        Assert.Contains("2 event(s) have not reached the broker", node.Log);
        Assert.Matches($"FAIL +broker .*{cause}", doctor.Output);
        Assert.DoesNotContain("horse", node.Log + doctor.Output + doctor.Error);
    }

    [Theory, Slow]
    [InlineData("ads131m08", "unplugged", "absent")]
    [InlineData("mcp3208", "stuck", "stuck")]
    public void The_status_follows_a_failed_ADC_and_readings_come_once_a_second(string chip, string fault, string shown)
    {
        using Mosquitto broker = new Mosquitto().Start();

        SimulatedNode node = new SimulatedNode(
            $"[mqtt]\nurl = '{broker.Url}'\n[simulator]\nchip = '{chip}'\n{fault} = ['1.5 s', '3 s']"
        )
        {
            Scenario = BuiltInScenarios.Quiet,
            Protocols = Mqtt,
            IsPaced = true,
        }.Run();

        broker.WaitUntilOffline();
        string[] statuses = [.. broker.On("status").Select(status => $"{status["status"]} {status["adc"]}")];
        Assert.Equal(
            ["online ok", $"fault {shown}", "online ok", "offline "],
            statuses
                .Where((status, i) => i == 0 || status != statuses[i - 1])
                .Where(status => status != "online starting")
        );
        Assert.Equal(
            [2, 3, 4, 5],
            broker.On("reading").Select(reading => Math.Round((double)reading["t"])).Where(second => second > 1)
        );
        Assert.Matches($"ADC has failed: .*\\({shown}\\)\n.*ADC works again", node.Log);

        broker.Subscribe();
        broker.WaitUntilOffline();
    }

    [Fact, Slow]
    public void A_stalled_broker_a_torn_journal_and_a_full_disk_stop_neither_detection_nor_GPIO()
    {
        Prerequisite.Require(File.Exists("/dev/full"), "/dev/full");
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        using var folder = new ScratchFolder();
        folder.Write(
            "events.old.jsonl",
            "{\"type\":\"journal\",\"version\":1}\n{\"type\":\"event\",\"seq\":1,\"t\":3.1"
        );
        File.CreateSymbolicLink(folder.PathOf("events.jsonl"), "/dev/full");

        SimulatedNode node = new SimulatedNode(
            $"data_dir = '{folder.Root}'\n{ThreePins}[mqtt]\nurl = 'mqtt://{silent.LocalEndpoint}'"
        )
        {
            Protocols = Mqtt,
        }.Run();

        Assert.Equal([(2, "under"), (3, "clear")], node.Events.Select(e => (e.Seq, e.Kind)));
        Assert.Equal(node.Events[0].TimeSeconds, Assert.Single(node.RisesOf(UnderPin)), 0.001);
        Assert.Equal(360, node.Readings.Count);
        Assert.Contains("1 damaged line", node.Log);
        Assert.Contains("No space left", node.Log);
        Assert.Contains("no answer in time", node.Log);
    }

    [Fact, Slow]
    public void Events_from_while_a_connected_broker_hangs_arrive_when_it_answers_again()
    {
        using Mosquitto broker = new Mosquitto().Start();
        var node = new SimulatedNode(ThreePins)
        {
            IsPaced = true,
            Protocols = _ =>
                [MqttOutput.To(new Broker(BrokerAddress.Parse(broker.Url)) { Timeout = TimeSpan.FromSeconds(0.5) })],
            OnReading = reading =>
                Tool.Signal(
                    broker.ProcessId,
                    Math.Round(reading.TimeSeconds * 60) switch
                    {
                        120 => "STOP",
                        320 => "CONT",
                        _ => null,
                    }
                ),
        };

        node.Run();

        broker.WaitUntilOffline();
        Assert.Equal(node.Events[0].TimeSeconds, Assert.Single(node.RisesOf(UnderPin)), 0.001);
        Assert.Matches("no answer in time(.*\n)+.*broker works again", node.Log);
        Eventually.True(
            () => broker.On("event").Select(e => (int)e["seq"]).Distinct().SequenceEqual([1, 2]),
            "both events"
        );
    }

    [Theory, Slow]
    [InlineData("event", "status", "reading")]
    [InlineData("status", "event", "reading")]
    [InlineData("reading", "event", "status")]
    public void A_topic_that_the_access_rules_refuse_is_named_and_stops_no_other(
        string refused,
        string one,
        string other
    )
    {
        using var broker = new Mosquitto();
        broker.AllowOnly($"edgefreq/bench/{one}", $"edgefreq/bench/{other}");
        broker.Start();
        string cause = $"access rules do not let this login publish on edgefreq/bench/{refused}";

        SimulatedNode node = new SimulatedNode($"[mqtt]\nurl = '{broker.Url}'") { Protocols = Mqtt }.Run();

        Assert.Contains(cause, node.Log);
        Assert.DoesNotContain("device ID", node.Log);
        Assert.False(node.Context.Status().IsHealthy);
        Assert.Equal(refused == "event" ? 2 : 0, node.Context.Journal.Outbox.Count);
        Eventually.True(() => broker.On(one).Length > 0 && broker.On(other).Length > 0, "the other topics");
        Assert.Matches($"FAIL +broker .*{cause}", Examine($"url = '{broker.Url}'").Output);
        Assert.Matches(
            $"FAIL +broker .*{cause}\nWARN +broker +under MQTT 3.1.1",
            Examine($"url = '{broker.Url}'\nprotocol = '3.1.1'").Output
        );
    }

    [Fact, Slow]
    public void Means_come_once_a_second_and_the_status_says_who_sends_them()
    {
        using Mosquitto broker = new Mosquitto().Start();
        const string Site = "[site]\nname = 'Mill \"Lane\"'\narea = 'North'\nlatitude = 53\nlongitude = -2.24";

        new SimulatedNode($"{Site}\n[mqtt]\nurl = '{broker.Url}'")
        {
            Scenario = BuiltInScenarios.Quiet,
            Protocols = Mqtt,
            IsPaced = true,
        }.Run();

        broker.WaitUntilOffline();
        JsonNode[] means = broker.On("means");
        Assert.InRange(means.Length, 4, 6);
        Assert.All(means, second => Assert.EndsWith(".000000Z", (string)second["utc"]));
        Assert.All(means[2]["frequency_hz"].AsArray(), hz => Assert.Equal(60, (double)hz, 0.02));
        Assert.All(means[2]["sigma_hz"].AsArray(), hz => Assert.InRange((double)hz, 1e-4, 2e-3));
        JsonNode status = broker.On("status")[0];
        Assert.Matches(@"^\d+\.\d+\.\d+$", (string)status["version"]);
        Assert.Equal(
            ["Mill \"Lane\"", "North", "53", "-2.24", "60"],
            ((string[])["name", "area", "latitude", "longitude", "nominal_hz"]).Select(key => $"{status[key]}")
        );
    }

    [Theory, Slow]
    [InlineData(true)]
    [InlineData(false)]
    public void Access_rules_that_know_no_means_leave_a_node_healthy(bool sendsMeans)
    {
        using var broker = new Mosquitto();
        broker.AllowOnly("edgefreq/bench/event", "edgefreq/bench/reading", "edgefreq/bench/status");
        broker.Start();
        string keys = $"url = '{broker.Url}'\nmeans = {(sendsMeans ? "true" : "false")}";

        SimulatedNode node = new SimulatedNode($"[mqtt]\n{keys}") { Protocols = Mqtt }.Run();

        Assert.True(node.Context.Status().IsHealthy);
        Assert.Equal(sendsMeans, node.Log.Contains("publish on edgefreq/bench/means"));
        Assert.Equal(sendsMeans, Examine(keys).Output.Contains("publish on edgefreq/bench/means"));
    }

    [Fact, Slow]
    public void The_doctor_checks_the_topics_and_no_subscriber_hears_of_it()
    {
        using Mosquitto broker = new Mosquitto().Start();

        Outcome doctor = Examine(Login(broker, "localhost", broker.CaFile, broker.PasswordFile));
        new SimulatedNode($"[mqtt]\nurl = '{broker.Url}'") { Protocols = Mqtt }.Run();

        broker.WaitUntilOffline();
        Assert.Matches("ok +broker +it takes the node's topics", doctor.Output);
        Assert.All((string[])["event", "reading", "status"], leaf =>
            Assert.All(broker.On(leaf), message => Assert.Equal(leaf, (string)message["type"]))
        );
    }

    private static Outcome Examine(string mqttKeys) =>
        Outcome.Of(terminal =>
        {
            using var folder = new ScratchFolder();
            string path = folder.Write("node.toml", $"[mqtt]\n{mqttKeys}");
            NodeSettings settings = ConfigFile.Load(path) with { DeviceId = "bench", DataDirectory = folder.Root };
            Examination.Run(settings, path, terminal, BrokerLogin.Check);
        });

    private static OutputFactory[] Mqtt(NodeSettings settings) =>
        [MqttOutput.To(BrokerLogin.Load(settings.Mqtt, settings.Time))];

    private static string Login(Mosquitto broker, string host, string caFile, string passwordFile) =>
        $"url = 'mqtts://{host}:{broker.TlsPort}'\nusername = 'node'\npassword_file = '{passwordFile}'\n{(caFile is null ? "" : $"ca_file = '{caFile}'")}";
}
