using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Reporting.Stages;

/// <summary>ROCOF as the change between readings 0.2 s apart. One window's own is too noisy to trip on.</summary>
internal sealed class RocofAverager(DetectorSettings settings)
{
    private const double SpanSeconds = 0.2;

    private readonly Reading[] _readings = new Reading[Math.Max(settings.WindowCycles, (int)Math.Round(SpanSeconds * settings.NominalHz))];
    private int _oldest;

    /// <summary>NaN unless both ends were measured.</summary>
    public double HzPerSecond { get; private set; } = double.NaN;

    public double SigmaHzPerSecond { get; private set; }

    public void Add(in Reading reading)
    {
        ref Reading earlier = ref _readings[_oldest];
        double seconds = reading.CenterSeconds - earlier.CenterSeconds;
        HzPerSecond = earlier.IsMeasured ? (reading.FrequencyHz - earlier.FrequencyHz) / seconds : double.NaN;
        SigmaHzPerSecond = double.Hypot(reading.SigmaHz, earlier.SigmaHz) / seconds;
        earlier = reading;
        _oldest = (_oldest + 1) % _readings.Length;
    }
}
