namespace EdgeFreqDetect.Results;

/// <summary>The ten 0.1 s means of one second of UTC. Both figures are NaN for a tenth that was not measured.</summary>
/// <param name="UnixSecond">When the first tenth starts.</param>
/// <param name="FrequencyHz">The mean of the readings whose windows are centred in each tenth.</param>
/// <param name="SigmaHz">Their mean sigma. Their windows overlap, so this is only a bound on the sigma of their mean.</param>
public sealed record SecondOfMeans(long UnixSecond, double[] FrequencyHz, double[] SigmaHz)
{
    public const int Tenths = 10;
}
