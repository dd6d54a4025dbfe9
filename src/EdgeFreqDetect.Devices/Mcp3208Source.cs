using Iot.Device.Adc;
using UnitsNet;

namespace EdgeFreqDetect.Devices;

/// <summary>
/// Samples from an MCP3208, or from its ten-bit sibling the MCP3008. It converts one channel at a time, whenever Linux
/// gets round to asking. So each conversion is timestamped, and every channel is interpolated onto one even grid, free
/// of jitter and skew.
/// </summary>
public sealed class Mcp3208Source : AdcSource
{
    // Beyond this many periods between conversions, a cubic would be a guess.
    private const double MaxIntervalPeriods = 2.5;

    // A call that takes this much longer than usual was interrupted, before or after the chip sampled.
    // Half of it is 0.5° at 60 Hz.
    private const long MaxOverrunNanoseconds = 50_000;

    private const double DurationMemory = 0.01;
    private const int TrialConversions = 8;

    private readonly Mcp3xxx _chip;
    private readonly int _codes;
    private readonly double _referenceVolts;
    private readonly TimedSamples[] _channels;
    private double _usualNanoseconds;
    private long _nextScan;

    /// <summary>Takes ownership of the chip. Nothing is sent until the first read.</summary>
    /// <param name="chip">The ADC.</param>
    /// <param name="clock">The time base of the samples.</param>
    /// <param name="inputs">The ADC input of each channel.</param>
    /// <param name="sampleRate">The rate of frames.</param>
    /// <param name="reference">The voltage on VREF.</param>
    public Mcp3208Source(
        Mcp3208 chip,
        IClock clock,
        IReadOnlyList<int> inputs,
        Frequency sampleRate,
        ElectricPotential reference
    )
        : this(chip, bits: 12, clock, inputs, sampleRate, reference) { }

    private Mcp3208Source(
        Mcp3xxx chip,
        int bits,
        IClock clock,
        IReadOnlyList<int> inputs,
        Frequency sampleRate,
        ElectricPotential reference
    )
        : base(clock, inputs, sampleRate.Hertz)
    {
        ArgumentNullException.ThrowIfNull(chip);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(reference.Volts, nameof(reference));
        _chip = chip;
        _codes = 1 << bits;
        _referenceVolts = reference.Volts;
        _channels = [.. inputs.Select(_ => new TimedSamples(MaxIntervalPeriods * PeriodNanoseconds))];
    }

    /// <inheritdoc/>
    public override (double Low, double High) RangeVolts => (0, _referenceVolts);

    private protected override bool SilenceReadsAsZero => true;

    /// <summary>The same source for an MCP3008. The arguments are those of the constructor.</summary>
    public static Mcp3208Source ForMcp3008(
        Mcp3008 chip,
        IClock clock,
        IReadOnlyList<int> inputs,
        Frequency sampleRate,
        ElectricPotential reference
    ) => new(chip, bits: 10, clock, inputs, sampleRate, reference);

    private protected override void ReleaseDevices() => _chip.Dispose();

    private protected override void Connect()
    {
        _usualNanoseconds = double.MaxValue;
        bool hasAnswered = false;
        for (int trial = 0; trial < TrialConversions * Channels; trial++)
        {
            long before = Clock.Nanoseconds;
            int code = TryConvert(Inputs[trial % Channels]) ?? throw new IOException("no valid answer on SPI");
            _usualNanoseconds = Math.Min(_usualNanoseconds, Clock.Nanoseconds - before);
            NoteCode(trial % Channels, code);
            hasAnswered |= code != 0;
        }

        if (!hasAnswered)
        {
            throw new IOException(AllZeros);
        }

        foreach (TimedSamples channel in _channels)
        {
            channel.Clear();
        }

        _nextScan = Clock.Nanoseconds;
        LoseUntil(_nextScan);
    }

    private protected override void Acquire(Span<float> frame)
    {
        long due = NextFrameNanoseconds;

        // The first channel of a scan is the earliest, so the others are covered when it is.
        if (!_channels[0].Covers(due))
        {
            Scan();
            return;
        }

        bool isWhole = true;
        for (int channel = 0; channel < frame.Length; channel++)
        {
            frame[channel] = (float)(_channels[channel].At(due) * _referenceVolts / _codes);
            isWhole &= !float.IsNaN(frame[channel]);
        }

        if (isWhole)
        {
            Deliver();
        }
        else
        {
            Lose(1);
        }
    }

    private void Scan()
    {
        Clock.SleepUntil(_nextScan);
        long started = Clock.Nanoseconds;
        Timing.Add(started);

        // After a late start it catches up gently: conversions that crowd together would amplify the noise.
        _nextScan = Math.Max(_nextScan + (long)PeriodNanoseconds, started + (long)(PeriodNanoseconds / 2));
        for (int channel = 0; channel < _channels.Length; channel++)
        {
            long before = Clock.Nanoseconds;
            int? code = TryConvert(Inputs[channel]);
            long duration = Clock.Nanoseconds - before;
            double longest = _usualNanoseconds + MaxOverrunNanoseconds;
            _usualNanoseconds += DurationMemory * (Math.Min(duration, longest) - _usualNanoseconds);
            _channels[channel].Add(before + (duration / 2), duration <= longest ? code ?? double.NaN : double.NaN);
            if (code is { } value)
            {
                NoteCode(channel, value);
            }
        }
    }

    private int? TryConvert(int input)
    {
        try
        {
            return _chip.Read(input);
        }
        catch (InvalidOperationException)
        {
            // The binding's word for a missing null bit.
            return null;
        }
    }
}
