using EdgeFreqDetect.Node.Disk;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Node.Storage;

/// <summary>An event, and the frames round it, which begin so long before it.</summary>
public sealed class Capture(EventReport report)
{
    public EventReport Report => report;

    public float[] Samples { get; set; } = [];

    public double LeadSeconds { get; set; }

    /// <summary>How far from nominal its excursion has gone. 0 if the event is of none.</summary>
    public double DepthHz { get; set; }
}

/// <summary>Saves the waveform round each event.</summary>
public sealed class EventCapturer : DiskOutput<Capture>
{
    // Enough for a replay to learn the noise, besides the three windows that a jump needs.
    private const double LeadSeconds = 4;
    private const double AfterSeconds = 1;
    private const int MaxUnwritten = 4;

    private readonly Queue<Capture> _waiting = [];
    private readonly Sampler _sampler;

    private EventCapturer(NodeContext node, CaptureFolder folder)
        : base(node, Part.Captures, MaxUnwritten)
    {
        _sampler = node.Sampler;
        Folder = folder;
        Start();
    }

    public CaptureFolder Folder { get; }

    public static NodeOutput? Create(NodeContext node) =>
        node.Settings is { DataDirectory: { } directory, CaptureQuotaBytes: > 0 and var quota }
            ? new EventCapturer(node, new CaptureFolder(directory, quota, node.Supervisor.NoteDamage))
            : null;

    public override void WriteEvent(in EventReport report)
    {
        var capture = new Capture(report);
        _waiting.Enqueue(capture);
        if (report.Kind is Names.Under or Names.Over or Names.Clear)
        {
            Deepen(capture, report.IsClear ? report.Ended?.WorstHz ?? double.NaN : report.FrequencyHz);
        }
    }

    public override void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        foreach (Capture capture in _waiting)
        {
            Deepen(capture, capture.Report.Kind is Names.Under or Names.Over ? reading.FrequencyHz : double.NaN);
        }

        CopyUpTo(reading.TimeSeconds - AfterSeconds);
    }

    protected override void QueueTheRest() => CopyUpTo(double.PositiveInfinity);

    protected override void Save(Capture item)
    {
        var stored = new StoredCapture(item.Report.Seq, item.Report.Kind, Math.Round(item.DepthHz, 4));
        if (!Folder.TrySave(stored, stream => Write(stream, item)))
        {
            NoteLoss(item, "captures.quota_mb has no room for it beside any trips and deeper excursions");
        }
    }

    protected override void Tend() => Folder.Tend();

    protected override bool IsPrecious(Capture item) => item.Report.Kind == Names.StageTrip;

    protected override string NameOf(Capture item) => $"the capture of event {item.Report.Seq}";

    private void Deepen(Capture capture, double frequencyHz) =>
        capture.DepthHz = double.MaxNumber(capture.DepthHz, Math.Abs(frequencyHz - _sampler.Settings.NominalHz));

    private void CopyUpTo(double seconds)
    {
        while (_waiting.TryPeek(out Capture? capture) && capture.Report.TimeSeconds <= seconds)
        {
            EventReport report = _waiting.Dequeue().Report;
            double windowSeconds =
                Math.Max(_sampler.Settings.WindowCycles, report.Evidence?.WindowCycles ?? 0)
                / _sampler.Settings.NominalHz;
            double lead = Math.Min(
                report.TimeSeconds,
                Math.Min(Sampler.KeptSeconds - AfterSeconds, LeadSeconds + (4 * windowSeconds))
            );
            float[]? samples = _sampler.Waveform.Copy(
                _sampler.FrameAt(report.TimeSeconds - lead),
                _sampler.FrameAt(report.TimeSeconds + AfterSeconds)
            );
            if (samples is null)
            {
                NoteLoss(capture);
            }
            else
            {
                (capture.Samples, capture.LeadSeconds) = (samples, lead);
                Queue(capture);
            }
        }
    }

    // A long delay has begun before the capture does. Only what is left of it can be replayed.
    private StageSettings[] StagesIn(EventReport report, double leadSeconds)
    {
        double trippedAgoSeconds = report.IsClear ? report.DurationSeconds : 0;
        double leftSeconds = double.MaxNumber(0, leadSeconds - trippedAgoSeconds);
        return
        [
            .. Node.Settings.Stages.Select(stage =>
                stage.Name == report.Stage && leftSeconds < stage.DelaySeconds
                    ? stage with
                    {
                        DelaySeconds = leftSeconds,
                    }
                    : stage
            ),
        ];
    }

    // Without a scale, a chip's samples are still volts at its pin. The unit is what tells a replay the channel's kind.
    private static string UnitOf(ChannelSettings channel) =>
        channel.IsInCounts ? channel.Unit
        : channel.IsCurrent ? "A"
        : "V";

    private void Write(Stream stream, Capture capture)
    {
        (EventReport report, float[] samples, double leadSeconds) = (
            capture.Report,
            capture.Samples,
            capture.LeadSeconds
        );
        IReadOnlyList<ChannelSettings> channels = _sampler.Channels;
        double[] unitsPerSample = [.. channels.Select(channel => channel.Scale ?? 1)];
        new Rendering(() => new ArrayReader(samples, channels.Count, _sampler.Waveform.SampleRateHz))
        {
            NominalHz = _sampler.Settings.NominalHz,
            Channels = [.. channels.Select(channel => new ChannelInfo(channel.Name, UnitOf(channel)))],
            UnitsPerSample = unitsPerSample,
            StartUtc = report.Utc?.AddSeconds(-leadSeconds),
            Origin = new RecordOrigin
            {
                Station = Node.Name,
                TriggerSeconds = leadSeconds,
                Header =
                    CaptureHeader.For(_sampler.Settings, unitsPerSample, StagesIn(report, leadSeconds))
                    + CaptureHeader.ForEvent(report.Kind, capture.DepthHz, report.IsSimulated),
            },
        }.WriteCff(stream);
    }
}
