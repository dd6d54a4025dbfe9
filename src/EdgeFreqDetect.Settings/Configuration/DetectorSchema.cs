using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Settings.Configuration;

/// <summary>Reads the <see cref="DetectorKeys"/> from a configuration.</summary>
public static class DetectorSchema
{
    public static Stated Read(
        ConfigSection detector,
        ConfigSection adc,
        IEnumerable<ChannelSettings> channels,
        double? nominalHz
    )
    {
        var stated = new Stated
        {
            NominalHz = detector.Measure(
                "nominal",
                Quantity.Hertz,
                DetectorKeys.MinNominalHz,
                DetectorKeys.MaxNominalHz
            ),

            // The detector sees volts at the ADC, so a rating says nothing without the scale.
            RatedRms = [.. channels.Select(channel => channel.Rated / channel.Scale ?? 0)],
        };
        nominalHz = stated.NominalHz ?? nominalHz;
        foreach (DetectorKey key in DetectorKeys.All)
        {
            stated = stated.With(key, ReadValue(key.ConfigSection == "adc" ? adc : detector, key, nominalHz));
        }

        // The jump test needs a ladder, which narrows what the longest window may be.
        if (stated.Values.GetValueOrDefault(DetectorKeys.Jump) > 0)
        {
            ReadValue(detector, DetectorKeys.LongestWindow with { Min = DetectorSettings.MinLadderCycles }, nominalHz);
        }

        return stated;
    }

    private static double? ReadValue(ConfigSection section, DetectorKey key, double? nominalHz)
    {
        double max = key.IsUpToHalfOfNominal ? (nominalHz ?? DetectorKeys.MaxNominalHz) / 2 : key.Max;
        return key switch
        {
            { Choices.Count: > 0 } => key.ValueOf(section.Choice(key.ConfigKey, [.. key.Choices])),
            { IsFlag: true } => section.Flag(key.ConfigKey) is { } isSet ? Convert.ToDouble(isSet) : null,
            { IsWhole: true } => section.Whole(key.ConfigKey, (int)key.Min, (int)max),
            { Unit: { } unit } => section.Measure(key.ConfigKey, unit, key.Min, max),
            _ => section.Number(key.ConfigKey, key.Min, max),
        };
    }
}
