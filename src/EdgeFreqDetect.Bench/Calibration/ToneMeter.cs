namespace EdgeFreqDetect.Bench.Calibration;

/// <summary>The mean frequency of a steady tone, with an uncertainty from the scatter of half-second means.</summary>
public sealed class ToneMeter(double nominalHz) : IDetectorListener
{
    private readonly int _readingsPerMean = (int)Math.Max(8, nominalHz / 2);
    private int _readings;
    private double _sumHz;
    private double _squares;

    public int Means { get; private set; }

    public double MeanHz { get; private set; }

    public double ScatterHz => Math.Sqrt(_squares / (Means - 1));

    public double StandardErrorHz => ScatterHz / Math.Sqrt(Means);

    public void OnReading(Reading reading)
    {
        if (!reading.IsMeasured)
        {
            return;
        }

        _sumHz += reading.FrequencyHz;
        if (++_readings == _readingsPerMean)
        {
            double frequencyHz = _sumHz / _readings,
                deviation = frequencyHz - MeanHz;
            MeanHz += deviation / ++Means;
            _squares += deviation * (frequencyHz - MeanHz);
            (_readings, _sumHz) = (0, 0);
        }
    }

    public void OnEvent(FrequencyEvent frequencyEvent)
    {
        // Only readings matter here.
    }
}
