using EdgeFreqDetect.Signals.Csv;

namespace EdgeFreqDetect.Signals.Simulation;

/// <summary>A scenario as analog signals. The noise is seeded.</summary>
public sealed class ScenarioWaveform(Scenario scenario, double nominalHz) : IWaveform
{
    private readonly Tone[] _tones = [.. scenario.Channels];
    private readonly FrequencyProfile _profile = new([.. scenario.Deviation]);
    private readonly FrequencyProfile _recorded = ProfileOf(scenario.Series, scenario.BaseHz ?? nominalHz);
    private readonly Modulation[] _modulations = [.. scenario.Modulations];
    private readonly Harmonic[] _harmonics = [.. scenario.Harmonics];
    private readonly Interference[] _interferences = [.. scenario.Interferences];
    private readonly PhaseJump[] _jumps = [.. scenario.PhaseJumps];
    private readonly Sag[] _sags = [.. scenario.Sags];
    private readonly double _baseHz = scenario.BaseHz ?? nominalHz;
    private readonly double _noisePerAmplitude = Math.Sqrt(0.5 * Math.Pow(10, -scenario.SnrDb / 10));
    private readonly Random _random = new(scenario.Seed);

    /// <inheritdoc/>
    public int Channels => _tones.Length;

    /// <summary>The highest frequency in the signal, which sampling must be twice as fast as.</summary>
    public double HighestHz =>
        _interferences
            .Select(tone => tone.FrequencyHz)
            .Append(
                (_baseHz + _profile.DeviationsHz.Max() + _recorded.DeviationsHz.Max())
                    * _harmonics.Select(harmonic => harmonic.Order).Append(1).Max()
            )
            .Max();

    /// <summary>The lowest frequency of the fundamental.</summary>
    public double LowestHz => _baseHz + _profile.DeviationsHz.Min() + _recorded.DeviationsHz.Min();

    /// <inheritdoc/>
    public double Sample(int channel, double seconds)
    {
        Tone tone = _tones[channel];
        (double level, double shiftTurns) = Disturbance(channel, seconds);
        double common = (_baseHz * seconds) + _profile.SlipTurns(seconds) + _recorded.SlipTurns(seconds) + shiftTurns,
            own = tone.PhaseDegrees / 360;
        double wave =
            double.CosPi(2 * (common + own))
            + (scenario.Unbalance == 0 ? 0 : scenario.Unbalance * double.CosPi(2 * (common - own)));
        foreach (Harmonic harmonic in _harmonics)
        {
            wave += harmonic.Level * double.CosPi(2 * harmonic.Order * (common + own));
        }

        double added = scenario.DcLevel + (_noisePerAmplitude == 0 ? 0 : _noisePerAmplitude * _random.NextGaussian());
        foreach (Interference interference in _interferences)
        {
            added += interference.Level * double.CosPi(2 * ((interference.FrequencyHz * seconds) + own));
        }

        return tone.Amplitude * ((level * wave) + added);
    }

    /// <summary>Some of the channels, by their indexes, for the scenario's whole length.</summary>
    public ISampleReader SampleAt(double rateHz, IReadOnlyList<int> channels) =>
        new ChannelSelector(SampleAt(rateHz), channels, rateHz);

    /// <summary>All the channels for the scenario's whole length.</summary>
    public ISampleReader SampleAt(double rateHz) =>
        new Sampled(this, rateHz, (long)Math.Round(scenario.DurationSeconds * rateHz));

    private static FrequencyProfile ProfileOf(FrequencySeries? series, double baseHz) =>
        series is null
            ? new([new FrequencyPoint(0, 0)])
            : new(series.Points.Count, index =>
                new(series.Points[index].Seconds, series.Points[index].Hz - (series.IsDeviation ? 0 : baseHz))
            );

    private (double Level, double ShiftTurns) Disturbance(int channel, double seconds)
    {
        double level = 1,
            turns = 0;
        foreach (Modulation modulation in _modulations)
        {
            double swing = double.CosPi(2 * modulation.FrequencyHz * seconds);
            level *= 1 + (modulation.Depth * swing);
            turns -= modulation.Radians * swing / (2 * Math.PI);
        }

        foreach (PhaseJump jump in _jumps)
        {
            turns += seconds >= jump.Seconds && (jump.ChannelMask & (1 << channel)) != 0 ? jump.Degrees / 360 : 0;
        }

        foreach (Sag sag in _sags)
        {
            level *=
                seconds >= sag.FromSeconds && seconds < sag.ToSeconds && (sag.ChannelMask & (1 << channel)) != 0
                    ? sag.Remaining
                    : 1;
        }

        return (level, turns);
    }

    private sealed class Sampled(IWaveform waveform, double rateHz, long length) : ISampleReader
    {
        private long _frame;

        public int Channels => waveform.Channels;

        public double SampleRateHz => rateHz;

        public int Read(Span<float> samples)
        {
            int frames = (int)Math.Min(samples.Length / Channels, length - _frame);
            for (int at = 0; at < frames * Channels; _frame++)
            {
                for (int channel = 0; channel < Channels; channel++)
                {
                    samples[at++] = (float)waveform.Sample(channel, _frame / rateHz);
                }
            }

            return frames;
        }
    }
}
