namespace EdgeFreqDetect.Signals.Simulation;

/// <summary>A scenario as analog signals. The noise is seeded.</summary>
internal sealed class ScenarioWaveform : IWaveform
{
    private readonly Tone[] _tones;
    private readonly FrequencyPoint[] _points;
    private readonly double[] _slipAtPoints;
    private readonly PhaseJump[] _jumps;
    private readonly Sag[] _sags;
    private readonly double _nominalHz;
    private readonly double _noisePerAmplitude;
    private readonly Random _random;

    public ScenarioWaveform(Scenario scenario, double nominalHz, int seed = 1)
    {
        _tones = [.. scenario.Channels];
        _points = [.. scenario.Deviation];
        _jumps = [.. scenario.PhaseJumps];
        _sags = [.. scenario.Sags];
        _nominalHz = nominalHz;
        _noisePerAmplitude = Math.Sqrt(0.5 * Math.Pow(10, -scenario.SnrDb / 10));
        _random = new Random(seed);
        _slipAtPoints = new double[_points.Length];
        for (int i = 1; i < _points.Length; i++)
        {
            double meanHz = (_points[i].DeviationHz + _points[i - 1].DeviationHz) / 2;
            _slipAtPoints[i] = _slipAtPoints[i - 1] + (meanHz * (_points[i].Seconds - _points[i - 1].Seconds));
        }
    }

    public int Channels => _tones.Length;

    public double Sample(int channel, double seconds)
    {
        Tone tone = _tones[channel];
        double turns = (_nominalHz * seconds) + SlipTurns(seconds) + (tone.PhaseDegrees / 360);
        foreach (PhaseJump jump in _jumps)
        {
            turns += seconds >= jump.Seconds ? jump.Degrees / 360 : 0;
        }

        double level = 1;
        foreach (Sag sag in _sags)
        {
            level *= seconds >= sag.FromSeconds && seconds < sag.ToSeconds ? sag.Remaining : 1;
        }

        return tone.Amplitude * ((level * double.CosPi(2 * turns)) + (_noisePerAmplitude * _random.NextGaussian()));
    }

    // The integral of the deviation, in closed form so that it is exact at any rate and for any length.
    private double SlipTurns(double seconds)
    {
        int i = _points.Length - 1;
        while (i > 0 && _points[i].Seconds > seconds)
        {
            i--;
        }

        double elapsed = seconds - _points[i].Seconds;
        double rampHzPerSecond = i + 1 < _points.Length && _points[i + 1].Seconds > _points[i].Seconds
            ? (_points[i + 1].DeviationHz - _points[i].DeviationHz) / (_points[i + 1].Seconds - _points[i].Seconds)
            : 0;
        return _slipAtPoints[i] + (elapsed * (_points[i].DeviationHz + (rampHzPerSecond * elapsed / 2)));
    }
}
