using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Settings.Detection;

/// <summary>
/// One detector setting, with its names on the command line, in the configuration and in a capture's header.
/// Its value is a number: a flag is 0 or 1, and a choice is its place in the list.
/// </summary>
public sealed record DetectorKey
{
    public required string Option { get; init; }

    public required string Help { get; init; }

    /// <summary>What stands for a number in the help, such as HZ.</summary>
    public string Placeholder { get; init; } = "";

    /// <summary>What a wrong option is told that it must be.</summary>
    public string Rule { get; init; } = "";

    public string ConfigSection { get; init; } = "detector";

    /// <summary>As in a capture's header: the option's name, with underscores.</summary>
    public string Name => Option[2..].Replace('-', '_');

    public string ConfigKey
    {
        get => field ?? Name;
        init;
    }

    public bool AffectsReplay { get; init; } = true;

    /// <summary>What the configuration writes it with. Null for a bare number.</summary>
    public Quantity? Unit { get; init; }

    public double Min { get; init; }

    public double Max { get; init; } = double.MaxValue;

    /// <summary>Whether half the nominal frequency is the most that it can be.</summary>
    public bool IsUpToHalfOfNominal { get; init; }

    public bool IsWhole { get; init; }

    public bool IsFlag { get; init; }

    /// <summary>Empty unless it is a choice.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>What users write for a setting of 1: 100 for a percentage. A header holds the setting itself.</summary>
    public double WrittenPerUnit { get; init; } = 1;

    public required Func<DetectorSettings, double> Get { get; init; }

    public required Func<DetectorSettings, double, DetectorSettings> Set { get; init; }

    public bool Allows(double written) => written >= Min && written <= Max && (!IsWhole || double.IsInteger(written));

    /// <summary>Null for no name, or for one that is not among the choices.</summary>
    public double? ValueOf(string? choice) =>
        Choices.ToList().IndexOf(choice ?? "") is >= 0 and var index ? index : null;
}
