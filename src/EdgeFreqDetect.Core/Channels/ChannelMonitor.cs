using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Samples;
using EdgeFreqDetect.Core.Supervision;

namespace EdgeFreqDetect.Core.Channels;

/// <summary>
/// Watches one channel's <see cref="Symptoms"/> for a tone, its noise and disturbances. It needs no estimate of the
/// frequency.
/// </summary>
internal sealed class ChannelMonitor(PhasorFilter filter, int channel, UndervoltageElement undervoltage)
{
    /// <summary>How many blocks of samples the phase residual depends on.</summary>
    public const int ResidualSpanHops = 14;

    /// <summary>How many blocks of samples the swing depends on.</summary>
    public const int SwingSpanHops = 6;

    /// <summary>The variance of <see cref="Residual"/> at nominal frequency, over power · noise.</summary>
    public const double ResidualVariance = 5;

    private const int PresenceSpanHops = 8;

    // Below this a phasor is the rounding error of a DC level.
    private const double MinPowerOverMeanSquare = 1e-9;

    // A tone at 1.9 times nominal leaves this much of itself in the phasor. Less is leakage from elsewhere.
    private const double MinPowerOverVariance = 0.01;

    // A phasor this close to the known noise has lost its tone, without waiting for the evidence to build up.
    private const double MinPowerOverNoise = 2;

    // A tone this far above its noise cannot turn into something else without a jump. Until then, a look now and then
    // will do.
    private const double ClearPowerOverNoise = 1e4;
    private const int HopsBetweenLooksAtClearTone = 8 * Hop.PerCycle;

    // Single precision resolves no more than about 100 dB.
    private const double MinNoiseOverPower = 4e-12;

    // A disturbance must stand out from the noise, and be large enough to matter: a phase jump of about 1°,
    // or a step in amplitude of 10%, where dips and swells begin. Half of such a step shows in half a cycle.
    private const double JumpRadians = 0.01;
    private const double SwingLimit = 0.046;

    // A step of 20% is a fault, and no glitch or flicker.
    private const double FaultSwing = 0.1;

    // While a step in amplitude passes through a phasor, it rocks the angle too. A step up and back down
    // leaves a residual of up to this many times the swing.
    private const double RadiansPerSwing = 2;

    // The ceiling on the noise is forgotten within seconds, or a long wait for a signal would leave it far too low by
    // chance.
    private const double CeilingRisePerHop = 1.02;

    // A ceiling on the noise, as a multiple of the tone's power. No tone could be found in so much, so it stands for no
    // ceiling.
    private const double NoCeiling = 1;

    private readonly NoiseEstimator _noise = new();
    private readonly NoiseEstimator _swingNoise = new();
    private TonePresence _presence;
    private double _noiseCeiling = NoCeiling;
    private double _recentSwing;
    private long _recentSwingHop;

    public int Channel => channel;

    public UndervoltageElement Undervoltage => undervoltage;

    public bool IsSilent { get; private set; } = true;

    public bool HasTone => _presence.IsPresent;

    /// <summary>Whether there is a tone, and a first estimate of its noise.</summary>
    public bool IsLive => _noise.Hops > 0;

    public bool IsLearning => _noise.IsLearning;

    /// <summary>
    /// How many times its noise counts: more than once where other channels share it by construction.
    /// </summary>
    public double NoiseFactor { get; set; } = 1;

    public bool IsLineVoltage => NoiseFactor > 1;

    /// <summary>The squared amplitude of the phasor.</summary>
    public double Power { get; private set; }

    /// <summary>The variance σ² of the phasor's complex noise.</summary>
    public double Noise => _noise.Mean;

    public double PerNoise => _noise.PerMean;

    public int NoiseHops => _noise.Hops;

    /// <summary>A third difference of the phase, times <see cref="Power"/>: blind to offsets and ramps.</summary>
    public double Residual { get; private set; }

    /// <summary>The relative change of amplitude over half a cycle, beyond what noise can explain.</summary>
    public double Swing { get; private set; }

    public Jumps Jumps { get; } = new();

    /// <summary>Whether this hop showed a jump of any kind.</summary>
    public bool HasJump { get; private set; }

    /// <summary>Whether the tone is certain, its noise is known, and this hop showed nothing but that noise.</summary>
    public bool IsCalm { get; private set; }

    public void Reset()
    {
        _presence = default;
        IsCalm = false;
        _noise.Reset();
        _swingNoise.Reset();
        _noiseCeiling = NoCeiling;
    }

    public void Update(Symptoms symptoms, long hop, bool endsCycle)
    {
        if (!IsCalm || !TryStayCalm(symptoms, hop, endsCycle))
        {
            Examine(symptoms, hop, endsCycle);
            IsCalm = _presence.IsCertain && !IsLearning && !_swingNoise.IsLearning && !HasJump && Swing == 0;
        }
    }

    // Nearly every hop of a healthy grid ends here: the noise is known, and the symptoms are just more of it.
    private bool TryStayCalm(Symptoms symptoms, long hop, bool endsCycle)
    {
        double power = symptoms.Power[channel],
            radians = symptoms.Residual[channel],
            change = symptoms.Change[channel];
        double scale = power * NoiseFactor;
        double phaseSquare = ((radians * radians * (1 / ResidualVariance)) + MinNoiseOverPower) * scale;
        double swingSquare = ((change * change) + MinNoiseOverPower) * scale;
        bool isNoise =
            phaseSquare < _noise.OutlierLevel
            && swingSquare < _swingNoise.OutlierLevel
            && power > MinPowerOverNoise * Noise;
        bool isLookDue = endsCycle && (power < ClearPowerOverNoise * Noise || hop % HopsBetweenLooksAtClearTone == 0);
        if (!isNoise || isLookDue || filter.WholeBlocks < ResidualSpanHops)
        {
            return false;
        }

        Power = power;
        Residual = radians * power;
        _noise.AddToBatch(phaseSquare);
        _swingNoise.AddToBatch(swingSquare);
        return true;
    }

    private void Examine(Symptoms symptoms, long hop, bool endsCycle)
    {
        Residual = Swing = 0;
        HasJump = false;
        int wholeBlocks = filter.WholeBlocks;
        if (wholeBlocks < Hop.PerCycle)
        {
            return;
        }

        Power = wholeBlocks < 2 * Hop.PerCycle ? filter.History.At(0, channel).Power : symptoms.Power[channel];

        // A tone beyond doubt needs only one look a cycle.
        if (endsCycle || !_presence.IsCertain || Power < Symptoms.MinPower + (MinPowerOverNoise * Noise))
        {
            CheckPresence(wholeBlocks);
        }

        if (IsLearning && !IsSilent)
        {
            LowerNoiseCeiling();
        }

        if (wholeBlocks >= SwingSpanHops && !IsSilent)
        {
            CheckAmplitude(symptoms.Change[channel], symptoms.Excess[channel], hop);
        }

        if (wholeBlocks >= ResidualSpanHops && HasTone)
        {
            CheckPhase(symptoms.Residual[channel], hop);
        }
    }

    private void CheckPresence(int wholeBlocks)
    {
        IsSilent = Power < Symptoms.MinPower + (MinPowerOverMeanSquare * filter.MeanSquare(channel));
        if (!IsSilent && wholeBlocks >= PresenceSpanHops)
        {
            PhasorHistory history = filter.History;
            Phasor ends = history.At(0, channel) + history.At(Hop.PerCycle, channel);
            _presence.Update(
                ends,
                history.At(Hop.PerHalfCycle, channel),
                Power,
                isLeakage: Power < MinPowerOverVariance * filter.Variance(channel)
            );
        }

        if (IsSilent || (IsLive && (!HasTone || Power < MinPowerOverNoise * Noise)))
        {
            Reset();
        }
    }

    // Most fault records begin a cycle or two before their fault, too soon to have learnt the noise. But one clean
    // cycle bounds it: noise can be no more than all that is not fundamental, and 4/N of that reaches the phasor.
    private void LowerNoiseCeiling()
    {
        double power = filter.History.At(0, channel).Power;
        if (filter.TunedRatio == 1 && !IsLineVoltage && power > 0)
        {
            double rest = Maths.Max(0, filter.Variance(channel) - (power / 2));
            _noiseCeiling = Maths.Min(_noiseCeiling * CeilingRisePerHop, 4 * rest / (filter.SamplesPerCycle * power));
        }
    }

    // A symptom whose square is above this is a disturbance, not noise. While the noise is still being learnt, its
    // ceiling limits this too.
    private double OutlierLevel(NoiseEstimator noise, double smallestJump)
    {
        if (!noise.IsDoubtful || _noiseCeiling >= NoCeiling)
        {
            return noise.OutlierLevel;
        }

        double ceiling = NoiseEstimator.OutlierSigmas * NoiseEstimator.OutlierSigmas * _noiseCeiling;
        return Maths.Min(noise.OutlierLevel, (ceiling + smallestJump) * Power * NoiseFactor);
    }

    private void CheckAmplitude(double change, double excess, long hop)
    {
        double scale = Power * NoiseFactor;
        double outlierLevel = OutlierLevel(_swingNoise, JumpRadians * JumpRadians);
        if (excess > 0 && excess * excess * scale > outlierLevel)
        {
            NoteSwing(excess, excess - Maths.Sqrt(outlierLevel / scale), hop);
        }

        if (HasTone)
        {
            _swingNoise.Add(((change * change) + MinNoiseOverPower) * scale, outlierLevel);
        }
    }

    private void NoteSwing(double size, double beyondNoise, long hop)
    {
        Swing = beyondNoise;
        _recentSwing = hop - _recentSwingHop < ResidualSpanHops ? Maths.Max(_recentSwing, size) : size;
        _recentSwingHop = hop;
        if (Swing > SwingLimit)
        {
            Jumps.Amplitude = hop;
            HasJump = true;
        }
    }

    private void CheckPhase(double radians, long hop)
    {
        const double SmallestJump = JumpRadians * JumpRadians / ResidualVariance;
        double scale = Power * NoiseFactor;
        double square = radians * radians * (1 / ResidualVariance);
        double outlierLevel = OutlierLevel(_noise, SmallestJump);
        if ((square - SmallestJump) * scale > outlierLevel)
        {
            bool hasSmallStep = hop - _recentSwingHop < ResidualSpanHops && hop - Jumps.Amplitude >= ResidualSpanHops;
            double rocking = hasSmallStep ? RadiansPerSwing * _recentSwing : 0;
            bool isAlone = Maths.Abs(radians) > JumpRadians + rocking;
            Jumps.Phase = hop;
            Jumps.PhaseAlone = isAlone ? hop : Jumps.PhaseAlone;
            HasJump = true;
        }

        Residual = radians * Power;

        // The start and end of a dip are too small to count as outliers, but would swamp a noise estimate that has few
        // values yet. And a fault with its reclosure lasts long enough to pass for a new level of noise.
        bool holdsDip = hop - Jumps.Amplitude <= ResidualSpanHops - SwingSpanHops;
        bool holdsFault = holdsDip && _recentSwing > FaultSwing;
        if (IsLearning || !holdsFault)
        {
            _noise.Add((square + MinNoiseOverPower) * scale, holdsDip ? 0 : outlierLevel);
        }
    }
}
