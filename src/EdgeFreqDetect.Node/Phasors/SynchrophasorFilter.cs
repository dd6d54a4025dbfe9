using System.Numerics;
using EdgeFreqDetect.Node.Runtime;

namespace EdgeFreqDetect.Node.Phasors;

/// <summary>
/// Finds each channel's RMS phasor at an instant: the waveform is turned back at the grid's frequency, and averaged.
/// The weights are symmetric about the instant, so the filter adds no delay to the angle.
/// </summary>
internal sealed class SynchrophasorFilter
{
    // Class M needs a flat band to 5 Hz, and little beyond half the reporting rate. These give both.
    private const double LongReports = 8;
    private const double CutoffPerReportRate = 0.28;

    // The window follows the frequency only this far, which bounds its length.
    private const double MaxDeviation = 0.2;

    private const int MaxBridgedFrames = 4;

    private readonly DetectorSettings _settings;
    private readonly int _reportsPerSecond;
    private readonly WaveformRing _waveform;
    private readonly float[] _samples;

    public SynchrophasorFilter(DetectorSettings settings, int reportsPerSecond, WaveformRing waveform)
    {
        _settings = settings;
        _reportsPerSecond = reportsPerSecond;
        _waveform = waveform;
        _samples = new float[((2 * (int)ReachFrames(0)) + 3) * settings.Channels];
    }

    /// <summary>How far the window reaches to either side of its instant.</summary>
    public double ReachFrames(double frequencyHz)
    {
        if (_settings.IsTapered)
        {
            return LongReports / 2 * _settings.SampleRateHz / _reportsPerSecond;
        }

        // A Hann window of exactly two cycles takes out DC and every harmonic.
        double lowestHz = (1 - MaxDeviation) * _settings.NominalHz;
        double highestHz = (1 + MaxDeviation) * _settings.NominalHz;
        return _settings.SampleRateHz / Math.Clamp(frequencyHz, lowestHz, highestHz);
    }

    /// <summary>An angle of 0 is a cosine that peaks at the instant. NaN where samples are missing.</summary>
    public void Measure(double atFrame, double frequencyHz, Span<Complex> phasors)
    {
        int channels = _settings.Channels;
        double reach = ReachFrames(frequencyHz);
        long first = (long)Math.Ceiling(atFrame - reach);
        int frames = (int)((long)Math.Floor(atFrame + reach) - first + 1);
        Span<float> samples = _samples.AsSpan(0, frames * channels);
        if (!_waveform.TryCopy(first, samples))
        {
            phasors.Fill(Complex.NaN);
            return;
        }

        double radiansPerFrame = 2 * Math.PI * frequencyHz / _settings.SampleRateHz;
        BridgeShortGaps(samples, radiansPerFrame);

        phasors.Clear();
        double totalWeight = 0;
        for (int frame = 0; frame < frames; frame++)
        {
            double offset = first + frame - atFrame;
            double weight = WeightAt(offset, reach);
            Complex turned = Complex.FromPolarCoordinates(weight, -radiansPerFrame * offset);
            totalWeight += weight;
            for (int channel = 0; channel < channels; channel++)
            {
                phasors[channel] += turned * (double)samples[(frame * channels) + channel];
            }
        }

        foreach (ref Complex phasor in phasors)
        {
            phasor *= Math.Sqrt(2) / totalWeight;
        }
    }

    private double WeightAt(double offsetFrames, double reachFrames)
    {
        double hann = (1 + double.CosPi(offsetFrames / reachFrames)) / 2;
        double halfTurns = 2 * CutoffPerReportRate * _reportsPerSecond * offsetFrames / _settings.SampleRateHz;
        return _settings.IsTapered && halfTurns != 0 ? hann * double.SinPi(halfTurns) / (Math.PI * halfTurns) : hann;
    }

    // A short gap is filled with the tone that passes through the samples on either side of it. At an end of the window
    // it has only one side, and the two nearest samples serve.
    private void BridgeShortGaps(Span<float> samples, double radiansPerFrame)
    {
        int channels = _settings.Channels;
        int frames = samples.Length / channels;

        // Across more than a quarter of a cycle, two samples no longer pin a tone down.
        int longestGap = Math.Min(MaxBridgedFrames, (_settings.SamplesPerCycle / 4) - 1);
        for (int channel = 0; channel < channels; channel++)
        {
            Span<float> own = samples[channel..];
            int end = 0;
            while (end < frames)
            {
                int start = end;
                while (end < frames && float.IsNaN(own[end * channels]))
                {
                    end++;
                }

                (int first, int second) =
                    start == 0 ? (end, end + 1)
                    : end == frames ? (start - 2, start - 1)
                    : (start - 1, end);
                bool canBridge = end - start <= longestGap && first >= 0 && second < frames;
                for (int frame = start; canBridge && frame < end; frame++)
                {
                    double fromFirst = own[first * channels] * Math.Sin((second - frame) * radiansPerFrame);
                    double fromSecond = own[second * channels] * Math.Sin((frame - first) * radiansPerFrame);
                    own[frame * channels] = (float)(
                        (fromFirst + fromSecond) / Math.Sin((second - first) * radiansPerFrame)
                    );
                }

                end++;
            }
        }
    }
}
