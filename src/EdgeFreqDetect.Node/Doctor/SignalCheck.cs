using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Node.Doctor;

/// <summary>Samples any source for a few seconds. It judges each channel, and whether a node would measure at all.</summary>
public sealed class SignalCheck : IDetectorListener
{
    public const double Seconds = 3;

    private const double ClippingShare = 0.995;
    private const double WeakShare = 0.05;
    private const double MinSnrDb = 40;
    private const double MaxLevelError = 0.15;
    private const double MaxFrequencyError = 0.05;

    // A longer window would not fill in the time.
    private const int MaxWindowCycles = 12;

    private readonly NodeSettings _settings;
    private readonly INodeSource _source;
    private readonly Findings _findings;
    private readonly float[] _samples;
    private ReadingTally _readings;

    /// <summary>Takes the samples.</summary>
    public SignalCheck(NodeSettings settings, INodeSource source, Findings findings)
    {
        (_settings, _source, _findings) = (settings, source, findings);
        ISampleSource reader = source.Samples;
        Frames = (int)(Seconds * reader.SampleRateHz);
        _samples = new float[Frames * reader.Channels];
        Fill(_samples, reader);
    }

    public int Frames { get; }

    // Sampled Values are already in primary units, with room for any fault.
    private bool HasRange => _settings.Adc.Source != AdcSettings.SampledValues;

    public static void Fill(Span<float> samples, ISampleSource reader)
    {
        int at = 0;
        while (at < samples.Length)
        {
            at += reader.Channels * reader.Read(samples[at..]);
        }
    }

    public void Judge()
    {
        IReadOnlyList<ChannelSettings> channels = _source.Channels;
        double rateHz = _source.Samples.SampleRateHz;
        DetectorSettings detector = Sampler.DetectorFor(_settings, _source);
        ChannelQuality[] qualities = ChannelQuality.OfEach(
            _samples,
            channels.Count,
            rateHz,
            _source.RangeVolts,
            detector
        );
        foreach ((ChannelSettings channel, ChannelQuality quality) in channels.Zip(qualities))
        {
            JudgeChannel(channel, quality);
        }

        var quick = new DetectorSettings(detector) { WindowCycles = Math.Min(detector.WindowCycles, MaxWindowCycles) };
        var watch = new SignalWatch(quick, this);
        new DetectorFeed(new ArrayReader(_samples, channels.Count, rateHz), quick).RunToEnd(watch);
        if (_readings.Measured == 0)
        {
            _findings.Fail("measuring", Blindness.Explain(channels, qualities, detector, watch.Reason));
        }
        else
        {
            _findings.Judge(
                "measuring",
                $"{_readings.Measured} of {_readings.Count} readings",
                _readings.Measured > _readings.Count / 2 ? null : $"the rest are blocked ({_readings.Reasons()})"
            );
        }
    }

    void IDetectorListener.OnReading(Reading reading) => _readings.Add(reading);

    void IDetectorListener.OnEvent(FrequencyEvent frequencyEvent)
    {
        // Only readings matter here.
    }

    private void JudgeChannel(ChannelSettings channel, ChannelQuality quality)
    {
        if (double.IsNaN(quality.RmsVolts))
        {
            _findings.Fail(channel.Name, $"input {channel.Input} has no usable samples");
            return;
        }

        string unit = channel.IsCurrent ? "A" : "V";
        double? primary = quality.RmsVolts * channel.Scale;
        string rms =
            channel.IsInCounts ? $"{quality.RmsVolts:0} counts RMS, with no scale"
            : primary is null ? $"{quality.RmsVolts:0.000} V RMS at the pin"
            : $"{primary:0.0} {unit} RMS";
        string level = HasRange ? $"{rms}, {quality.ShareOfRange * 100:0}% of range" : rms;
        if (double.IsNaN(quality.FrequencyHz))
        {
            // A line that carries no load has no current, and a stream's channels need not all be in use.
            bool isMiswired = !channel.IsCurrent && _source is Board;
            (isMiswired ? (Action<string, string>)_findings.Fail : _findings.Warn)(
                channel.Name,
                $"{level}, no mains tone; check the wiring of input {channel.Input}"
            );
            return;
        }

        double nominalHz = _settings.Detector.NominalHz;
        _findings.Judge(
            channel.Name,
            $"{level}, {quality.FrequencyHz:0.000} Hz, SNR {quality.SnrDb:0} dB",
            quality switch
            {
                _ when Math.Abs((quality.FrequencyHz / nominalHz) - 1) > MaxFrequencyError =>
                    $"far from {nominalHz} Hz; check detector.nominal",
                { ShareOfRange: > ClippingShare } => "it clips; divide the signal further, or check its bias",
                { ShareOfRange: < WeakShare } when HasRange => "it is weak; divide the signal less",
                { SnrDb: < MinSnrDb } => "it is noisy, which slows pick-up; check grounding and shielding",
                _ when Math.Abs((primary / channel.Rated ?? 1) - 1) > MaxLevelError =>
                    $"rated is {channel.Rated} {unit}; check its scale",
                _ => null,
            }
        );
    }
}
