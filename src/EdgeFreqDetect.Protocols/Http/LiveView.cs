using System.Buffers;
using System.Text.Json;
using EdgeFreqDetect.Node.Disk;
using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Storage;
using EdgeFreqDetect.Protocols.Mqtt;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>
/// All that the live page shows, as one server-sent event. It is built on demand, and shared by every open page.
/// Thread-safe.
/// </summary>
public sealed class LiveView(NodeContext node)
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.5);

    private const int WaveformCycles = 2;
    private const int QualityCycles = 60;
    private const int ViewsPerQuality = 4;
    private const int GravestCaptures = 20;

    private readonly Lock _lock = new();
    private readonly ArrayBufferWriter<byte> _buffer = new();
    private ChannelQuality[] _qualities = [];
    private byte[] _message = [];
    private long _builtAt;
    private long _views;

    public TimeProvider Time => node.Time;

    public RecentResults Recent { get; } = new(node.Sampler.Settings, node.Journal?.Recent ?? []);

    /// <summary>Null if the node keeps none, as is the next.</summary>
    public CaptureFolder? Captures { get; } = node.Outputs.OfType<EventCapturer>().FirstOrDefault()?.Folder;

    public HistoryStore? History { get; } = node.Outputs.OfType<HistoryOutput>().FirstOrDefault()?.Store;

    public bool IsSimulated => Sampler.IsSimulated;

    public NodeStatus Status => node.Status();

    public IEnumerable<(Part Part, long Problems)> Parts => node.Supervisor.Counts;

    public IReadOnlyList<StageSettings> Stages => node.Settings.Stages;

    /// <summary>Null with no broker.</summary>
    public bool? IsBrokerConnected => node.Outputs.OfType<MqttOutput>().FirstOrDefault()?.IsConnected;

    public ChannelLevel[] Levels => LevelMeter.Of(Sampler).Measure(Sampler.Waveform.Frames);

    private Sampler Sampler => node.Sampler;

    public byte[] Message()
    {
        lock (_lock)
        {
            if (_views == 0 || node.Time.GetElapsedTime(_builtAt) > 0.9 * Interval)
            {
                _buffer.ResetWrittenCount();
                Build();
                _message = [.. "data: "u8, .. _buffer.WrittenSpan, .. "\n\n"u8];
                _builtAt = node.Time.GetTimestamp();
                _views++;
            }

            return _message;
        }
    }

    private void Build()
    {
        (Reading? newest, JournalEntry[] events, KeyValuePair<string, long>[] counts) = Recent.Look();
        using var encoder = new JsonEncoder { IsSimulated = IsSimulated };
        using var json = new Utf8JsonWriter(_buffer);
        json.WriteStartObject();
        json.WriteString("name", node.Name);
        json.WriteNumber("nominal_hz", Sampler.Settings.NominalHz);
        json.WriteNumber("deadband_hz", Sampler.Settings.DeadbandHz);
        json.WriteNumber("sample_rate_hz", Sampler.Waveform.SampleRateHz);
        json.WriteString(
            "broker",
            IsBrokerConnected switch
            {
                null => "off",
                true => "connected",
                false => "not connected",
            }
        );
        json.WritePropertyName("status");
        json.WriteRawValue(encoder.Encode(Status, utc: null));
        json.WritePropertyName("reading");
        json.WriteRawValue(newest is { } reading ? encoder.Encode(reading, utc: null) : "null"u8);
        WriteEvents(json, events);
        json.WriteNumber("events_this_run", counts.Sum(count => count.Value));
        json.WriteBoolean("has_history", History is not null);
        json.WriteObjects("stages", Stages, stage =>
        {
            json.WriteString("name", stage.Name);
            json.WriteString("kind", stage.Kind.ToString().ToLowerInvariant());
            json.WriteNumber("limit", stage.Limit);
            json.WriteNumber("delay_s", stage.DelaySeconds);
            json.WriteRounded("pin", stage.Pin ?? double.NaN, 0);
        });
        Recent.WriteTimeline(json);
        WriteChannels(json);
        json.WriteEndObject();
    }

    private void WriteEvents(Utf8JsonWriter json, JournalEntry[] events)
    {
        json.WriteStartArray("events");
        Array.ForEach(events, entry => json.WriteRawValue(entry.Json));
        json.WriteEndArray();
        json.WriteStrings("captures", events.Select(entry => Captures?.Find(CaptureFolder.NameOf(entry.Seq))?.Name));
        json.WriteObjects("gravest", Captures?.Gravest.Take(GravestCaptures) ?? [], capture =>
        {
            json.WriteNumber("seq", capture.Seq);
            json.WriteString("kind", capture.Kind);
            json.WriteRounded("depth_hz", capture.IsTrip ? double.NaN : capture.DepthHz, 4);
            json.WriteString("name", CaptureFolder.NameOf(capture.Seq));
        });
    }

    private void WriteChannels(Utf8JsonWriter json)
    {
        if (_views % ViewsPerQuality == 0 || node.Time.GetElapsedTime(_builtAt) > ViewsPerQuality * Interval)
        {
            _qualities = ChannelQuality.OfEach(
                Newest(QualityCycles),
                Sampler.Channels.Count,
                Sampler.Waveform.SampleRateHz,
                Sampler.RangeVolts,
                Sampler.Settings
            );
        }

        json.WriteStartArray("channels");
        foreach (
            (ChannelSettings channel, ChannelQuality quality, float[] samples) in Sampler.Channels.Zip(
                _qualities,
                ChannelQuality.Split(Newest(WaveformCycles), Sampler.Channels.Count)
            )
        )
        {
            json.WriteStartObject();
            json.WriteString("name", channel.Name);
            json.WriteBoolean("is_current", channel.IsCurrent);
            json.WriteString("unit", channel.Unit);
            json.WriteRounded("rms", quality.RmsVolts * (channel.Scale ?? 1), 6);
            json.WriteRounded("share_of_range", quality.ShareOfRange, 3);
            json.WriteRounded("snr_db", quality.SnrDb, 1);
            json.WriteRounded("waveform", samples.Select(sample => (double)sample), 4);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    // It starts on a whole cycle, so that the picture stands still at nominal frequency.
    private float[] Newest(int cycles)
    {
        int perCycle = Sampler.Settings.SamplesPerCycle;
        long end = Sampler.Waveform.Frames / perCycle * perCycle;
        return Sampler.Waveform.Copy(end - (cycles * perCycle), end) ?? [];
    }
}
