using System.Text.Json;
using EdgeFreqDetect.Pages;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay.Reports;

/// <summary>Gathers a replay in bounded memory, and at its end makes one self-contained page.</summary>
public sealed class ReportWriter : IResultWriter
{
    private const int MaxBuckets = 32_768;
    private const int MaxEvents = 5000;
    private const int MaxChannelsLeftOut = 200;

    private readonly ReplayContext _replay;
    private readonly Action<byte[]> _save;
    private readonly Timeline _timeline;
    private readonly Stretches _unmeasured;
    private readonly Stretches _heldBack;
    private readonly WaveformTrace? _waveform;
    private readonly Queue<Reading> _waiting = [];
    private readonly List<EventReport> _events = [];

    /// <param name="replay">Before its first sample.</param>
    /// <param name="save">Given the page.</param>
    public ReportWriter(ReplayContext replay, Action<byte[]> save)
    {
        _replay = replay;
        _save = save;
        _timeline = new Timeline(replay.Settings, new Buckets(MaxBuckets, rowsPerBucket: 1, isSliding: false));
        _unmeasured = new Stretches(1 / replay.Settings.NominalHz);
        _heldBack = new Stretches(1 / replay.Settings.NominalHz);
        _waveform = replay.Feed is { } feed ? new WaveformTrace(feed, File.Seconds) : null;
        if (TriggerSeconds is { } trigger)
        {
            _waveform?.Windows.OpenRound(trigger);
        }
    }

    private Recording File => _replay.Recording.File;

    private double? TriggerSeconds => File.Origin.TriggerSeconds <= File.Seconds ? File.Origin.TriggerSeconds : null;

    public void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        _unmeasured.Add(
            reading.CenterSeconds,
            reading.State == GridState.NoSignal ? Names.Of(reading.State) : Names.Of(reading.Reason)
        );
        _heldBack.Add(reading.TimeSeconds, Names.Of(reading.HeldBy));
        _waiting.Enqueue(reading);
        ReleaseUpTo(reading.CenterSeconds - DetailWindows.WaitSeconds);
    }

    public void WriteEvent(in EventReport report)
    {
        _waveform?.Windows.OpenRound(report.TimeSeconds);
        if (_events.Count < MaxEvents)
        {
            _events.Add(report);
        }
    }

    public void WriteSummary(RunSummary summary)
    {
        ReleaseUpTo(double.PositiveInfinity);
        using var encoder = new JsonEncoder();
        _save(Page.Build("report", json =>
            {
                WriteRecord(json);
                WriteChannels(json);
                WriteSettings(json, summary.Settings);
                json.WritePropertyName("summary");
                json.WriteRawValue(encoder.Encode(summary));
                json.WriteEvents(_events, encoder);
                json.WriteObjects("still_active", summary.StillActive, alarm =>
                {
                    json.WriteRounded("t_start", Precision.Seconds(alarm.StartSeconds), 6);
                    json.WriteRounded("worst_hz", alarm.WorstHz, 6);
                    json.WriteRounded("steepest_rocof_hz_s", alarm.SteepestRocofHzPerSecond, 4);
                });
                _timeline.Write(json);
                _unmeasured.Write(json, "unmeasured");
                _heldBack.Write(json, "held_back");
                WriteStageSpans(json, summary.Stages);
                _waveform?.Write(json);
                WriteCurrents(json);
                StatusTrace.Write(json, _replay.Recording);
            }));
    }

    private static void WriteSettings(Utf8JsonWriter json, DetectorSettings settings)
    {
        json.WriteString("detector", DetectorKeys.NameOf(settings.Kind));
        json.WriteBoolean("taper", settings.IsTapered);
        json.WriteNumber("longest_window", settings.LongestWindowCycles);
        json.WriteNumber("jump_hz", settings.JumpHz);
        json.WriteNumber("clock_correction_ppm", settings.ClockCorrectionPpm);
        json.WriteNumber("undervoltage", settings.UndervoltageShare);
        json.WriteString("arithmetic", settings.Arithmetic == Arithmetic.FixedPoint ? "fixed point" : "floating point");
    }

    private static void WriteStageSpans(Utf8JsonWriter json, IEnumerable<StageOutcome> stages) =>
        json.WriteObjects("stage_spans", stages, stage => json.WriteObjects("spans", stage.Spans, span =>
            {
                json.WriteRounded("from", span.From, 4);
                json.WriteRounded("to", span.To, 4);
                json.WriteBoolean("is_trip", span.IsTrip);
            }));

    // They take a second reading of the file, since they had no part in the decisions.
    private void WriteCurrents(Utf8JsonWriter json)
    {
        if (_waveform is null || _replay.Recording.Read(File.ChooseCurrentsBeside) is not { } currents)
        {
            return;
        }

        DetectorFeed feed = _replay.Recording.Read(_ =>
            currents.Detect(new DetectorSettings { LongestWindowCycles = 0 })
        );
        var trace = new WaveformTrace(feed, File.Seconds, _waveform.Windows);
        _replay.Recording.RunToEnd(feed, new Pipeline(feed.Settings, [], new FanOutWriter(), _ => null));
        json.WriteStartObject("currents");
        json.WriteObjects("channels", currents.Channels, channel =>
        {
            json.WriteString("name", channel.Name);
            json.WriteString("unit", channel.Unit);
        });
        trace.Write(json);
        json.WriteEndObject();
    }

    private void ReleaseUpTo(double seconds)
    {
        while (_waiting.TryPeek(out Reading reading) && reading.CenterSeconds <= seconds)
        {
            _timeline.Add(_waiting.Dequeue(), isPinned: _waveform?.Windows.Contains(reading.CenterSeconds) == true);
        }
    }

    private void WriteRecord(Utf8JsonWriter json)
    {
        json.WriteString("name", Path.GetFileName(_replay.Recording.Name));
        json.WriteString("station", File.Origin.Station);
        json.WriteString("device", File.Origin.Device);
        json.WriteString("start", File.Origin.Start);
        json.WriteString(
            "start_utc",
            File.StartUtc?.ToString("yyyy-MM-dd HH:mm:ss.fff", System.Globalization.CultureInfo.InvariantCulture)
        );
        json.WriteRounded("trigger_s", TriggerSeconds ?? double.NaN, 6);
        json.WriteRounded("sample_rate_hz", File.SampleRateHz, 3);
        json.WriteStrings("warnings", _replay.Recording.Notes.Concat(_replay.Warnings));
    }

    // Those that were used come first, in the order of the waveforms.
    private void WriteChannels(Utf8JsonWriter json)
    {
        ChannelChoice choice = _replay.Recording.Choice;
        IEnumerable<int> leftOut = Enumerable.Range(0, File.Channels.Count).Except(choice.Indexes);
        json.WriteNumber("channel_count", File.Channels.Count);
        json.WriteObjects("channels", choice.Indexes.Concat(leftOut.Take(MaxChannelsLeftOut)), index =>
        {
            bool isUsed = choice.Indexes.Contains(index);
            json.WriteNumber("number", index + 1);
            json.WriteString("name", File.Channels[index].Name);
            json.WriteString("unit", File.Channels[index].Unit);
            json.WriteBoolean("is_current", File.Channels[index].Kind == ChannelKind.Current);
            json.WriteBoolean("is_used", isUsed);
            json.WriteString("reason", _replay.IsCapture && isUsed ? "the node measured on it" : choice.Reasons[index]);
        });
    }
}
