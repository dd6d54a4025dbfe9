namespace EdgeFreqDetect.Pages;

/// <summary>The mean and the extremes of some values. All three are NaN while there are none.</summary>
public readonly record struct Spread(double Weight, double Sum, double Min, double Max)
{
    public static Spread None { get; } = new(0, 0, double.NaN, double.NaN);

    public double Mean => Sum / Weight;

    /// <summary>NaN counts as no value.</summary>
    public static Spread Of(double value) => double.IsFinite(value) ? new(1, value, value, value) : None;

    public Spread With(Spread other) =>
        new(Weight + other.Weight, Sum + other.Sum, double.MinNumber(Min, other.Min), double.MaxNumber(Max, other.Max));
}
