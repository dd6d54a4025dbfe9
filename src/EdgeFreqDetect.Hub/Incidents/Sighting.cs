namespace EdgeFreqDetect.Hub.Incidents;

/// <summary>When a node's frequency left its band, and how far off that time may be.</summary>
public sealed record Onset(double Time, double ErrorSeconds, double DeadbandHz);

/// <summary>One node's part in an incident, from when it first saw the cause until it last stopped seeing it.</summary>
public sealed record Sighting(string DeviceId, double Start)
{
    /// <summary>Null until the node has seen the end.</summary>
    public double? End { get; init; }

    /// <summary>The nadir or the peak.</summary>
    public double? WorstHz { get; init; }

    public double? SteepestHzPerSecond { get; init; }

    /// <summary>Null unless the node's clock and event are good enough to compare it with others.</summary>
    public Onset? Onset { get; init; }

    /// <summary>For an island: its frequency less that of the rest, when it was found.</summary>
    public double? OffsetHz { get; init; }

    /// <summary>This and more news from the same node, as one.</summary>
    public Sighting With(Sighting news, string cause)
    {
        // An end holds unless the other began after it.
        double? end = (End, news.End) switch
        {
            ({ } one, { } other) => Math.Max(one, other),
            ({ } one, null) when news.Start <= one => one,
            (null, { } other) when Start <= other => other,
            _ => null,
        };
        double?[] worst = [WorstHz, news.WorstHz];
        return this with
        {
            Start = Math.Min(Start, news.Start),
            End = end,
            WorstHz = cause == Names.Over ? worst.Max() : worst.Min(),
            SteepestHzPerSecond = Steepest([SteepestHzPerSecond, news.SteepestHzPerSecond]),
            Onset = ((Onset?[])[Onset, news.Onset]).MinBy(onset => onset?.Time),
        };
    }

    public static double? Steepest(IEnumerable<double?> rates) => rates.MaxBy(rate => Math.Abs(rate ?? 0));
}
