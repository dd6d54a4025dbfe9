using System;

namespace EdgeFreqDetect.Core;

/// <summary>What a detector watches for. Immutable, and so thread-safe.</summary>
public sealed class DetectorSettings
{
    /// <summary>One channel for each lane of a 256-bit vector.</summary>
    public const int MaxChannels = 8;

    /// <summary>Below this a quarter cycle holds a single sample.</summary>
    public const int MinSamplesPerCycle = 8;

    /// <summary>Keeps the rounding of a single-precision block sum under the noise floor.</summary>
    public const int MaxSamplesPerCycle = 4096;

    /// <summary>One cycle of unknown phase says nothing about frequency.</summary>
    public const int MinWindowCycles = 2;

    /// <summary>Ten seconds at 60 Hz, beyond which no grid holds one frequency.</summary>
    public const int MaxWindowCycles = 600;

    /// <summary>The longest window of the ladder's first rung.</summary>
    public const int MinLadderCycles = 16;

    /// <summary>About a minute.</summary>
    public const int MaxLongestWindowCycles = 4096;

    /// <summary>The smallest <see cref="Alpha"/> that the thresholds are checked for.</summary>
    public const double MinAlpha = 1e-15;

    /// <summary>A clock that is more than 1% off is the wrong clock.</summary>
    public const double MaxClockCorrectionPpm = 10_000;

    /// <summary>Above this an ordinary dip in a healthy supply would block.</summary>
    public const double MaxUndervoltageShare = 0.9;

    /// <summary>Codes lie from −2²³ up to but not including 2²³.</summary>
    internal const int FullScaleCode = 1 << 23;

    /// <summary>The only window that the compact detector has.</summary>
    internal const int CompactWindowCycles = 4;

    private readonly double[] _ratedRms = new double[0];

    /// <summary>The defaults.</summary>
    public DetectorSettings() { }

    /// <summary>A copy, for an object initializer to change.</summary>
    public DetectorSettings(DetectorSettings original)
    {
        NominalHz = (original ?? throw new ArgumentNullException(nameof(original))).NominalHz;
        Kind = original.Kind;
        Channels = original.Channels;
        SamplesPerCycle = original.SamplesPerCycle;
        DeadbandHz = original.DeadbandHz;
        Alpha = original.Alpha;
        WindowCycles = original.WindowCycles;
        LongestWindowCycles = original.LongestWindowCycles;
        JumpHz = original.JumpHz;
        CurrentChannels = original.CurrentChannels;
        Arithmetic = original.Arithmetic;
        FullScale = original.FullScale;
        IsTapered = original.IsTapered;
        ClockCorrectionPpm = original.ClockCorrectionPpm;
        UndervoltageShare = original.UndervoltageShare;
        RatedRms = original._ratedRms;
        MaxRocofHzPerSecond = original.MaxRocofHzPerSecond;
    }

    /// <summary>Which detector these are for.</summary>
    public DetectorKind Kind { get; init; }

    /// <summary>Nominal frequency of the grid.</summary>
    public double NominalHz { get; init; } = 60;

    /// <summary>Number of interleaved channels, all at the same frequency.</summary>
    public int Channels { get; init; } = 1;

    /// <summary>Samples of one channel in a nominal cycle: a multiple of 4.</summary>
    public int SamplesPerCycle { get; init; } = 48;

    /// <summary>Half-width of the normal band. At 0 the detector runs the two-sided GLMPU test.</summary>
    public double DeadbandHz { get; init; } = 0.05;

    /// <summary>False-alarm probability of one window's test when the frequency is at the band edge.</summary>
    public double Alpha { get; init; } = 1e-6;

    /// <summary>Length of a reading's window, in nominal cycles.</summary>
    public int WindowCycles { get; init; } = 4;

    /// <summary>
    /// Where the ladder of windows for faint deviations ends: at the last of 16, 32, 64… cycles that fits. Under 16
    /// there is none.
    /// </summary>
    public int LongestWindowCycles { get; init; } = 256;

    /// <summary>
    /// The smallest sudden change of frequency that raises <see cref="EventKind.Jump"/>, or 0 for none. It needs the
    /// ladder.
    /// </summary>
    public double JumpHz { get; init; }

    /// <summary>
    /// A bit for each channel that is a current, with channel 0 lowest. A load moves a current's phase, so
    /// currents only add evidence in the ladder, unless there is no voltage at all.
    /// </summary>
    public int CurrentChannels { get; init; }

    /// <summary>
    /// Whether the reading's window fades in and out. That rejects interfering tones far better, for half
    /// as much noise again. With 10 cycles it meets class M of IEEE C37.118.1.
    /// </summary>
    public bool IsTapered { get; init; }

    /// <summary>
    /// How much faster than it should the sample clock runs. Every frequency comes out higher by this much.
    /// </summary>
    public double ClockCorrectionPpm { get; init; }

    /// <summary>
    /// Undervoltage blocking: a voltage below this share of its <see cref="RatedRms"/> is not measured. With no rating
    /// it is a share of the level that the channel has had, and a new level that stays for 8 s is accepted. 0 for no
    /// blocking.
    /// </summary>
    public double UndervoltageShare { get; init; } = 0.4;

    /// <summary>
    /// Each voltage's rated RMS value, in the unit of floating-point samples. A channel with 0, or past the end, has no
    /// rating. The array is copied both ways.
    /// </summary>
    public double[] RatedRms
    {
        get => Copy(_ratedRms);
        init => _ratedRms = Copy(value ?? throw new ArgumentNullException(nameof(RatedRms)));
    }

    /// <summary>
    /// The fastest that the grid's frequency can change. After a faster change, three phases that are unbalanced and
    /// unsteady are taken for a tripped line ringing down, for 5 s at most. 0 for no limit.
    /// </summary>
    public double MaxRocofHzPerSecond { get; init; } = 10;

    /// <summary>Floating or fixed point. Both give the same events.</summary>
    public Arithmetic Arithmetic { get; init; }

    /// <summary>In fixed point, the floating-point sample that becomes the code 2²³. Larger ones clip.</summary>
    public double FullScale { get; init; } = 1;

    /// <summary>The rate at which the detector takes its samples to be.</summary>
    public double SampleRateHz => CycleHz * SamplesPerCycle;

    /// <summary>The frequency whose period is exactly <see cref="SamplesPerCycle"/> samples.</summary>
    internal double CycleHz => NominalHz * (1 + (ClockCorrectionPpm * 1e-6));

    /// <summary>Whether every channel is a current, so that the currents must stand in for a voltage.</summary>
    internal bool HasOnlyCurrents => CurrentChannels == (1 << Channels) - 1;

    /// <summary>Checks every setting.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A setting is impossible. The exception names it.</exception>
    public void Validate()
    {
        Require(IsWithin(NominalHz, 1e-6, 1e12), nameof(NominalHz), "must be a positive frequency");
        Require(IsWithin(Channels, 1, MaxChannels), nameof(Channels), "must be from 1 to 8");
        Require(
            IsWithin(SamplesPerCycle, MinSamplesPerCycle, MaxSamplesPerCycle) && SamplesPerCycle % 4 == 0,
            nameof(SamplesPerCycle),
            "must be a multiple of 4 from 8 to 4096"
        );
        Require(
            IsWithin(DeadbandHz, 0, NominalHz / 2),
            nameof(DeadbandHz),
            "must be from 0 to half the nominal frequency"
        );
        Require(IsWithin(Alpha, MinAlpha, 0.5), nameof(Alpha), "must be from 1e-15 to 0.5");
        Require(
            IsWithin(WindowCycles, MinWindowCycles, MaxWindowCycles),
            nameof(WindowCycles),
            "must be from 2 to 600 cycles"
        );
        Require(
            IsWithin(ClockCorrectionPpm, -MaxClockCorrectionPpm, MaxClockCorrectionPpm),
            nameof(ClockCorrectionPpm),
            "must be within 10000 of 0"
        );
        Require(
            IsWithin(LongestWindowCycles, 0, MaxLongestWindowCycles),
            nameof(LongestWindowCycles),
            "must be from 0 to 4096 cycles"
        );
        Require(IsWithin(JumpHz, 0, NominalHz / 2), nameof(JumpHz), "must be from 0 to half the nominal frequency");
        Require(
            JumpHz == 0 || LongestWindowCycles >= MinLadderCycles,
            nameof(JumpHz),
            "needs a longest window of 16 cycles or more"
        );
        Require(
            IsWithin(CurrentChannels, 0, (1 << Channels) - 1),
            nameof(CurrentChannels),
            "must have bits only for channels that exist"
        );
        Require(
            Arithmetic is Arithmetic.FloatingPoint or Arithmetic.FixedPoint,
            nameof(Arithmetic),
            "must be FloatingPoint or FixedPoint"
        );
        Require(IsWithin(FullScale, 1e-40, 1e40), nameof(FullScale), "must be positive and finite");
        Require(
            IsWithin(UndervoltageShare, 0, MaxUndervoltageShare),
            nameof(UndervoltageShare),
            "must be from 0 to 0.9"
        );
        Require(IsWithin(MaxRocofHzPerSecond, 0, 1e12), nameof(MaxRocofHzPerSecond), "must be 0 or a positive rate");
        Require(_ratedRms.Length <= MaxChannels, nameof(RatedRms), "must have at most 8 values");
        foreach (double rated in _ratedRms)
        {
            Require(IsWithin(rated, 0, 1e40), nameof(RatedRms), "must hold only 0 and positive values");
        }

        Require(Kind is DetectorKind.Full or DetectorKind.Compact, nameof(Kind), "must be Full or Compact");
        Require(
            Kind == DetectorKind.Full || WindowCycles == CompactWindowCycles,
            nameof(WindowCycles),
            "must be 4 for the compact detector"
        );
        Require(Kind == DetectorKind.Full || !IsTapered, nameof(IsTapered), "must be false for the compact detector");
        Require(Kind == DetectorKind.Full || JumpHz == 0, nameof(JumpHz), "must be 0 for the compact detector");
    }

    /// <summary>A channel's rating, or 0.</summary>
    internal double RatedRmsOf(int channel) => channel < _ratedRms.Length ? _ratedRms[channel] : 0;

    /// <summary>The same in the codes of fixed point.</summary>
    internal double RatedCodes(int channel) => RatedRmsOf(channel) * FullScaleCode / FullScale;

    /// <summary>
    /// The channels that frequency is measured on: the voltages, or the currents if there is no voltage.
    /// </summary>
    internal int[] WitnessChannels()
    {
        int[] found = new int[Channels];
        int count = 0;
        for (int channel = 0; channel < Channels; channel++)
        {
            if (HasOnlyCurrents || (CurrentChannels & (1 << channel)) == 0)
            {
                found[count++] = channel;
            }
        }

        int[] witnesses = new int[count];
        Array.Copy(found, witnesses, count);
        return witnesses;
    }

    private static double[] Copy(double[] values)
    {
        double[] copy = new double[values.Length];
        Array.Copy(values, copy, copy.Length);
        return copy;
    }

    // NaN is excluded by name, because nanoFramework takes NaN > x to be true.
    private static bool IsWithin(double value, double min, double max) =>
        !double.IsNaN(value) && value >= min && value <= max;

    private static void Require(bool holds, string name, string rule)
    {
        if (!holds)
        {
            throw new ArgumentOutOfRangeException(name, name + " " + rule + ".");
        }
    }
}
