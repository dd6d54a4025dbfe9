namespace EdgeFreqDetect.Hub.Nodes;

/// <summary>What a node measured in one second.</summary>
/// <param name="At">Its start.</param>
/// <param name="Tenths">How many of its tenths have a value. At 0, nothing else here means anything.</param>
/// <param name="MeanHz">Of those tenths, as are the lowest and the highest.</param>
/// <param name="LowHz">The lowest.</param>
/// <param name="HighHz">The highest.</param>
/// <param name="SigmaHz">The largest of their sigmas.</param>
/// <param name="SwingHz">The amplitude of the swing that they may be part of.</param>
public readonly record struct TraceSecond(
    long At,
    int Tenths,
    double MeanHz,
    float LowHz,
    float HighHz,
    float SigmaHz,
    float SwingHz
);

/// <summary>A node's last three minutes of frequency, in tenths of a second. Its memory is fixed.</summary>
public sealed class Trace
{
    /// <summary>The longest span of the island test, and room for messages that are early or late.</summary>
    public const int Seconds = 192;

    private const int Tenths = SecondOfMeans.Tenths;

    private static readonly TraceSecond Nothing;

    private readonly TraceSecond[] _seconds = new TraceSecond[Seconds];
    private readonly float[] _tenths = new float[Seconds * Tenths];
    private (long First, long Last)? _fresh;

    public ref readonly TraceSecond this[long second] =>
        ref second >= 0 && _seconds[second % Seconds].At == second ? ref _seconds[second % Seconds] : ref Nothing;

    public static long TenthOf(double time) => (long)Math.Floor(time * Tenths);

    /// <summary>NaN if it was not measured.</summary>
    public double HzAt(long tenth) =>
        this[tenth / Tenths].Tenths > 0 && _tenths[tenth % _tenths.Length] is > 0 and var hz ? hz : double.NaN;

    /// <summary>False if that tenth has a value already, as when a message comes twice.</summary>
    public bool TryPut(long tenth, double hz, double sigmaHz, double swingHz = 0)
    {
        if (!double.IsNaN(HzAt(tenth)))
        {
            return false;
        }

        long at = tenth / Tenths;
        ref TraceSecond second = ref _seconds[at % Seconds];
        if (second.At != at)
        {
            second = new TraceSecond(at, Tenths: 0, MeanHz: 0, (float)hz, (float)hz, SigmaHz: 0, SwingHz: 0);
            Array.Clear(_tenths, (int)(at % Seconds) * Tenths, Tenths);
        }

        _tenths[tenth % _tenths.Length] = (float)hz;
        float lowHz = Math.Min(second.LowHz, (float)hz);
        float highHz = Math.Max(second.HighHz, (float)hz);
        second = new TraceSecond(
            at,
            second.Tenths + 1,
            second.MeanHz + ((hz - second.MeanHz) / (second.Tenths + 1)),
            lowHz,
            highHz,
            Math.Max(second.SigmaHz, (float)sigmaHz),
            Math.Max((highHz - lowHz) / 2, (float)swingHz)
        );
        _fresh = (Math.Min(_fresh?.First ?? at, at), Math.Max(_fresh?.Last ?? at, at));
        return true;
    }

    /// <summary>The seconds that have gained a value since this was last called, or null if none has.</summary>
    public (long First, long Last)? TakeFresh()
    {
        (long, long)? fresh = _fresh;
        _fresh = null;
        return fresh;
    }
}
