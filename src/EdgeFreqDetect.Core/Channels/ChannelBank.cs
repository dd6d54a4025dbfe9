using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Channels;

/// <summary>All the channels together: what each is worth, and which windows their disturbances spoil.</summary>
internal sealed class ChannelBank
{
    // Neighbouring residuals share samples: their squared correlations add up to 3.47.
    private const double DegreesOfFreedomPerHop = 1 / 3.47;

    private readonly PhasorFilter _filter;
    private readonly ChannelMonitor[] _monitors;
    private readonly int _auxiliary;
    private int _hopsSincePhaseJump = Hop.LongAgo;
    private int _hopsSinceAmplitudeJump = Hop.LongAgo;

    public ChannelBank(PhasorFilter filter, int currentChannels)
    {
        _filter = filter;
        _auxiliary = currentChannels == (1 << filter.History.Channels) - 1 ? 0 : currentChannels;
        _monitors = new ChannelMonitor[filter.History.Channels];
        for (int channel = 0; channel < _monitors.Length; channel++)
        {
            _monitors[channel] = new ChannelMonitor(filter, channel);
        }
    }

    /// <summary>1/σ² for each channel in service, and 0 for the others.</summary>
    public float[] Weights { get; } = new float[Kernel.Lanes];

    public CommonNoise CommonNoise { get; } = new();

    public bool HasTone { get; private set; }

    /// <summary>The largest <see cref="ChannelMonitor.Swing"/> in service.</summary>
    public double Swing { get; private set; }

    public bool HasPhaseJump => _hopsSincePhaseJump == 0;

    public void Update(bool endsCycle)
    {
        PhasorHistory history = _filter.History;
        float[] rows = history.Rows;
        int now = history.IndexOf(0), half = history.IndexOf(Hop.PerHalfCycle), cycle = history.IndexOf(Hop.PerCycle);
        bool anySettled = false;
        for (int channel = 0; channel < _monitors.Length; channel++)
        {
            ChannelMonitor monitor = _monitors[channel];
            monitor.Update(Phasor.In(rows, now + channel), Phasor.In(rows, half + channel), Phasor.In(rows, cycle + channel), endsCycle);
            anySettled |= !monitor.IsLearning && !IsAuxiliary(channel);
        }

        Combine(anySettled ? 0 : PooledNoiseOverPower());
    }

    /// <summary>Whether it is a current beside voltages. Then it has no weight, and disturbs no window but the ladder's use of it.</summary>
    public bool IsAuxiliary(int channel) => (_auxiliary & (1 << channel)) != 0;

    public double ShareOfVoltages()
    {
        double voltages = 0;
        for (int channel = 0; channel < _monitors.Length; channel++)
        {
            voltages += IsAuxiliary(channel) ? 0 : 1;
        }

        return voltages / _monitors.Length;
    }

    /// <summary>Of the newest phasor, in rad². Huge for a channel out of service.</summary>
    public double PhaseVariance(int channel)
    {
        ChannelMonitor monitor = _monitors[channel];
        return !IsAuxiliary(channel) ? (Weights[channel] > 0 ? 0.5 / (Weights[channel] * monitor.Power) : double.MaxValue)
            : monitor.IsLearning || monitor.HasAmplitudeJump || monitor.HasPhaseJump ? double.MaxValue
            : 0.5 * monitor.Noise / monitor.Power;
    }

    public void Reset()
    {
        foreach (ChannelMonitor monitor in _monitors)
        {
            monitor.Reset();
        }
    }

    /// <summary>Whether the newest blocks hold a tone with no gap and no jump in amplitude.</summary>
    public bool IsSteady(int spanHops) =>
        HasTone && _filter.WholeBlocks >= spanHops && _hopsSinceAmplitudeJump > spanHops - ChannelMonitor.SwingSpanHops;

    /// <summary>Whether the newest blocks are steady, and hold no phase jump either.</summary>
    public bool IsUndisturbed(int spanHops)
    {
        int checkedHops = spanHops > ChannelMonitor.ResidualSpanHops ? spanHops : ChannelMonitor.ResidualSpanHops;
        return IsSteady(checkedHops) && _hopsSincePhaseJump > checkedHops - ChannelMonitor.ResidualSpanHops;
    }

    public bool IsSilent()
    {
        bool silent = true;
        for (int channel = 0; channel < _monitors.Length; channel++)
        {
            silent &= _monitors[channel].IsSilent || IsAuxiliary(channel);
        }

        return silent;
    }

    /// <summary>How well the noise is known: Satterthwaite's sum of the channels' degrees of freedom, less what they share.</summary>
    public double DegreesOfFreedom()
    {
        double evidence = 0, uncertainty = 0;
        for (int channel = 0; channel < _monitors.Length; channel++)
        {
            if (Weights[channel] > 0)
            {
                double share = Weights[channel] * _monitors[channel].Power;
                evidence += share;
                uncertainty += share * share / _monitors[channel].NoiseHops;
            }
        }

        return Maths.Max(1, DegreesOfFreedomPerHop * evidence * evidence / (uncertainty * CommonNoise.Correlation));
    }

    /// <summary>The weighted sum of the channels' sample variances.</summary>
    public double WeightedVariance()
    {
        double sum = 0;
        for (int channel = 0; channel < _monitors.Length; channel++)
        {
            sum += Weights[channel] * _monitors[channel].SampleVariance;
        }

        return sum;
    }

    // While every estimate is young, weights drawn from them would be mostly chance: assume one SNR for all.
    private double PooledNoiseOverPower()
    {
        double sum = 0;
        int live = 0;
        for (int channel = 0; channel < _monitors.Length; channel++)
        {
            ChannelMonitor monitor = _monitors[channel];
            if (monitor.IsLive && !IsAuxiliary(channel))
            {
                sum += monitor.Noise / monitor.Power;
                live++;
            }
        }

        return live > 0 ? sum / live : 0;
    }

    private void Combine(double pooledNoiseOverPower)
    {
        double evidence = 0, residual = 0, residualSquares = 0, swing = 0;
        bool hasPhaseJump = false, hasAmplitudeJump = false;
        int quietHops = Hop.Older(_hopsSincePhaseJump);
        for (int channel = 0; channel < _monitors.Length; channel++)
        {
            ChannelMonitor monitor = _monitors[channel];
            if (!monitor.IsLive || IsAuxiliary(channel) || (monitor.IsLearning && pooledNoiseOverPower == 0))
            {
                Weights[channel] = 0;
                continue;
            }

            double weight = 1 / (monitor.IsLearning ? pooledNoiseOverPower * monitor.Power : monitor.Noise);

            // A newcomer's tone is vouched for only as far back as its residuals reach.
            quietHops = Weights[channel] == 0 && monitor.NoiseHops < quietHops ? monitor.NoiseHops : quietHops;
            Weights[channel] = (float)weight;
            evidence += weight * monitor.Power;
            residual += weight * monitor.Residual;
            residualSquares += Maths.Square(weight * monitor.Residual);
            swing = Maths.Max(swing, monitor.Swing);
            hasPhaseJump |= monitor.HasPhaseJump;
            hasAmplitudeJump |= monitor.HasAmplitudeJump;
        }

        HasTone = evidence > 0;
        Swing = swing;
        _hopsSinceAmplitudeJump = hasAmplitudeJump ? 0 : Hop.Older(_hopsSinceAmplitudeJump);
        _hopsSincePhaseJump = hasPhaseJump ? 0 : quietHops;
        if (HasTone)
        {
            CommonNoise.Add(residual, residualSquares, ChannelMonitor.ResidualVariance * evidence);
        }
    }
}
