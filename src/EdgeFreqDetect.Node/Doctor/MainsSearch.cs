using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Doctor;

/// <summary>A mains tone that was found on a source.</summary>
public sealed record Mains(int Input, double NominalHz, ChannelQuality Quality);

/// <summary>Listens to a source of which nothing is known yet, for a tone near 50 or 60 Hz.</summary>
public static class MainsSearch
{
    private const double ListenSeconds = 0.5;
    private const double StartSeconds = 5;
    private const double MaxFrequencyError = 0.05;

    // A sound card can be mute, or drop samples, as it starts.
    private const int MaxTries = 4;

    // An open input picks up hum, which is a clean tone too, but a weak one.
    private const double LeastShareOfRange = 0.02;

    /// <summary>The cleanest, since a voltage is cleaner than a current. Null if there is none.</summary>
    /// <exception cref="IOException">The source gives no samples.</exception>
    public static Mains? Find(NodeSettings settings, INodeSource source)
    {
        ISampleSource reader = source.Samples;
        float[] samples = new float[(int)(ListenSeconds * reader.SampleRateHz) * reader.Channels];
        for (double waited = 0; reader.Health != AdcHealth.Ok && waited < StartSeconds; waited += ListenSeconds)
        {
            SignalCheck.Fill(samples, reader);
        }

        for (int tries = 0; tries < MaxTries && reader.Health == AdcHealth.Ok; tries++)
        {
            SignalCheck.Fill(samples, reader);
            if (CleanestIn(samples, settings, source) is { } mains)
            {
                return mains;
            }
        }

        return reader.Health == AdcHealth.Ok ? null : throw new IOException(source.Fault);
    }

    private static Mains? CleanestIn(float[] samples, NodeSettings settings, INodeSource source)
    {
        ISampleSource reader = source.Samples;

        // Sampled Values have no range to compare a level with.
        double leastRms =
            settings.Adc.Source == AdcSettings.SampledValues
                ? 0
                : LeastShareOfRange * (source.RangeVolts.High - source.RangeVolts.Low) / 2 / Math.Sqrt(2);
        IEnumerable<Mains> tones =
            from heard in source.Channels.Zip(
                ChannelQuality.OfEach(
                    samples,
                    reader.Channels,
                    reader.SampleRateHz,
                    source.RangeVolts,
                    settings.Detector
                )
            )
            from nominalHz in (double[])[50, 60]
            where
                Math.Abs((heard.Second.FrequencyHz / nominalHz) - 1) < MaxFrequencyError
                && heard.Second.RmsVolts > leastRms
            select new Mains(heard.First.Input, nominalHz, heard.Second);
        return tones.MaxBy(tone => tone.Quality.SnrDb);
    }
}
