using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Channels;

/// <summary>
/// Watches one channel for a tone, its noise and disturbances. Its residuals vanish for a steady tone at
/// any frequency, so it needs no estimate of the frequency and cannot mistake an offset for noise.
/// </summary>
internal sealed class ChannelMonitor(PhasorFilter filter, int channel)
{
    /// <summary>How many blocks of samples the phase residual depends on.</summary>
    public const int ResidualSpanHops = 14;

    /// <summary>How many blocks of samples the swing depends on.</summary>
    public const int SwingSpanHops = 6;

    /// <summary>The variance of <see cref="Residual"/> at nominal frequency, over power · noise.</summary>
    public const double ResidualVariance = 5;

    private const int PresenceSpanHops = 8;

    // Below these a phasor is zero, or the rounding error of a DC level.
    private const double MinPower = 1e-24;
    private const double MinPowerOverMeanSquare = 1e-9;

    // A tone at 1.9 times nominal leaves this much of itself in the phasor. Less is leakage from elsewhere.
    private const double MinPowerOverVariance = 0.01;

    // A phasor that has sunk this near to the known noise is gone, with no need to wait for the odds.
    private const double MinPowerOverNoise = 2;

    // Single precision resolves no more than about 100 dB.
    private const double MinNoiseOverPower = 4e-12;

    // A disturbance must stand out from the noise, and be large enough to matter: a phase jump
    // of about 1°, or a faster change of amplitude than 10% modulation at 5 Hz makes.
    private const double JumpRadians = 0.01;
    private const double SwingLimit = 0.04;

    private const int SlipMask = 7;

    private readonly NoiseEstimator _noise = new();
    private readonly NoiseEstimator _swingNoise = new();
    private readonly double[] _slips = new double[SlipMask + 1];
    private TonePresence _presence;
    private int _newestSlip;

    public bool IsSilent { get; private set; } = true;

    /// <summary>Whether there is a tone, and a first estimate of its noise.</summary>
    public bool IsLive => _noise.Hops > 0;

    public bool IsLearning => _noise.IsLearning;

    /// <summary>The squared amplitude of the phasor.</summary>
    public double Power { get; private set; }

    /// <summary>The variance σ² of the phasor's complex noise.</summary>
    public double Noise => _noise.Mean;

    public int NoiseHops => _noise.Hops;

    /// <summary>A third difference of the phase, times <see cref="Power"/>: blind to offsets and ramps.</summary>
    public double Residual { get; private set; }

    /// <summary>The relative change of amplitude over half a cycle, beyond what noise can explain.</summary>
    public double Swing { get; private set; }

    public bool HasPhaseJump { get; private set; }

    public bool HasAmplitudeJump => Swing > SwingLimit;

    /// <summary>The variance of the samples over the last cycle, less what rounding may have added.</summary>
    public double SampleVariance => (filter.MeanSquare(channel) * (1 - 2e-6)) - Maths.Square(filter.Mean(channel));

    /// <summary>The residual's noise variance off nominal, relative to nominal, from cos(π·Δf/f0).</summary>
    public static double ResidualGain(double halfCycleCos)
    {
        double cycleCos = (2 * halfCycleCos * halfCycleCos) - 1;
        double secondDifference = 2 + (4 * cycleCos * cycleCos);
        return ((2 * secondDifference) - (halfCycleCos * (secondDifference - (4 * cycleCos)))) / (2 * ResidualVariance);
    }

    public void Reset()
    {
        _presence = default;
        _noise.Reset();
        _swingNoise.Reset();
    }

    /// <summary>Takes the newest phasor, and those from half a cycle and a cycle before it.</summary>
    public void Update(Phasor now, Phasor half, Phasor cycle, bool endsCycle)
    {
        MeasureResidual(now.Cross(cycle));
        Swing = 0;
        HasPhaseJump = false;

        int wholeBlocks = filter.WholeBlocks;
        if (wholeBlocks < Hop.PerCycle)
        {
            return;
        }

        Power = wholeBlocks < 2 * Hop.PerCycle ? now.Power : (now.Power + half.Power + cycle.Power) * (1.0 / 3);

        // A tone beyond doubt needs only one look a cycle.
        if (endsCycle || !_presence.IsCertain || Power < MinPower + (MinPowerOverNoise * Noise))
        {
            CheckPresence(now + cycle, half, wholeBlocks);
        }

        if (_presence.IsPresent && wholeBlocks >= SwingSpanHops)
        {
            double perPower = 1 / Power;
            CheckAmplitude(now, half, perPower);
            if (wholeBlocks >= ResidualSpanHops)
            {
                CheckPhase(perPower);
            }
        }
    }

    // The slip Im(Y[k]·conj(Y[k−4])) is constant for a tone, image and all, and linear for a ramp.
    // Differences over whole cycles also cancel what the harmonics leak.
    private void MeasureResidual(double slip)
    {
        double[] slips = _slips;
        int newest = _newestSlip = (_newestSlip + 1) & SlipMask;
        slips[newest] = slip;
        Residual = filter.WholeBlocks < ResidualSpanHops
            ? 0
            : slip - slips[(newest - 4) & SlipMask] - (slips[(newest - 2) & SlipMask] - slips[(newest - 6) & SlipMask]);
    }

    private void CheckPresence(Phasor ends, Phasor middle, int wholeBlocks)
    {
        IsSilent = Power < MinPower + (MinPowerOverMeanSquare * filter.MeanSquare(channel));
        if (!IsSilent && wholeBlocks >= PresenceSpanHops)
        {
            _presence.Update(ends, middle, Power, isLeakage: Power < MinPowerOverVariance * SampleVariance);
        }

        if (IsSilent || (IsLive && (!_presence.IsPresent || Power < MinPowerOverNoise * Noise)))
        {
            Reset();
        }
    }

    // Off nominal the phasor runs round an ellipse, and its power changes by up to |cross|·|r − 1/r|
    // in half a cycle, where r is the ratio of the axes. Only what exceeds that is a change of amplitude.
    private void CheckAmplitude(Phasor now, Phasor half, double perPower)
    {
        double cross = Maths.Abs(now.Cross(half));
        double ellipse = 2 * cross * (now.Dot(half) < 0 ? cross * perPower : 1);
        double change = Maths.Abs(now.Power - half.Power) / 2;
        double excess = change - (ellipse / 2);
        if (excess * Maths.Abs(excess) * perPower > _swingNoise.OutlierLevel)
        {
            Swing = (excess * perPower) - Maths.Sqrt(_swingNoise.OutlierLevel * perPower);
        }

        _swingNoise.Add((change * change * perPower) + (MinNoiseOverPower * Power));
    }

    private void CheckPhase(double perPower)
    {
        double square = Residual * Residual * perPower * (1 / ResidualVariance);
        HasPhaseJump = square - (JumpRadians * JumpRadians / ResidualVariance * Power) > _noise.OutlierLevel;
        _noise.Add(square + (MinNoiseOverPower * Power));
    }
}
