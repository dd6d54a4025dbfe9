using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.SampledValues;

namespace EdgeFreqDetect.Replay;

/// <summary>
/// Runs a recording through the detector as fast as it goes, and explains what the user may wonder about.
/// </summary>
public sealed class Replayer : IDisposable
{
    private readonly UserRecording _recording;
    private readonly Terminal _terminal;
    private readonly ReplayRequest _request;

    public Replayer(string path, ReplayRequest request, Terminal terminal)
    {
        _request = request;
        _terminal = terminal;
        _recording = request.Open(path, terminal);
    }

    private Recording File => _recording.File;

    private ChannelChoice Choice => _recording.Choice;

    public void ListChannels()
    {
        if (File.Streams.Count > 0)
        {
            ListStreams();
            if (File.Stream is null)
            {
                _terminal.Say("name one with --stream to see its channels");
                return;
            }
        }

        Settle();
        IReadOnlyList<(double Rms, double FrequencyHz)> surveys = _recording.Survey();
        _terminal.Output.WriteLine("used     #  kind      RMS at start  unit    tone Hz  name");
        foreach ((int index, ChannelInfo channel) in File.Channels.Index())
        {
            (double rms, double frequencyHz) = surveys[index];
            string mark = Choice.Indexes.Contains(index) ? "*" : "";
            string kind = channel.Kind.ToString().ToLowerInvariant();
            string tone = double.IsNaN(frequencyHz) ? "-" : $"{frequencyHz:0.000}";
            // csharpier-ignore
            _terminal.Output.WriteLine(
                Terminal.Printable(
                    $"{mark,4}  {index + 1,4}  {kind,-8}  {rms,12:g5}  {channel.Unit,-6}  {tone,7}  {channel.Name}"
                )
            );
        }

        _terminal.Output.Flush();
    }

    public RunSummary Play(Func<ReplayContext, IResultWriter> createWriter)
    {
        Stated? captured = Settle();
        (DetectorSettings settings, IReadOnlyList<StageSettings> stages) = _request.Settings.Resolve(
            (captured ?? new Stated()) with
            {
                NominalHz = Choice.NominalHz,
            },
            _terminal
        );
        AnnounceChannels();

        // With no channel there is nothing to play, but the summary is still owed.
        DetectorFeed? feed = Choice.Indexes.Count > 0 ? _recording.Read(choice => choice.Detect(settings)) : null;
        var context = new ReplayContext(_recording, feed?.Settings ?? settings, feed, IsCapture: captured is not null);
        var summary = new RunSummary(context.Settings);
        var stageWatch = new StageWatch();
        var writer = new FanOutWriter(summary, stageWatch, createWriter(context));
        DateTimeOffset? startUtc = File.StartUtc;
        bool isOfSimulation = CaptureHeader.IsOfSimulation(File);
        var pipeline = new Pipeline(context.Settings, stages, writer, seconds => startUtc?.AddSeconds(seconds))
        {
            IsSimulated = () => isOfSimulation || File.HasTestValues,
        };
        summary.Stages = stageWatch.Watch(pipeline);
        var progress = new ReplayProgress(_terminal, File);
        if (feed is not null)
        {
            _recording.RunToEnd(feed, pipeline, progress.Update);
        }

        progress.Finish();

        // The file's own warnings are taken first, since finding why nothing was measured reads it again.
        context.Warnings.AddRange(File.Warnings.Select(Advice.InOptions));
        if (Choice.OtherGrid is { } otherGrid)
        {
            context.Warnings.Add($"{otherGrid}; --channels chooses");
        }

        if (isOfSimulation)
        {
            context.Warnings.Add("this capture is of a simulation, and was not measured");
        }

        if (NoReading.Why(_recording, summary, feed) is { } cause)
        {
            context.Warnings.Add(cause);
        }

        pipeline.Alarms.Publish(nowSeconds: double.PositiveInfinity);
        summary.StillActive = pipeline.Alarms.Active();
        summary.DurationSeconds = File.Seconds ?? feed?.Seconds ?? 0;
        summary.LostSamples = feed?.LostFrames ?? 0;
        summary.ChannelNames = [.. Choice.Channels.Select(channel => channel.Name)];
        writer.WriteSummary(summary);
        _terminal.Output.Flush();
        context.Warnings.ForEach(warning => _terminal.Warn($"{_recording.Name}: {warning}"));
        return summary;
    }

    public void Dispose() => _recording.Dispose();

    private void ListStreams()
    {
        _terminal.Output.WriteLine("used  sender              rate  channels   samples  stream");
        foreach (StreamInfo stream in File.Streams)
        {
            string mark = stream == File.Stream ? "*" : "";
            string rate = double.IsNaN(stream.RateHz) ? "?" : $"{stream.RateHz}";
            string name = stream.IsSimulated ? $"{stream.Name} (simulated)" : stream.Name;
            // csharpier-ignore
            _terminal.Output.WriteLine(
                Terminal.Printable($"{mark,4}  {stream.Source}  {rate,5}  {stream.Channels.Count,8}  {stream.Samples,8}  {name}")
            );
        }

        _terminal.Output.WriteLine();
        _terminal.Output.Flush();
    }

    // Settles the channels and the nominal frequency. Returns what the node had set, if the recording is a capture.
    private Stated? Settle()
    {
        Stated? captured = InputException.Naming(_recording.Name, () => CaptureHeader.Read(File));

        // A node decided on all the channels of its capture.
        string everyChannel = string.Join(',', Enumerable.Range(1, File.Channels.Count));
        _recording.Settle(
            _request.Channels ?? (captured is null ? null : everyChannel),
            _request.Settings.GivenNominalHz
        );

        // The header lists the ratings of all the channels, and the user may have picked some.
        return captured is null
            ? null
            : captured with
            {
                RatedRms = [.. Choice.Indexes.Select(index => captured.RatedRms?.ElementAtOrDefault(index) ?? 0)],
            };
    }

    private void AnnounceChannels()
    {
        int chosen = Choice.Indexes.Count;
        bool isObvious = File.Channels.Count == 1 || (!File.DescribesChannels && chosen == File.Channels.Count);
        if (_request.Channels is null && chosen > 0 && !isObvious)
        {
            _terminal.Say($"using channel{(chosen > 1 ? "s" : "")} {_recording.ChannelNames}");
        }

        if (chosen > 0 && Choice.Channels.All(channel => channel.Kind == ChannelKind.Current))
        {
            _terminal.Say(Advice.CurrentsOnly);
        }
    }
}
