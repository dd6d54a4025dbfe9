using System.Collections.Immutable;
using EdgeFreqDetect.Results.Alarms;

namespace EdgeFreqDetect.Settings.Detection;

/// <summary>What the options, a file or a recording say of detection. What they leave out is null, or is not listed.</summary>
public sealed record Stated
{
    /// <summary>Refuses a file whose limits do not fit the nominal frequency that was settled on.</summary>
    public Action<double>? CheckAt { get; init; }

    public double? NominalHz { get; init; }

    public double[]? RatedRms { get; init; }

    public IReadOnlyList<StageSettings>? Stages { get; init; }

    /// <summary>In the settings' own units.</summary>
    public ImmutableDictionary<DetectorKey, double> Values { get; init; } =
        ImmutableDictionary<DetectorKey, double>.Empty;

    /// <summary>This with a value as the user wrote it, if there is one.</summary>
    public Stated With(DetectorKey key, double? written) =>
        written is { } value ? this with { Values = Values.SetItem(key, value / key.WrittenPerUnit) } : this;

    /// <summary>This, and from another whatever this leaves out.</summary>
    public Stated Over(Stated other) =>
        new()
        {
            NominalHz = NominalHz ?? other.NominalHz,
            RatedRms = RatedRms ?? other.RatedRms,
            Stages = Stages ?? other.Stages,
            Values = other.Values.SetItems(Values),
        };
}
