using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Core;

/// <summary>ROCOF as the change between readings 0.2 s apart. One window's own is too noisy to trip on.</summary>
/// <param name="settings">Those of the detector that gives the readings.</param>
public sealed class RocofMeter(DetectorSettings settings)
{
    private const double SpanSeconds = 0.2;

    private readonly Reading[] _readings = new Reading[
        (int)Maths.Max(settings.WindowCycles, (SpanSeconds * settings.NominalHz) + 0.5)
    ];
    private int _oldest;

    /// <summary>NaN unless both ends were measured.</summary>
    public double HzPerSecond { get; private set; } = double.NaN;

    internal double SigmaHzPerSecond { get; private set; }

    /// <summary>Takes every reading, measured or not.</summary>
    public void Add(Reading reading)
    {
        Reading earlier = _readings[_oldest];
        _readings[_oldest] = reading;
        _oldest = (_oldest + 1) % _readings.Length;
        double seconds = reading.CenterSeconds - earlier.CenterSeconds;
        if (!earlier.IsMeasured || !reading.IsMeasured || seconds <= 0)
        {
            HzPerSecond = double.NaN;
            return;
        }

        HzPerSecond = (reading.FrequencyHz - earlier.FrequencyHz) / seconds;
        SigmaHzPerSecond = Maths.Sqrt(Maths.Square(reading.SigmaHz) + Maths.Square(earlier.SigmaHz)) / seconds;
    }
}
