using EdgeFreqDetect.Cli.Replay;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Cli.Run;

/// <summary>What is played into the simulated ADC: a scenario or a recording.</summary>
internal sealed record SimulatedInput(string Title, IWaveform Waveform, double Seconds)
{
    public static SimulatedInput Of(Scenario scenario, double nominalHz) =>
        new($"Scenario {scenario.Name}: {scenario.Description}", new ScenarioWaveform(scenario, nominalHz), scenario.DurationSeconds);

    /// <summary>A recording, turned up or down until its peak is the rated amplitude.</summary>
    public static SimulatedInput Of(Recording recording, double nominalHz)
    {
        // Only to refuse a rate that is too low.
        recording.AsInput(nominalHz);
        double peak = recording.MeasurePeak();
        return new(
            $"{recording.Path} through the simulated ADC",
            new RecordedWaveform(recording.Samples, nominalHz, gain: peak > 0 ? 1 / peak : 1),
            Math.Max(0, recording.ExpectedSeconds.GetValueOrDefault() - RecordedWaveform.EdgeSeconds(recording.Samples.SampleRateHz)));
    }
}
