namespace EdgeFreqDetect.Signals.SampledValues;

/// <summary>What the values of a stream tell of its layout, which its frames do not state.</summary>
internal sealed class ChannelLevels(int channels)
{
    // In 9-2LE this is the first voltage, and all before it are currents.
    private const int FirstVoltage = 4;
    private const int Phases = 3;

    // In energy: channels are alike within a factor of two in size, and a balanced set cancels to a tenth of its size.
    private const double AlikeShare = 0.25;
    private const double BalancedShare = 0.01;
    private const int MinSamples = 64;

    private readonly double[] _energies = new double[channels];

    // Of the sum of each channel and the two that follow it.
    private readonly double[] _sumEnergies = new double[channels];
    private long _samples;

    /// <summary>Whether three phases lie across the place where 9-2LE's currents end, as with six currents.</summary>
    public bool HasSetAcrossUsualBorder =>
        _samples >= MinSamples && (IsBalancedSet(FirstVoltage - 2) || IsBalancedSet(FirstVoltage - 1));

    public void Add(in WireSample sample)
    {
        if (sample.Channels != channels)
        {
            return;
        }

        _samples++;
        for (int at = 0; at < channels; at++)
        {
            double value = sample.Value(at);
            double sum = at + Phases <= channels ? value + sample.Value(at + 1) + sample.Value(at + 2) : 0;
            _energies[at] += value * value;
            _sumEnergies[at] += sum * sum;
        }
    }

    /// <summary>Up to three. Voltages come after currents, so these are the strongest among the last four channels.</summary>
    public int[] LikelyVoltages()
    {
        int[] last = [.. Enumerable.Range(0, channels).TakeLast(Phases + 1)];
        double strongest = last.Max(at => _energies[at]);
        return [.. last.Where(at => _energies[at] >= AlikeShare * strongest).Take(Phases)];
    }

    private bool IsBalancedSet(int first)
    {
        double[] energies = _energies[first..(first + Phases)];
        return energies.Min() > AlikeShare * energies.Max() && _sumEnergies[first] < BalancedShare * energies.Min();
    }
}
