namespace EdgeFreqDetect.Hub.Tests;

internal static class Shapes
{
    /// <summary>1 from one time until another, and otherwise 0.</summary>
    public static double During(this double seconds, double from, double until = double.PositiveInfinity) =>
        seconds >= from && seconds < until ? 1 : 0;

    /// <summary>Rises from 0 to 1 in so many seconds.</summary>
    public static double Ramp(this double seconds, double from, double length) =>
        Math.Clamp((seconds - from) / length, 0, 1);

    /// <summary>1 for the nodes with these letters, and otherwise 0.</summary>
    public static double Among(this char node, string letters) => letters.Contains(node) ? 1 : 0;
}
