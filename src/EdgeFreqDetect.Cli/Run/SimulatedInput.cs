using EdgeFreqDetect.Cli.Configuration;
using EdgeFreqDetect.Cli.Replay;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Cli.Run;

/// <summary>What is played into the simulated ADC: a scenario or a recording.</summary>
internal sealed record SimulatedInput(string Title, IWaveform Waveform, double Seconds, IReadOnlyList<ChannelSettings> Channels)
{
    public static SimulatedInput Of(Scenario scenario, double nominalHz)
    {
        var waveform = new ScenarioWaveform(scenario, nominalHz);
        ChannelSettings[] channels = [.. scenario.Channels.Select((tone, input) => new ChannelSettings(tone.Name, input, tone.IsCurrent))];
        return waveform.LowestHz > 0
            ? new($"Scenario {scenario.Name}: {scenario.Description}", waveform, scenario.DurationSeconds, channels)
            : throw CommandException.BadInput($"{scenario.Name}: it takes the frequency down to {waveform.LowestHz:0.#} Hz");
    }

    /// <summary>A recording, turned up or down until its peak is the rated amplitude.</summary>
    public static SimulatedInput Of(Recording recording)
    {
        double seconds = recording.Record.Seconds ?? throw CommandException.Usage("--input needs a file, since its level must be found first.");
        double peak = recording.MeasurePeak();
        return new(
            $"{recording.Name} through the simulated ADC",
            new RecordedWaveform(recording.Record.Open(recording.Channels, recording.NominalHz), recording.NominalHz, gain: peak > 0 ? 1 / peak : 1),
            Math.Max(0, seconds - RecordedWaveform.EdgeSeconds(recording.Record.SampleRateHz)),
            [.. recording.Chosen.Select((info, input) => new ChannelSettings(info.Name, input, info.Kind == ChannelKind.Current))]);
    }
}
