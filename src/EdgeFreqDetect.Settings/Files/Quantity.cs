using System.Globalization;
using UnitsNet;

namespace EdgeFreqDetect.Settings.Files;

/// <summary>A kind of value that is written with its unit, and the unit that it is read in.</summary>
public sealed class Quantity(string unit, Func<string, double?> parse)
{
    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;

    public static Quantity Hertz { get; } =
        new("Hz", text => Frequency.TryParse(text, Culture, out Frequency value) ? value.Hertz : null);

    public static Quantity Seconds { get; } =
        new("s", text =>
            Duration.TryParse(text.Replace("us", "µs", StringComparison.Ordinal), Culture, out Duration value)
                ? value.Seconds
                : null
        );

    public static Quantity Volts { get; } =
        new("V", text => ElectricPotential.TryParse(text, Culture, out ElectricPotential value) ? value.Volts : null);

    public static Quantity Amperes { get; } =
        new("A", text => ElectricCurrent.TryParse(text, Culture, out ElectricCurrent value) ? value.Amperes : null);

    public static Quantity Ppm { get; } =
        new("ppm", text => Ratio.TryParse(text, Culture, out Ratio value) ? value.PartsPerMillion : null);

    public static Quantity Percent { get; } =
        new("%", text => Ratio.TryParse(text, Culture, out Ratio value) ? value.Percent : null);

    public static Quantity Degrees { get; } =
        new("deg", text => Angle.TryParse(text, Culture, out Angle value) ? value.Degrees : null);

    public static Quantity Decibels { get; } =
        new("dB", text => Level.TryParse(text, Culture, out Level value) ? value.Decibels : null);

    // UnitsNet has no such quantity.
    public static Quantity HertzPerSecond { get; } =
        new("Hz/s", text => text.EndsWith("/s", StringComparison.Ordinal) ? Hertz.Parse(text[..^2]) : null);

    public string Unit => unit;

    /// <summary>Null unless the text is a number and a unit of this kind.</summary>
    public double? Parse(string text)
    {
        // UnitsNet would take the comma in "0,05 Hz" for a thousands separator, and read 5 Hz.
        double? value = text.Contains(',') ? null : ParseFinite(text.Trim());

        // Converting units leaves a rounding error in the last digits.
        return value is { } number && double.IsFinite(number)
            ? double.Parse(number.ToString("G14", Culture), Culture)
            : null;
    }

    private double? ParseFinite(string text)
    {
        try
        {
            return parse(text);
        }
        catch (ArgumentException)
        {
            // UnitsNet's TryParse throws for NaN and infinity.
            return null;
        }
    }
}
