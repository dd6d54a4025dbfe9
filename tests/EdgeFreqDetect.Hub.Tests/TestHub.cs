using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Hub.Storage;
using EdgeFreqDetect.Hub.Watching;
using EdgeFreqDetect.Protocols.Mqtt;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Hub.Tests;

/// <summary>A hub's watch and store in simulated time. Times are seconds from <see cref="Start"/>.</summary>
internal sealed class TestHub : IDisposable
{
    public const double Start = 1_800_000_000;

    private static readonly JsonSerializerOptions Wire = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
    };

    private readonly PriorityQueue<Action, (double At, long Order)> _due = new();
    private readonly HubSettings _settings;
    private readonly string _path;
    private readonly Clock _clock = new();
    private long _posted;
    private double _judgedAt = 0.5;

    public TestHub(HubSettings settings = null, string path = null)
    {
        (_settings, _path) = (settings ?? new HubSettings(), path);
        Store = new HubStore(path, Damage.Add);
        Restart();
    }

    public HubStore Store { get; private set; }

    public FleetWatch Watch { get; private set; }

    public Intake Intake { get; private set; }

    public List<string> Damage { get; } = [];

    public List<ModelNode> Nodes { get; } = [];

    /// <summary>Each message for the broker, and when it was made.</summary>
    public List<(double At, JsonNode Json)> Published { get; } = [];

    public double Seconds => _clock.Seconds;

    /// <summary>Oldest first.</summary>
    public JsonNode[] Incidents =>
        [.. Store.Summaries(int.MaxValue).Select(text => JsonNode.Parse(text)).OrderBy(json => (long)json["id"])];

    /// <summary>Such as "local under a closed".</summary>
    public string[] Outline =>
        [
            .. Incidents.Select(json =>
                $"{json["kind"]} {json["cause"]} {string.Concat(json["nodes"].AsArray())} {json["state"]}"
            ),
        ];

    public static double SecondsOf(JsonNode utc) => DateTimeOffset.Parse((string)utc, null).ToUnix() - Start;

    public static DateTimeOffset Utc(double seconds) => UnixTime.ToUtc(Start + seconds);

    /// <summary>Adds a node for each letter, whose frequency goes by its letter and the time.</summary>
    public TestHub With(string letters, Func<char, double, double> offsetHz, Action<ModelNode> setUp = null)
    {
        foreach (char letter in letters)
        {
            Nodes.Add(new ModelNode($"{letter}", this, seconds => offsetHz(letter, seconds)));
            setUp?.Invoke(Nodes[^1]);
        }

        return this;
    }

    public void Post(double at, string deviceId, NodeMessage message) =>
        _due.Enqueue(() => Take(deviceId, message), (at, _posted++));

    /// <summary>As the broker would bring it.</summary>
    public void Deliver(Delivery delivery)
    {
        Intake.Offer(delivery);
        Intake.Drain();
        Intake.StoreEvents();
    }

    /// <summary>Loses all that is not in the store, as a kill does.</summary>
    public void Restart()
    {
        if (_path is not null)
        {
            Store.Dispose();
            Store = new HubStore(_path, Damage.Add);
        }

        Intake?.Dispose();
        Watch = new FleetWatch(_settings, Store, Start + Seconds);
        Intake = new Intake(Watch, _clock);
    }

    /// <param name="end">When to stop.</param>
    /// <param name="beforeJudging">Called each second.</param>
    /// <param name="dies">Asked between judging and saving.</param>
    public TestHub RunUntil(double end, Action beforeJudging = null, Func<bool> dies = null)
    {
        while (_judgedAt + 1 <= end)
        {
            _judgedAt++;
            Nodes.ForEach(node => node.RunUntil(_judgedAt));
            while (_due.TryPeek(out _, out var next) && next.At <= _judgedAt)
            {
                _clock.Seconds = next.At;
                _due.Dequeue()();
            }

            _clock.Seconds = _judgedAt;
            beforeJudging?.Invoke();
            Watch.Judge(Start + Seconds);
            if (dies?.Invoke() == true)
            {
                Restart();
            }

            Watch.Save(Start + Seconds);
            while (Store.Peek() is (long id, byte[] json))
            {
                Published.Add((Seconds, JsonNode.Parse(json)));
                Store.MarkDelivered(id);
            }
        }

        return this;
    }

    /// <summary>Each incident's messages run opened, then updated, with at most one closed, and number themselves from 1.</summary>
    public void AssertEachOpenedAndClosedOnce() =>
        Assert.All(Published.Select(message => message.Json).GroupBy(json => (long)json["id"]), messages =>
        {
            Assert.Matches("^ou*(cu*)?$", string.Concat(messages.Select(json => ((string)json["change"])[0])));
            Assert.Equal(Enumerable.Range(1, messages.Count()), messages.Select(json => (int)json["revision"]));
        });

    public void Dispose()
    {
        Intake.Dispose();
        Store.Dispose();
    }

    private void Take(string deviceId, NodeMessage message)
    {
        if (message is EventMessage raised)
        {
            Watch.Take([
                new ReceivedEvent(deviceId, raised, JsonSerializer.SerializeToUtf8Bytes(raised, Wire), Start + Seconds),
            ]);
        }
        else
        {
            Watch.Take(deviceId, message, Start + Seconds);
        }
    }

    private sealed class Clock : TimeProvider
    {
        public double Seconds { get; set; }

        public override DateTimeOffset GetUtcNow() => Utc(Seconds);
    }
}
