namespace EdgeFreqDetect.Results;

/// <summary>What its owner says of where a node stands. Each part is optional.</summary>
public sealed record Site
{
    public const string TextRule = "at most 100 characters, on one line";

    public string? Name { get; init; }

    /// <summary>The synchronous area. A hub compares only the nodes of one area with each other.</summary>
    public string? Area { get; init; }

    /// <summary>In degrees north. A site has both this and a longitude, or neither.</summary>
    public double? Latitude { get; init; }

    public double? Longitude { get; init; }

    /// <summary>Whether a name or an area follows <see cref="TextRule"/>.</summary>
    public static bool IsFitText(string text) => text.Length is > 0 and <= 100 && !text.Any(char.IsControl);
}
