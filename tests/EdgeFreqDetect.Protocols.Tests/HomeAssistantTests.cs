using System.Text.Json.Nodes;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Protocols.Mqtt;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Protocols.Tests;

[Slow]
public class HomeAssistantTests
{
    private const string Topic = "homeassistant/device/edgefreq_simulated_bench/config";

    // Jinja is the language of Home Assistant's templates. Strict, it fails on any field that a payload lacks.
    private const string Renderer = """
        import json, sys, jinja2
        strict = jinja2.Environment(undefined=jinja2.StrictUndefined)
        print(json.dumps([[strict.from_string(template).render(value_json=payload) for payload in payloads]
                          for template, payloads in json.load(open(sys.argv[1]))]))
        """;

    [Fact]
    public void Every_template_finds_its_field_and_what_is_not_measured_is_unknown()
    {
        using Mosquitto broker = new Mosquitto().Start();
        using var folder = new ScratchFolder();
        new SimulatedNode(
            $$$"""
            [site]
            name = '{{ 1 / 0 }}'
            [[channel]]
            name = "L1 ' {{"
            scale = '500 V'
            [[channel]]
            kind = 'current'
            [[stage]]
            name = 'UF1'
            under = '59.85 Hz'
            delay = '200 ms'
            [simulator]
            unplugged = ['2 s', '4 s']
            [mqtt]
            url = '{{{broker.Url}}}'
            reading_interval = '200 ms'
            home_assistant = true
            """
        )
        {
            // Each state lasts for many readings, since a busy node sends only its newest.
            Scenario = new("dip", "a 0.2 Hz dip at 6 s, then a fall at 0.5 Hz/s for 2 s", 13)
            {
                Deviation = [new(0, 0), new(6, 0), new(6.4, -0.2), new(7.6, -0.2), new(9.6, -1.2), new(11, 0)],
            },
            Protocols = Mqtt,
            IsPaced = true,
        }.Run();
        broker.WaitUntilOffline();

        JsonNode device = Assert.Single(broker.OnTopic(Topic));
        JsonObject entities = device["components"].AsObject();
        JsonArray JobOf(JsonNode template, JsonNode topic) =>
            [template.DeepClone(), new JsonArray(broker.OnTopic((string)topic))];
        JsonArray jobs =
        [
            .. entities.Select(entity => JobOf(entity.Value["value_template"], entity.Value["state_topic"])),
            JobOf(device["availability_template"], device["availability_topic"]),
        ];
        JsonArray rendered = JsonNode
            .Parse(Tool.Run("/usr/bin/python3", "-c", Renderer, folder.Write("jobs.json", jobs.ToJsonString())))
            .AsArray();
        Dictionary<string, string> states = entities
            .Select(entity => entity.Key)
            .Append("available")
            .Zip(rendered, (key, values) => (key, string.Join(' ', values.AsArray())))
            .ToDictionary();

        Assert.Equal(
            "frequency rocof rms_0 rms_1 under over stage_UF1 no_signal fault available",
            string.Join(' ', states.Keys)
        );
        Assert.Matches(@"(60\.0|59\.99)\d* (None )+(60\.0|59\.99).* 59\.(79|80)", states["frequency"]);

        // Which readings are sent depends on the machine's load, so each state is held against its own payload.
        Assert.Equal(
            broker.On("reading").Select(reading => (double?)reading["rocof_hz_s"]),
            states["rocof"].Split(' ').Select(state => state == "None" ? null : (double?)JsonNode.Parse(state))
        );
        Assert.Matches(@"None -?\d", states["rocof"]);
        Assert.Matches(@"None .* -0\.[45]", states["rocof"]);

        // The simulated tone has a peak of 0.6 V, which times 500 is 212 V RMS.
        Assert.Matches(@"212\.\d+ (None )+212\.\d+", states["rms_0"]);
        Assert.Equal(broker.On("status").Select(StateOfUnder), states["under"].Split(' '));
        Assert.Matches("OFF (None )+(OFF )+(ON )+(OFF )+None$", states["under"]);
        Assert.Matches("OFF .*ON .*None$", states["stage_UF1"]);
        Assert.DoesNotContain("ON", states["over"]);
        Assert.Matches("(ON )+(OFF )+None$", states["no_signal"]);
        Assert.Matches("(ON )+(OFF )+None$", states["fault"]);
        Assert.Matches("^(online )+offline$", states["available"]);
        Assert.Equal("{{ 1 / 0 }} (simulated)", (string)device["device"]["name"]);
        Assert.Equal(
            ("voltage", null),
            ((string)entities["rms_0"]["device_class"], (string)entities["rms_1"]["device_class"])
        );
        Assert.Equal(entities.Count, entities.DistinctBy(entity => (string)entity.Value["unique_id"]).Count());
    }

    [Theory]
    [InlineData("true", 2)]
    [InlineData("false", 0)]
    public void The_description_is_sent_again_when_Home_Assistant_starts(string isOn, int descriptions)
    {
        using Mosquitto broker = new Mosquitto().Start();

        new SimulatedNode($"[mqtt]\nurl = '{broker.Url}'\nhome_assistant = {isOn}")
        {
            Protocols = Mqtt,
            IsPaced = true,
            OnReading = reading =>
            {
                if (Math.Round(60 * reading.TimeSeconds) is (120 or 240) and var cycle)
                {
                    broker.Publish("status", cycle == 120 ? "offline" : "online", prefix: "homeassistant/");
                }
            },
        }.Run();

        broker.WaitUntilOffline();
        Assert.Equal(descriptions, broker.OnTopic(Topic).Length);
    }

    // The alarm decides, since it is raised up to a cycle before the next reading changes the state.
    private static string StateOfUnder(JsonNode status) =>
        (string)status["state"] is null or "no_signal" ? "None"
        : status["alarms"].AsArray().Any(alarm => (string)alarm["alarm"] == "under") ? "ON"
        : "OFF";

    private static OutputFactory[] Mqtt(NodeSettings settings) =>
        [MqttOutput.To(BrokerLogin.Load(settings.Mqtt, settings.Time))];
}
