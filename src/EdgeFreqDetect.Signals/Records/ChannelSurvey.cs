using System.Numerics;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Signals.Records;

/// <summary>What the start of one channel holds, as a detector of its own finds it.</summary>
internal sealed class ChannelSurvey : IDetectorListener
{
    // Fault records are shorter than this, so they are surveyed whole.
    private const int EnoughReadings = 150;

    // Keeps a pipe's first results from waiting long.
    private const int EnoughReadingsOfPipe = 25;

    // Of a cycle's AC power. A square wave has 0.81.
    private const double SinusoidalShare = 0.93;

    private const int FramesAtOnce = 64;

    private readonly List<double> _frequenciesHz = [];
    private readonly List<double> _sigmasHz = [];
    private (int Samples, double Sum, double Squares, Complex Fundamental) _cycle;
    private int _sinusoidalCycles;
    private double _mean;
    private double _squares;
    private long _samples;

    public int Readings => _frequenciesHz.Count;

    /// <summary>The median, or NaN with no readings.</summary>
    public double FrequencyHz => Median(_frequenciesHz);

    public double SigmaHz => Median(_sigmasHz);

    /// <summary>Without DC.</summary>
    public double Rms => _samples == 0 ? 0 : Math.Sqrt(_squares / _samples);

    /// <summary>Not so for inrush current, whose phase drifts as the iron recovers, or for a square wave, whose edges snap to the samples.</summary>
    public bool IsSinusoidal => Readings > 0 && 2 * _sinusoidalCycles >= Readings;

    /// <summary>Reads on until a channel of the best kind on offer has given enough readings, or to the end.</summary>
    public static ChannelSurvey[] Take(IRecord record, IReadOnlyList<int> channels, double nominalHz)
    {
        ChannelSurvey[] surveys = [.. channels.Select(_ => new ChannelSurvey())];
        ChannelKind bestKind = channels.Min(channel => record.Channels[channel].Kind);
        ChannelSurvey[] awaited = [.. surveys.Where((_, i) => record.Channels[channels[i]].Kind == bestKind)];
        int enough = record.Seconds is null ? EnoughReadingsOfPipe : EnoughReadings;

        var input = new DetectorInput(record.Open(channels, nominalHz), nominalHz, FramesAtOnce);

        // The widest band, so that no reading waits for a pick-up.
        var settings = new DetectorSettings(input.Fit(new DetectorSettings { NominalHz = nominalHz, DeadbandHz = nominalHz / 2 })) { Channels = 1 };
        FrequencyDetector[] detectors = [.. surveys.Select(survey => new FrequencyDetector(settings, survey))];
        float[] single = new float[FramesAtOnce];
        Complex[] carrier = [.. Enumerable.Range(0, settings.SamplesPerCycle).Select(n => Complex.FromPolarCoordinates(1, 2 * Math.PI * n / settings.SamplesPerCycle))];
        for (ReadOnlySpan<float> frames; !Array.Exists(awaited, survey => survey.Readings >= enough) && !(frames = input.ReadNext()).IsEmpty;)
        {
            int count = frames.Length / surveys.Length;
            for (int channel = 0; channel < surveys.Length; channel++)
            {
                for (int frame = 0; frame < count; frame++)
                {
                    surveys[channel].Add(single[frame] = frames[(frame * surveys.Length) + channel], carrier);
                }

                detectors[channel].Process(single, 0, count);
            }
        }

        return surveys;
    }

    public void OnReading(Reading reading)
    {
        if (reading.IsMeasured && Readings < 2 * EnoughReadings)
        {
            _frequenciesHz.Add(reading.FrequencyHz);
            _sigmasHz.Add(reading.SigmaHz);
        }
    }

    public void OnEvent(FrequencyEvent frequencyEvent)
    {
        // Only readings matter here.
    }

    private static double Median(List<double> values) => values.Count == 0 ? double.NaN : values.Order().ElementAt(values.Count / 2);

    private void Add(float sample, Complex[] carrier)
    {
        _cycle = (_cycle.Samples + 1, _cycle.Sum + sample, _cycle.Squares + ((double)sample * sample), _cycle.Fundamental + (sample * carrier[_cycle.Samples]));
        if (_cycle.Samples == carrier.Length)
        {
            double alternating = _cycle.Squares - (_cycle.Sum * _cycle.Sum / carrier.Length);
            _sinusoidalCycles += alternating > 0 && 2 * Math.Pow(_cycle.Fundamental.Magnitude, 2) / carrier.Length > SinusoidalShare * alternating ? 1 : 0;
            _cycle = default;
        }

        if (float.IsFinite(sample))
        {
            double deviation = sample - _mean;
            _mean += deviation / ++_samples;
            _squares += deviation * (sample - _mean);
        }
    }
}
