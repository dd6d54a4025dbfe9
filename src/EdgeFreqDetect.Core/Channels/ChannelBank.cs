using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Samples;
using EdgeFreqDetect.Core.Supervision;

namespace EdgeFreqDetect.Core.Channels;

/// <summary>
/// All the channels together: which are in service, what each is worth, and which windows their disturbances spoil.
/// </summary>
internal sealed class ChannelBank
{
    // Neighbouring residuals share samples: their squared correlations add up to 3.47.
    private const double DegreesOfFreedomPerHop = 1 / 3.47;

    private readonly FloatKernel _kernel;
    private readonly PhasorFilter _filter;
    private readonly Symptoms _symptoms = new();
    private readonly ChannelMonitor[] _monitors;

    // The channels that can be in service: the voltages, or the currents if there is no voltage.
    private readonly ChannelMonitor[] _witnesses;
    private readonly Jumps _jumps = new();
    private readonly int _auxiliary;
    private long _hop;
    private long _vouchedSinceHop;

    public ChannelBank(FloatKernel kernel, PhasorFilter filter, DetectorSettings settings)
    {
        _kernel = kernel;
        _filter = filter;
        _auxiliary = settings.HasOnlyCurrents ? 0 : settings.CurrentChannels;
        _monitors = new ChannelMonitor[settings.Channels];
        for (int channel = 0; channel < _monitors.Length; channel++)
        {
            double ratedRms =
                settings.Arithmetic == Arithmetic.FixedPoint
                    ? settings.RatedCodes(channel)
                    : settings.RatedRmsOf(channel);
            _monitors[channel] = new ChannelMonitor(filter, channel, new UndervoltageElement(settings, ratedRms));
        }

        int[] witnesses = settings.WitnessChannels();
        _witnesses = new ChannelMonitor[witnesses.Length];
        for (int i = 0; i < witnesses.Length; i++)
        {
            _witnesses[i] = _monitors[witnesses[i]];
        }

        Buses = new BusFinder(filter, settings.HasOnlyCurrents ? new ChannelMonitor[0] : _witnesses);
    }

    /// <summary>1/σ² for each channel in service, and 0 for the others.</summary>
    public float[] Weights { get; } = new float[Row.Lanes];

    public BusFinder Buses { get; }

    public CommonNoise CommonNoise { get; } = new();

    /// <summary>How many channels have a weight.</summary>
    public int InService { get; private set; }

    /// <summary>Whether any channel has a tone, even one that is too low or too new to be in service.</summary>
    public bool HasTone { get; private set; }

    /// <summary>Whether undervoltage leaves no channel in service.</summary>
    public bool IsUndervoltage { get; private set; }

    /// <summary>The largest <see cref="ChannelMonitor.Swing"/> in service.</summary>
    public double Swing { get; private set; }

    /// <summary>The squared phase residual of this hop, over what the known noise gives on average.</summary>
    public double Unrest { get; private set; }

    /// <summary>Since a channel in service last showed a dip or a swell.</summary>
    public long HopsSinceDip => _hop - _jumps.Amplitude;

    public bool HasPhaseJump => _jumps.Phase == _hop;

    public void Update(bool endsCycle)
    {
        _hop++;
        if (endsCycle && _filter.WholeBlocks >= Hop.PerCycle)
        {
            Buses.Update(isSettled: IsUndisturbed(2 * ChannelMonitor.ResidualSpanHops));
            CheckLevels();
        }

        _kernel.Examine(_filter.History, _symptoms);
        foreach (ChannelMonitor monitor in _monitors)
        {
            monitor.Update(_symptoms, _hop, endsCycle);
        }

        Combine(PooledNoiseOverPower());
    }

    /// <summary>
    /// Whether it is a current beside voltages. Then it has no weight, and disturbs no window but the ladder's use of
    /// it.
    /// </summary>
    public bool IsAuxiliary(int channel) => (_auxiliary & (1 << channel)) != 0;

    public double ShareOfVoltages() => (double)_witnesses.Length / _monitors.Length;

    /// <summary>Of the newest phasor, in rad². Huge for a channel out of service.</summary>
    public double PhaseVariance(int channel)
    {
        ChannelMonitor monitor = _monitors[channel];
        return !IsAuxiliary(channel)
                ? (Weights[channel] > 0 ? 0.5 / (Weights[channel] * monitor.Power) : double.MaxValue)
            : monitor.IsLearning || monitor.HasJump ? double.MaxValue
            : 0.5 * monitor.Noise / monitor.Power;
    }

    /// <summary>
    /// Takes the level of each channel in service to be a sound one. Call it for each cycle that could be measured.
    /// </summary>
    public void LearnLevels()
    {
        foreach (ChannelMonitor monitor in _witnesses)
        {
            if (Weights[monitor.Channel] > 0)
            {
                monitor.Undervoltage.Learn();
            }
        }
    }

    public void Reset()
    {
        foreach (ChannelMonitor monitor in _monitors)
        {
            monitor.Reset();
        }
    }

    /// <summary>Whether the newest blocks hold a tone in service, with no gap.</summary>
    public bool IsWhole(int spanHops) => InService > 0 && _filter.WholeBlocks >= spanHops;

    /// <summary>Whether the newest blocks are whole, and hold no jump in amplitude.</summary>
    public bool IsSteady(int spanHops) => IsWhole(spanHops) && !IsDipWithin(_jumps, spanHops);

    /// <summary>
    /// Whether the newest blocks are steady, and hold no phase jump beyond what a small step in amplitude makes.
    /// </summary>
    public bool IsMeasurable(int spanHops) => IsClearOf(_jumps.PhaseAlone, spanHops);

    /// <summary>Whether the newest blocks are steady, and hold no sharp change of phase at all.</summary>
    public bool IsUndisturbed(int spanHops) => IsClearOf(_jumps.Phase, spanHops);

    /// <summary>Whether any channel, in service or not, has had a jump in the newest blocks.</summary>
    public bool HasJumped(int spanHops)
    {
        bool hasJumped = false;
        foreach (ChannelMonitor monitor in _witnesses)
        {
            hasJumped |= IsDipWithin(monitor.Jumps, CheckedHops(spanHops)) || IsWithin(monitor.Jumps.Phase, spanHops);
        }

        return hasJumped;
    }

    public bool IsSilent()
    {
        bool silent = true;
        foreach (ChannelMonitor monitor in _witnesses)
        {
            silent &= monitor.IsSilent;
        }

        return silent;
    }

    /// <summary>
    /// How well the noise is known: Satterthwaite's sum of the channels' degrees of freedom, less what they share.
    /// </summary>
    public double DegreesOfFreedom()
    {
        double evidence = 0,
            uncertainty = 0;
        for (int channel = 0; channel < _monitors.Length; channel++)
        {
            if (Weights[channel] > 0)
            {
                ChannelMonitor monitor = _monitors[channel];
                double share = Weights[channel] * monitor.Power;
                evidence += share;
                uncertainty += share * share / monitor.NoiseHops;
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
            sum += Weights[channel] * _filter.Variance(channel);
        }

        return sum;
    }

    /// <summary>How many blocks a window depends on, with its checks.</summary>
    public static int CheckedHops(int spanHops) =>
        spanHops > ChannelMonitor.ResidualSpanHops ? spanHops : ChannelMonitor.ResidualSpanHops;

    private bool IsDipWithin(Jumps jumps, int spanHops) =>
        _hop - jumps.Amplitude <= spanHops - ChannelMonitor.SwingSpanHops;

    private bool IsWithin(long residualHop, int spanHops) =>
        _hop - residualHop <= CheckedHops(spanHops) - ChannelMonitor.ResidualSpanHops;

    private bool IsClearOf(long jumpHop, int spanHops) =>
        IsSteady(CheckedHops(spanHops)) && !IsWithin(jumpHop, spanHops) && !IsWithin(_vouchedSinceHop, spanHops);

    // Far from nominal the phasor understates the level, so the samples' own power counts too.
    // Not so for a line voltage, whose samples are still phase to earth.
    private void CheckLevels()
    {
        foreach (ChannelMonitor monitor in _witnesses)
        {
            double ofSamples = monitor.IsLineVoltage ? 0 : 2 * _filter.Variance(monitor.Channel);
            monitor.Undervoltage.Update(Maths.Max(monitor.Power, ofSamples), monitor.HasTone);
        }
    }

    // While every estimate is young, weights drawn from them would be mostly chance: assume one SNR for all.
    // It is 0 once any channel has settled.
    private double PooledNoiseOverPower()
    {
        double sum = 0;
        int live = 0;
        foreach (ChannelMonitor monitor in _witnesses)
        {
            if (monitor.IsLive && !monitor.Undervoltage.IsLow)
            {
                if (!monitor.IsLearning)
                {
                    return 0;
                }

                sum += monitor.Noise / monitor.Power;
                live++;
            }
        }

        return live > 0 ? sum / live : 0;
    }

    private void Combine(double pooledNoiseOverPower)
    {
        float[] weights = Weights;
        double evidence = 0,
            residual = 0,
            residualSquares = 0,
            swing = 0;
        int inService = 0;
        HasTone = IsUndervoltage = false;
        foreach (ChannelMonitor monitor in _witnesses)
        {
            bool isLow = monitor.Undervoltage.IsLow;
            if (isLow || (monitor.IsLearning && (!monitor.IsLive || pooledNoiseOverPower == 0)))
            {
                HasTone |= monitor.HasTone;
                IsUndervoltage |= monitor.HasTone && isLow;
                weights[monitor.Channel] = 0;
                continue;
            }

            if (weights[monitor.Channel] == 0)
            {
                Admit(monitor);
            }

            if (!monitor.IsCalm)
            {
                _jumps.Include(monitor.Jumps);
                swing = Maths.Max(swing, monitor.Swing);
            }

            double weight = monitor.IsLearning ? 1 / (pooledNoiseOverPower * monitor.Power) : monitor.PerNoise;
            weights[monitor.Channel] = (float)weight;
            evidence += weight * monitor.Power;
            residual += weight * monitor.Residual;
            residualSquares += Maths.Square(weight * monitor.Residual) * monitor.NoiseFactor;
            inService++;
        }

        InService = inService;
        Swing = swing;
        if (inService > 0)
        {
            HasTone = true;
            IsUndervoltage = false;
            double perExpected = 1 / (ChannelMonitor.ResidualVariance * evidence);
            Unrest = residualSquares * perExpected;
            CommonNoise.Add(residual * residual * perExpected, Unrest);
        }
    }

    // A channel that has just come into service has old phasors in the window. They are trusted only as far back as
    // they were checked.
    private void Admit(ChannelMonitor monitor)
    {
        long sinceHop = _hop - monitor.NoiseHops;
        _vouchedSinceHop = sinceHop > _vouchedSinceHop ? sinceHop : _vouchedSinceHop;
        _jumps.Include(monitor.Jumps);
    }
}
