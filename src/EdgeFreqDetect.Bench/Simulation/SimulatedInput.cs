using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Replay;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Bench.Simulation;

/// <summary>What is played into the simulated ADC: a scenario or a recording.</summary>
public sealed record SimulatedInput(
    string Title,
    IWaveform Waveform,
    double Seconds,
    IReadOnlyList<ChannelSettings> Channels
)
{
    public static ChannelSettings[] ChannelsOf(Scenario scenario) =>
        [.. scenario.Channels.Select((tone, input) => new ChannelSettings(tone.Name, input, tone.IsCurrent))];

    /// <summary>A scenario's channels, with the scales that turn a signal of 1 into its rated volts or amperes.</summary>
    public static ChannelSettings[] InPrimaryUnits(Scenario scenario, NodeSettings settings)
    {
        double RatedPeak(ChannelSettings channel) =>
            Math.Sqrt(2) * (channel.IsCurrent ? scenario.RatedAmperes : scenario.RatedVolts);
        double voltsPerUnit = Board.SimulatedVoltsPerUnit(settings);
        return [.. ChannelsOf(scenario).Select(channel => channel with { Scale = RatedPeak(channel) / voltsPerUnit })];
    }

    public static SimulatedInput Of(Scenario scenario, double nominalHz)
    {
        var waveform = new ScenarioWaveform(scenario, nominalHz);
        ChannelSettings[] channels = ChannelsOf(scenario);
        return waveform.LowestHz > 0
            ? new($"Scenario {scenario.Name}: {scenario.Description}", waveform, scenario.DurationSeconds, channels)
            : throw new InputException($"{scenario.Name}: it takes the frequency down to {waveform.LowestHz:0.#} Hz");
    }

    /// <summary>A recording, turned up or down until its peak is the rated amplitude.</summary>
    public static SimulatedInput Of(UserRecording recording)
    {
        if (recording.File.Seconds is null)
        {
            throw new UsageException("--input needs a file, since its level must be found first.");
        }

        (IWaveform waveform, double seconds) = recording.Read(choice => choice.ToWaveform());
        ChannelSettings[] channels =
        [
            .. recording.Choice.Channels.Select(
                (info, input) => new ChannelSettings(info.Name, input, info.Kind == ChannelKind.Current)
            ),
        ];
        return new($"{recording.Name} through the simulated ADC", waveform, seconds, channels);
    }
}
