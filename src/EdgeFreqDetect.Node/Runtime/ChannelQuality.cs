using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>What a short recording of one channel shows.</summary>
/// <param name="RmsVolts">At the ADC's pin, without DC. NaN if every sample is missing.</param>
/// <param name="ShareOfRange">How far the peaks reach from the middle of the ADC's range toward its ends.</param>
/// <param name="FrequencyHz">NaN if there is no tone.</param>
/// <param name="SnrDb">A²/(2σ²), for the noise beside the fundamental. NaN if there is no tone.</param>
public sealed record ChannelQuality(double RmsVolts, double ShareOfRange, double FrequencyHz, double SnrDb)
{
    /// <summary>One for each channel of interleaved frames.</summary>
    public static ChannelQuality[] OfEach(
        float[] frames,
        int channels,
        double rateHz,
        (double Low, double High) rangeVolts,
        DetectorSettings settings
    ) => [.. Split(frames, channels).Select(samples => Of(samples, rateHz, rangeVolts, settings))];

    /// <summary>Each channel's own samples.</summary>
    public static IEnumerable<float[]> Split(float[] frames, int channels) =>
        Enumerable.Range(0, channels).Select(channel => frames.Where((_, at) => at % channels == channel).ToArray());

    private static ChannelQuality Of(
        float[] samples,
        double rateHz,
        (double Low, double High) rangeVolts,
        DetectorSettings settings
    )
    {
        float[] good = [.. samples.Where(float.IsFinite)];
        if (good.Length == 0)
        {
            return new ChannelQuality(double.NaN, double.NaN, double.NaN, double.NaN);
        }

        double mean = good.Average(),
            middle = (rangeVolts.Low + rangeVolts.High) / 2;
        double rms = Math.Sqrt(good.Average(sample => (sample - mean) * (sample - mean)));
        double share = good.Max(sample => Math.Abs(sample - middle)) / (rangeVolts.High - middle);

        var listener = new Tally();
        var wide = new DetectorSettings
        {
            NominalHz = settings.NominalHz,
            DeadbandHz = settings.NominalHz / 2,
            ClockCorrectionPpm = settings.ClockCorrectionPpm,
        };
        new DetectorFeed(new ArrayReader(samples, channels: 1, rateHz), wide).RunToEnd(listener);

        // The slope of K one-cycle phases of N samples has σ² = (f0/2π)²·12 / (SNR·N·K·(K² − 1)).
        double cycles = wide.WindowCycles,
            radiansPerCycle = 2 * Math.PI * listener.SigmaHz / settings.NominalHz;
        double snr =
            12 / (radiansPerCycle * radiansPerCycle * rateHz / settings.NominalHz * cycles * ((cycles * cycles) - 1));
        return new ChannelQuality(rms, share, listener.Readings.MeanHz, 10 * Math.Log10(snr));
    }

    private sealed class Tally : IDetectorListener
    {
        private ReadingTally _readings;

        public ReadingTally Readings => _readings;

        /// <summary>From the last reading, which knows the noise best.</summary>
        public double SigmaHz { get; private set; } = double.NaN;

        public void OnReading(Reading reading)
        {
            _readings.Add(reading);
            SigmaHz = reading.IsMeasured ? reading.SigmaHz : SigmaHz;
        }

        public void OnEvent(FrequencyEvent frequencyEvent)
        {
            // Only readings matter here.
        }
    }
}
