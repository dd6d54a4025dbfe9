using System;
using System.Buffers.Binary;
using System.Text.Json.Nodes;

namespace EdgeFreqDetect.Firmware.Tests;

/// <summary>A board in simulated time: a 48 kHz ADC whose DMA overwrites silently, a broker, and flash.</summary>
internal sealed class FakeBoard : IAudioInput, IBoardClock, IBrokerLink, ITextStore
{
    private const int FramesPerMillisecond = 48;

    private readonly Random _noise = new(1);
    private long _nextFrame;
    private long _now;

    public Func<double, double> Wave { get; set; } = t => Math.Cos(2 * Math.PI * 50 * t);

    public double PeakCode { get; set; } = 5_000_000;

    /// <summary>Which of the two inputs has the wave.</summary>
    public int Input { get; set; }

    public bool HasDate { get; set; } = true;

    public bool IsBrokerSilent { get; set; }

    /// <summary>Runs inside a connection attempt, as a DNS look-up or a handshake would.</summary>
    public Action WhileConnecting { get; set; } = () => { };

    /// <summary>Runs as the network thread goes to sleep, when sampling has its turn.</summary>
    public Action OnSleep { get; set; } = () => { };

    public bool IsBrokerUp { get; set; } = true;

    public List<long> ConnectAttempts { get; } = [];

    public List<(string Topic, JsonNode Payload, bool IsAcknowledged, bool IsRetained)> Messages { get; } = [];

    public Dictionary<string, string> Files { get; } = [];

    public int CapacityFrames => 4096;

    public long Milliseconds => _now;

    public DateTime UtcNow =>
        (HasDate ? new DateTime(2026, 1, 2, 3, 4, 5, DateTimeKind.Utc) : DateTime.UnixEpoch).AddMilliseconds(_now);

    public bool IsConnected { get; private set; }

    public void Sleep(int milliseconds)
    {
        Action pending = OnSleep;
        OnSleep = () => { };
        pending();
        _now += milliseconds;
    }

    public void Read(byte[] buffer)
    {
        _nextFrame = Math.Max(_nextFrame, (_now * FramesPerMillisecond) - CapacityFrames);
        for (int at = 0; at < buffer.Length; at += 8)
        {
            double value = Wave(_nextFrame++ / (1000.0 * FramesPerMillisecond));
            int code = (int)(value == 0 ? 0 : (PeakCode * value) + (PeakCode * 0.0008 * (_noise.NextDouble() - 0.5)));
            BinaryPrimitives.WriteInt32LittleEndian(buffer.AsSpan(at + (4 * Input)), code << 8);
        }

        _now = Math.Max(_now, _nextFrame / FramesPerMillisecond);
    }

    public void JoinNetwork() { }

    public bool Answers(byte[] greeting, int milliseconds) => !IsBrokerSilent;

    public void Connect(string willTopic, string willPayload)
    {
        ConnectAttempts.Add(_now);
        WhileConnecting();
        IsConnected = IsBrokerUp ? true : throw new IOException("no route");
    }

    public void Publish(string topic, string payload, bool isAcknowledged, bool isRetained) =>
        Messages.Add(
            IsBrokerUp ? (topic, JsonNode.Parse(payload), isAcknowledged, isRetained) : throw new IOException("reset")
        );

    public void Close() => IsConnected = false;

    public string Read(string name) => Files.GetValueOrDefault(name);

    public void Write(string name, string text) => Files[name] = text;

    public JsonNode[] Sent(string leaf) =>
        [.. Messages.Where(message => message.Topic == $"edgefreq/m1/{leaf}").Select(message => message.Payload)];

    internal sealed class Pin(FakeBoard board) : IOutputPin
    {
        public List<(long Milliseconds, bool IsHigh)> Writes { get; } = [];

        public void Write(bool isHigh) => Writes.Add((board.Milliseconds, isHigh));
    }
}
