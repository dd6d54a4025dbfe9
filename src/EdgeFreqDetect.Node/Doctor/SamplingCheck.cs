using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Doctor;

/// <summary>Judges an ADC: the chip, its timing and its signal.</summary>
public sealed class SamplingCheck(NodeSettings settings, Board board, Findings findings)
{
    // Each loss blocks four cycles, so this share already blocks a fifth of the readings.
    private const double MaxLostShare = 0.001;
    private const double MaxRateError = 0.002;

    private readonly AdcSource _source = board.Source;

    public void Run()
    {
        var signal = new SignalCheck(settings, board, findings);
        if (_source.Health != AdcHealth.Ok)
        {
            findings.Fail("chip", $"{_source.Fault}; {Advice(_source.Health)}");
            return;
        }

        string chip = settings.Adc.IsSimulated ? settings.Simulator.Chip : settings.Adc.Source;
        findings.Ok(
            "chip",
            _source is Ads131M08Source
                ? "an ADS131M08 answers, with the right ID and CRC"
                : $"an {chip.ToUpperInvariant()} answers"
        );
        JudgeTiming(signal.Frames);
        signal.Judge();
    }

    private static string Advice(AdcHealth health) =>
        health switch
        {
            AdcHealth.WrongClock => "set adc.clock to the board's crystal or oscillator",
            AdcHealth.Stuck =>
                "check the chip's supply and reference, the MISO wire and, on an ADS131M08, its clock and adc.data_ready_pin",
            _ => "check the supply, the four SPI wires and adc.chip_select, and try a lower adc.spi_clock",
        };

    private void JudgeTiming(int frames)
    {
        double error = (_source.MeasuredRateHz / _source.SampleRateHz) - 1;
        string rate =
            $"{_source.MeasuredRateHz:0.00} samples a second ({Precision.WithSign(error * 1e6, 0)} ppm by the processor's crystal)";
        string timing = $"{rate}, jitter {_source.JitterSeconds * 1e6:0.0} us RMS";
        findings.Judge(
            "timing",
            timing,
            Math.Abs(error) <= MaxRateError ? null
                : _source is Ads131M08Source ? "check adc.clock"
                : "the bus cannot keep up; use fewer channels, or on a Pi 3 or 4 set core_freq_min to core_freq in config.txt"
        );
        findings.Judge(
            "losses",
            $"{_source.LostFrames} of {frames} samples",
            _source.LostFrames <= MaxLostShare * frames
                ? null
                : "each widens sigma, and a run of them blocks 4 cycles; use real-time priority, shorter wires and the performance CPU governor"
        );
    }
}
