using System.Globalization;

namespace EdgeFreqDetect.Results.Formats;

/// <summary>How many digits each quantity gets, the same in every machine-readable format.</summary>
public static class Precision
{
    public const string UtcFormat = "yyyy-MM-dd'T'HH:mm:ss.ffffff'Z'";

    public const int HzDecimals = 6;
    public const int SigmaDecimals = 9;

    public static double Seconds(double value) => Math.Round(value, 6);

    public static double Hz(double value) => Math.Round(value, HzDecimals);

    public static double SigmaHz(double value) => Math.Round(value, SigmaDecimals);

    /// <summary>Two significant digits.</summary>
    public static double Probability(double value)
    {
        Span<char> text = stackalloc char[16];
        return value.TryFormat(text, out int length, "e1", CultureInfo.InvariantCulture)
            ? double.Parse(text[..length], CultureInfo.InvariantCulture)
            : value;
    }

    /// <summary>For people: with its sign, unless it rounds to 0.</summary>
    public static string WithSign(double value, int decimals)
    {
        double rounded = Math.Round(value, decimals) + 0.0;
        return (rounded > 0 ? "+" : "") + rounded.ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }

    // Adding 0 turns −0 into 0.
    public static double HzPerSecond(double value) => Math.Round(value, 4) + 0.0;
}
