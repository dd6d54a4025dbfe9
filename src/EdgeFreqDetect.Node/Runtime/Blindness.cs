using EdgeFreqDetect.Settings;
using static System.FormattableString;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>Works out from the waveform why a node measures nothing. It is for the node's main thread.</summary>
public sealed class Blindness(Sampler sampler)
{
    private const double SurveyedSeconds = 1;
    private const double SurveyIntervalSeconds = 4;

    // A voltage that has been too low must come back this far above its limit.
    private const double ReturnShare = 1.05;

    private volatile Problem? _problem;
    private double _surveyAtSeconds;

    /// <summary>Thread-safe.</summary>
    public Problem? Problem => _problem;

    /// <summary>The likeliest cause, and what to check.</summary>
    public static string Explain(
        IReadOnlyList<ChannelSettings> channels,
        IReadOnlyList<ChannelQuality> qualities,
        DetectorSettings detector,
        BlockReason reason
    )
    {
        // Currents are measured on only where there is no voltage.
        bool hasVoltage = channels.Any(channel => !channel.IsCurrent);
        int at = Enumerable
            .Range(0, channels.Count)
            .Where(index => channels[index].IsCurrent != hasVoltage)
            .MaxBy(index => (double.IsFinite(qualities[index].FrequencyHz), qualities[index].RmsVolts));
        (ChannelSettings channel, ChannelQuality quality) = (channels[at], qualities[at]);
        double scale = channel.Scale ?? 1;
        double ratedRms = hasVoltage ? detector.RatedRms.ElementAtOrDefault(at) : 0;
        string unit =
            channel.IsInCounts ? channel.Unit
            : channel.IsCurrent ? "A"
            : "V";
        string level = Invariant($"{quality.RmsVolts * scale:0.0##} {unit} RMS");
        return quality switch
        {
            { RmsVolts: double.NaN } => $"{channel.Name} has no usable samples",
            { FrequencyHz: double.NaN } =>
                $"{channel.Name} has no mains tone ({level}); check its wiring and its input, unless the line is dead",
            _ when SignalWatch.IsOtherMains(quality.FrequencyHz, detector.NominalHz) => Invariant(
                $"{channel.Name} is at {quality.FrequencyHz:0.0} Hz, but the nominal frequency is {detector.NominalHz} Hz; check detector.nominal"
            ),
            _ when quality.RmsVolts < detector.UndervoltageShare * ratedRms * ReturnShare => Invariant(
                $"{channel.Name} is at {level}, too far below its rated {ratedRms * scale:0.###} V for the undervoltage limit of {detector.UndervoltageShare * 100:0}%; check its scale and rated, unless the voltage is really down"
            ),
            _ => Invariant(
                $"{channel.Name} has {level} at {quality.FrequencyHz:0.0} Hz, but its readings are blocked ({(reason == BlockReason.None ? "out of range" : Names.Of(reason))})"
            ),
        };
    }

    public void Update()
    {
        if (!sampler.Signal.IsBlind)
        {
            (_problem, _surveyAtSeconds) = (null, 0);
        }
        else if (sampler.Seconds >= _surveyAtSeconds)
        {
            _surveyAtSeconds = sampler.Seconds + SurveyIntervalSeconds;
            _problem = new Problem(Part.Signal, Survey()) { IsExternal = sampler.Signal.HasSeenGrid };
        }
    }

    private string Survey()
    {
        WaveformRing waveform = sampler.Waveform;
        long end = waveform.Frames;
        float[] frames = waveform.Copy(end - (long)(SurveyedSeconds * waveform.SampleRateHz), end) ?? [];
        return frames.Any(float.IsFinite)
            ? Explain(
                sampler.Channels,
                ChannelQuality.OfEach(
                    frames,
                    sampler.Channels.Count,
                    waveform.SampleRateHz,
                    sampler.RangeVolts,
                    sampler.Settings
                ),
                sampler.Settings,
                sampler.Signal.Reason
            )
            : "no samples come in";
    }
}
