namespace EdgeFreqDetect.Signals.Simulation;

internal static class GaussianNoise
{
    /// <summary>A standard normal value, by the Box–Muller transform.</summary>
    public static double NextGaussian(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
}
