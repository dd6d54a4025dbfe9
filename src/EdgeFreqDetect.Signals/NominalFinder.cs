using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Signals;

/// <summary>Tells a 50 Hz recording from a 60 Hz one, by the first half second of tone in it.</summary>
internal sealed class NominalFinder : IDetectorListener
{
    // A 50 Hz detector measures from 20 to 95 Hz.
    private const double ProbeHz = 50;
    private const int EnoughReadings = 25;

    private readonly List<double> _frequenciesHz = [];

    /// <summary>The median of the first readings, or null if the whole recording gives none.</summary>
    public static double? MeasureHz(ISampleReader source)
    {
        var finder = new NominalFinder();
        var input = new DetectorInput(source, ProbeHz);

        // The widest band, so that no reading waits for a pick-up.
        var detector = new FrequencyDetector(input.Fit(new DetectorSettings { NominalHz = ProbeHz, DeadbandHz = ProbeHz / 2 }), finder);
        bool hasMore = true;
        while (hasMore && finder._frequenciesHz.Count < EnoughReadings)
        {
            hasMore = input.Feed(detector);
        }

        return finder._frequenciesHz.Count == 0 ? null : finder._frequenciesHz.Order().ElementAt(finder._frequenciesHz.Count / 2);
    }

    public static double NearestNominalHz(double measuredHz) => measuredHz < 55 ? 50 : 60;

    public void OnReading(Reading reading)
    {
        if (reading.IsMeasured && _frequenciesHz.Count < EnoughReadings)
        {
            _frequenciesHz.Add(reading.FrequencyHz);
        }
    }

    public void OnEvent(FrequencyEvent frequencyEvent)
    {
        // Only readings matter here.
    }
}
