using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using EdgeFreqDetect.Cli.Replay;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Reporting;
using EdgeFreqDetect.Reporting.Output;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Cli.Run;

/// <summary><c>edgefreq run</c>: the detector in real time.</summary>
internal sealed class RunCommand : Command
{
    private readonly Terminal _terminal;
    private readonly DetectorOptions _detector;
    private readonly Option<string?> _source = CheckedOption.Choice("--source", "Where the samples come from. [default: simulator]", "simulator");

    private readonly Option<string?> _scenario = CheckedOption.Choice(
        "--scenario", "What the simulated grid does. [default: demo]", [.. BuiltInScenarios.All.Select(scenario => scenario.Name)]);

    private readonly Option<double?> _duration = CheckedOption.Number(
        "--duration", "SECONDS", "Stop after this long. [default: the scenario's length]", "a positive number of seconds", value => value > 0);

    public RunCommand(Terminal terminal)
        : base("run", "Watch a grid in real time.")
    {
        _terminal = terminal;
        Add(_source);
        Add(_scenario);
        Add(_duration);
        _detector = new DetectorOptions(this);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        Scenario scenario = BuiltInScenarios.Find(parsed.GetValue(_scenario) ?? "") ?? BuiltInScenarios.Demo;
        double seconds = parsed.GetValue(_duration) ?? scenario.DurationSeconds;
        DetectorSettings settings = _detector.Apply(parsed, new DetectorSettings { Channels = scenario.Channels.Count });
        IResultWriter writer = _detector.CreateWriter(parsed, _terminal.Output, $"Scenario {scenario.Name}: {scenario.Description}", settings, seconds);
        var summary = new RunSummary(settings);
        var detector = new FrequencyDetector(settings, new ReplayListener(writer, summary, delaySeconds: 0));
        var waveform = new ScenarioWaveform(scenario, settings.NominalHz);

        using var stop = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        long started = Stopwatch.GetTimestamp();
        float[] frame = new float[settings.Channels];
        for (long n = 0; n < seconds * settings.SampleRateHz && !stop.IsCancellationRequested; n++)
        {
            for (int channel = 0; channel < frame.Length; channel++)
            {
                frame[channel] = (float)waveform.Sample(channel, n / settings.SampleRateHz);
            }

            detector.Process(frame, 0, 1);
            summary.DurationSeconds = (n + 1) / settings.SampleRateHz;
            TimeSpan ahead = TimeSpan.FromSeconds(summary.DurationSeconds) - Stopwatch.GetElapsedTime(started);
            if (ahead.TotalMilliseconds >= 4)
            {
                _terminal.Output.Flush();
                Thread.Sleep(ahead);
            }
        }

        writer.WriteSummary(summary);

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stop.Cancel();
        }
    }
}
