using System.Buffers;
using System.Globalization;
using System.Text.Json;

namespace EdgeFreqDetect.Results.Formats;

/// <summary>
/// The JSON objects of the output contract, in UTF-8. A result is valid until the next call. Not thread-safe.
/// </summary>
public sealed class JsonEncoder : IDisposable
{
    private readonly ArrayBufferWriter<byte> _buffer = new();
    private readonly Utf8JsonWriter _json;

    public JsonEncoder() => _json = new Utf8JsonWriter(_buffer);

    /// <summary>Whether every object says that it is from a simulation. An event knows that of itself.</summary>
    public bool IsSimulated { get; set; }

    public ReadOnlySpan<byte> Encode(in Reading reading, DateTimeOffset? utc, ChannelLevel[]? levels = null)
    {
        Begin("reading");
        Number("t", Precision.Seconds(reading.TimeSeconds));
        Number("t_center", Precision.Seconds(reading.CenterSeconds));
        _json.WriteString("state", Names.Of(reading.State));
        Number("frequency_hz", Precision.Hz(reading.FrequencyHz));
        Number("sigma_hz", Precision.SigmaHz(reading.SigmaHz));
        Number("rocof_hz_s", Precision.HzPerSecond(reading.RocofHzPerSecond));
        if (reading.IsMeasured)
        {
            _json.WriteBoolean("exceeds", reading.Exceeds);
        }
        else
        {
            _json.WriteNull("exceeds");
        }

        TextIfAny("reason", Names.Of(reading.Reason));
        TextIfAny("held_by", Names.Of(reading.HeldBy));
        if (levels is not null)
        {
            WriteLevels(levels);
        }

        return End(utc);
    }

    public ReadOnlySpan<byte> Encode(SecondOfMeans means)
    {
        Begin("means");
        _json.WriteRounded("frequency_hz", means.FrequencyHz, Precision.HzDecimals);
        _json.WriteRounded("sigma_hz", means.SigmaHz, Precision.SigmaDecimals);
        return End(DateTimeOffset.FromUnixTimeSeconds(means.UnixSecond));
    }

    public ReadOnlySpan<byte> Encode(in EventReport report)
    {
        Begin("event");
        _json.WriteNumber("seq", report.Seq);
        Number("t", Precision.Seconds(report.TimeSeconds));
        _json.WriteString("kind", report.Kind);
        Number("frequency_hz", Precision.Hz(report.FrequencyHz));
        if (report.Evidence is { } evidence)
        {
            Number("window_cycles", evidence.WindowCycles);
            Number("p_value", Precision.Probability(evidence.PValue));
            Number("t_onset", Precision.Seconds(evidence.OnsetSeconds));
        }

        if (report.SizeHz is { } sizeHz)
        {
            Number("size_hz", Precision.Hz(sizeHz));
        }

        TextIfAny("stage", report.Stage);
        if (report.RocofHzPerSecond is { } rocof)
        {
            Number("rocof_hz_s", Precision.HzPerSecond(rocof));
        }

        if (report.IsClear)
        {
            Number("duration_s", Precision.Seconds(report.DurationSeconds));
            Number("nadir_hz", Precision.Hz(report.NadirHz));
            Number("peak_hz", Precision.Hz(report.PeakHz));
            Number("steepest_rocof_hz_s", Precision.HzPerSecond(report.SteepestRocofHzPerSecond));
        }

        TextIfAny("run", report.Run);
        return End(report.Utc, report.IsSimulated);
    }

    /// <summary>A running node's status, or for null a stopped one's.</summary>
    public ReadOnlySpan<byte> Encode(NodeStatus? status, DateTimeOffset? utc)
    {
        Begin("status");
        _json.WriteString(
            "status",
            status switch
            {
                null => "offline",
                { IsHealthy: true } => "online",
                _ => "fault",
            }
        );
        if (status is { } running)
        {
            _json.WriteString("source", running.Source);
            _json.WriteString("adc", running.Adc);
            _json.WriteString("gpio", running.Gpio);
            _json.WriteString("journal", running.Journal);
            _json.WriteString("state", Names.Of(running.State));
            _json.WriteNumber("lost_samples", running.LostSamples);
            _json.WriteNumber("outbox", running.Outbox);
            WriteAlarms(running.Alarms);
            WriteProblems(running.Problems);
            _json.WriteStrings("damage", running.Damage);
        }

        if (status?.Identity is { } identity)
        {
            WriteIdentity(identity);
        }

        if (status?.StreamCounts is { } counts)
        {
            _json.WriteStartObject("sampled_values");
            foreach ((string name, long count) in counts.All)
            {
                _json.WriteNumber(name, count);
            }

            _json.WriteEndObject();
        }

        if (status?.Clock is { } clock)
        {
            Number("clock_correction_ppm", Math.Round(clock.CorrectionPpm, 2));
            Number("clock_uncertainty_ppm", Math.Round(clock.UncertaintyPpm ?? double.NaN, 2));
            _json.WriteBoolean("time_synchronised", clock.IsSynchronised);
            Number("time_error_s", Precision.Seconds(clock.TimeErrorSeconds ?? double.NaN));
        }

        return End(utc);
    }

    public ReadOnlySpan<byte> Encode(RunSummary summary)
    {
        Begin("summary");
        Number("duration_s", Precision.Seconds(summary.DurationSeconds));
        Number("nominal_hz", summary.Settings.NominalHz);
        Number("deadband_hz", summary.Settings.DeadbandHz);
        Number("alpha", summary.Settings.Alpha);
        Number("window_cycles", summary.Settings.WindowCycles);
        Number("channels", summary.Settings.Channels);
        _json.WriteStrings("channel_names", summary.ChannelNames);
        Number("readings", summary.Readings.Count);
        Number("blocked_readings", summary.Readings.Blocked);
        Number("no_signal_readings", summary.Readings.NoSignal);
        Number("events", summary.Events);
        Number("under_events", summary.UnderEvents);
        Number("over_events", summary.OverEvents);
        Number("mean_hz", Precision.Hz(summary.Readings.MeanHz));
        Number("min_hz", Precision.Hz(summary.Readings.MinHz));
        Number("max_hz", Precision.Hz(summary.Readings.MaxHz));
        Number("lost_samples", summary.LostSamples);
        Number("lowest_hz", Precision.Hz(summary.LowestHz));
        Number("highest_hz", Precision.Hz(summary.HighestHz));
        if (summary.Stages.Count > 0)
        {
            WriteStages(summary.Stages);
        }

        return End(utc: null);
    }

    public void Dispose() => _json.Dispose();

    private void Begin(string type)
    {
        _buffer.ResetWrittenCount();
        _json.Reset();
        _json.WriteStartObject();
        _json.WriteString("type", type);
    }

    private void Number(string name, double value)
    {
        if (double.IsFinite(value))
        {
            _json.WriteNumber(name, value);
        }
        else
        {
            _json.WriteNull(name);
        }
    }

    private void TextIfAny(string name, string? text)
    {
        if (!string.IsNullOrEmpty(text))
        {
            _json.WriteString(name, text);
        }
    }

    private void WriteLevels(ChannelLevel[] levels) => _json.WriteObjects("channels", levels, level =>
        {
            _json.WriteString("name", level.Name);
            _json.WriteRounded("rms", level.Rms, decimals: 5);
            _json.WriteString("unit", level.Unit);
        });

    private void WriteIdentity(NodeIdentity identity)
    {
        _json.WriteString("version", NodeIdentity.Version);
        Number("nominal_hz", identity.NominalHz);
        Number("deadband_hz", identity.DeadbandHz);
        TextIfAny("name", identity.Site.Name);
        TextIfAny("area", identity.Site.Area);
        if (identity.Site is { Latitude: { } latitude, Longitude: { } longitude })
        {
            Number("latitude", latitude);
            Number("longitude", longitude);
        }
    }

    private void WriteStages(IReadOnlyList<StageOutcome> stages)
    {
        _json.WriteStartArray("stages");
        foreach (StageOutcome stage in stages)
        {
            _json.WriteStartObject();
            _json.WriteString("name", stage.Name);
            _json.WriteString("kind", stage.Kind.ToString().ToLowerInvariant());
            Number("limit", stage.Limit);
            Number("delay_s", Precision.Seconds(stage.DelaySeconds));
            Number("trips", stage.Trips);
            Number("t_first_trip", Precision.Seconds(stage.FirstTripSeconds));
            Number("longest_pickup_s", Precision.Seconds(stage.LongestPickupSeconds));
            Number("worst", Precision.Hz(stage.Worst));
            Number("t_worst", Precision.Seconds(stage.WorstSeconds));
            Number("margin", Precision.Hz(stage.Margin));
            _json.WriteString("verdict", stage.Verdict);
            _json.WriteEndObject();
        }

        _json.WriteEndArray();
    }

    private void WriteProblems(IReadOnlyList<Problem> problems)
    {
        _json.WriteStartArray("problems");
        foreach (Problem problem in problems)
        {
            _json.WriteStartObject();
            _json.WriteString("part", problem.Part.Name);
            _json.WriteString("cause", problem.Cause);
            _json.WriteBoolean("external", problem.IsExternal);
            _json.WriteEndObject();
        }

        _json.WriteEndArray();
    }

    private void WriteAlarms(IReadOnlyList<ActiveAlarm> alarms)
    {
        _json.WriteStartArray("alarms");
        foreach (ActiveAlarm alarm in alarms)
        {
            _json.WriteStartObject();
            _json.WriteString("alarm", alarm.Name);
            _json.WriteString("kind", alarm.IsStage ? "stage" : "excursion");
            Number("t_start", Precision.Seconds(alarm.StartSeconds));
            Utc("start_utc", alarm.StartUtc);
            Number("worst_hz", Precision.Hz(alarm.WorstHz));
            Number("steepest_rocof_hz_s", Precision.HzPerSecond(alarm.SteepestRocofHzPerSecond));
            Number("pin", alarm.Pin ?? double.NaN);
            _json.WriteBoolean("held", alarm.IsHeld);
            _json.WriteEndObject();
        }

        _json.WriteEndArray();
    }

    private void Utc(string name, DateTimeOffset? utc)
    {
        Span<byte> text = stackalloc byte[32];
        if (
            utc is { } time
            && time.UtcDateTime.TryFormat(text, out int length, Precision.UtcFormat, CultureInfo.InvariantCulture)
        )
        {
            _json.WriteString(name, text[..length]);
        }
    }

    private ReadOnlySpan<byte> End(DateTimeOffset? utc, bool isSimulated = false)
    {
        if (isSimulated || IsSimulated)
        {
            _json.WriteBoolean("simulated", true);
        }

        Utc("utc", utc);
        _json.WriteEndObject();
        _json.Flush();
        return _buffer.WrittenSpan;
    }
}
