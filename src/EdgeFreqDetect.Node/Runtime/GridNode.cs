using System.Device.Gpio;
using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Devices.Linux;
using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Node.Pins;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>
/// A running node: a source, a detector and a list of outputs. Results flow from the <see cref="Sampler"/> to the
/// <see cref="Recorder"/> to the <see cref="ConsolePump"/>, each on its own thread, while the calling thread watches
/// their health.
/// </summary>
public sealed class GridNode(NodeSettings settings, INodeSource source, Terminal terminal)
{
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(50);

    // A service must go on when standard output is a pipe that nobody reads any more.
    private readonly ConsolePump _console = new(
        terminal,
        outlivesReader: Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is not null
    );
    private readonly ServiceManager _service = new(settings.Time);

    public required IReadOnlyList<OutputFactory> Outputs { get; init; }

    /// <summary>Makes the writer for standard output, once the detector's settings are known.</summary>
    public required Func<DetectorSettings, IResultWriter> CreateWriter { get; init; }

    public required Func<GpioDriver> OpenGpio { get; init; }

    public double DurationSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>Whether sampling waits for the outputs, as only a simulation that outruns real time may.</summary>
    public bool IsUnpaced { get; init; }

    public void Run(CancellationToken stop)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        CancellationToken ended = ending.Token;
        bool MayWait() => IsUnpaced && !ended.IsCancellationRequested;
        var toRecorder = new ResultChannel(MayWait);
        var toConsole = new ResultChannel(MayWait);

        var supervisor = new Supervisor(settings.Time, _console);
        Sampler sampler = InputException.Naming("adc", () => new Sampler(settings, source, toRecorder));
        using EventJournal? journal = OpenJournal(supervisor);
        OpenAlarms leftOpen = journal?.LeftOpen ?? new OpenAlarms();
        using AlarmOutputs pins = BoardPins.ClaimOutputs(settings, OpenGpio());
        var health = new HealthMonitor(settings, source, sampler, pins, journal, supervisor);
        var context = new NodeContext
        {
            Settings = settings,
            Sampler = sampler,
            Journal = journal,
            Status = health.Status,
            Supervisor = supervisor,
            Log = _console,
            Stop = stop,
            IsUnpaced = IsUnpaced,
        };
        using var outputs = new OutputList(context);
        outputs.Build(Outputs);

        var summary = new RunSummary(sampler.Settings)
        {
            ChannelNames = [.. sampler.Channels.Select(channel => channel.Name)],
        };
        var recorder = new Recorder(context, summary, outputs, toConsole);
        Worker printing = _console.Start(supervisor, toConsole, CreateWriter(sampler.Settings), summary);
        Worker recording = supervisor.Start("recorder", () => recorder.Run(toRecorder));
        Worker sampling = supervisor.Start(
            "sampling",
            () => Sample(sampler, pins, leftOpen, ended),
            ThreadPriority.Highest
        );

        _service.Ready();
        while (
            !sampling.Join(CheckInterval)
            && !stop.IsCancellationRequested
            && !supervisor.HasLostThread
            && !_console.IsDone
        )
        {
            Supervise(health, outputs);
        }

        // The pins become safe first, since all that follows may have to wait.
        _service.Stopping();
        ending.Cancel();
        sampling.Join(Worker.Patience);
        pins.Dispose();

        toRecorder.Complete();
        bool isRecorded = recording.Finish(stop);
        outputs.Finish(isRecorded);
        if (isRecorded)
        {
            journal?.CatchUp();
        }

        health.LogChanges();
        Conclude(summary, sampler, dropped: toRecorder.Dropped + toConsole.Dropped);
        toConsole.Complete();
        printing.Finish(stop);

        supervisor.ThrowIfThreadLost();
        if (!sampler.HasBeenHealthy && source.Samples.Health != AdcHealth.Starting && !stop.IsCancellationRequested)
        {
            throw new InputException($"{settings.Adc.Noun} never gave samples: {source.Fault}; try 'edgefreq doctor'");
        }
    }

    private EventJournal? OpenJournal(Supervisor supervisor)
    {
        if (settings.DataDirectory is not { } directory)
        {
            return null;
        }

        EventJournal journal = InputException.Naming(directory, () =>
            new EventJournal(directory, settings.Time, settings.SpareDirectory)
        );
        foreach (string damage in journal.Damage)
        {
            supervisor.NoteDamage(damage);
        }

        return journal;
    }

    private void Sample(Sampler sampler, AlarmOutputs pins, OpenAlarms leftOpen, CancellationToken stop)
    {
        if (settings.Adc.IsOnSpi && !RealTime.TryRaiseThisThread())
        {
            _console.NoRealTime();
        }

        sampler.Run(pins, leftOpen, DurationSeconds, stop);
    }

    private void Supervise(HealthMonitor health, OutputList outputs)
    {
        if (health.Check())
        {
            outputs.NoteStatus();
        }

        // A restart cannot mend an absent ADC, only a hung thread.
        if (health.IsSampling)
        {
            _service.FeedWatchdog();
        }
    }

    private void Conclude(RunSummary summary, Sampler sampler, long dropped)
    {
        summary.DurationSeconds = sampler.Seconds;
        summary.LostSamples = sampler.LostSamples;
        if (dropped > 0)
        {
            _console.ResultsDropped(dropped);
        }
    }
}
