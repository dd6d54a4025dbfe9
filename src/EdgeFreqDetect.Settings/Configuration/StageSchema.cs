using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Settings.Configuration;

/// <summary>The stages of a configuration: a preset, changed or added to by [[stage]] sections.</summary>
public static class StageSchema
{
    public static List<StageSettings> Read(ConfigSection root, double? nominalHz)
    {
        List<StageSettings> stages = root.Choice("stage_preset", "ieee1547") is null ? [] : [.. StageSettings.Ieee1547];
        if (stages.Count > 0 && nominalHz is not (null or 60))
        {
            throw root.Wrong("stage_preset", $"is for 60 Hz, but the nominal frequency is {nominalHz} Hz");
        }

        HashSet<string> named = [];
        foreach (ConfigSection section in root.Sections("stage"))
        {
            string name = section.Text("name") ?? $"stage{stages.Count + 1}";
            if (!Names.IsPlain(name) || !named.Add(name))
            {
                throw section.Wrong("name", $"must be unlike the others, and {Names.PlainNameRule}");
            }

            StageSettings? preset = stages.Find(stage => stage.Name == name);
            stages.RemoveAll(stage => stage == preset);
            stages.Add(ReadStage(section, name, preset, nominalHz));
        }

        return stages.Count <= StageSettings.MaxStages
            ? stages
            : throw root.Wrong("stage", $"makes {stages.Count} stages; the most is {StageSettings.MaxStages}");
    }

    private static StageSettings ReadStage(ConfigSection stage, string name, StageSettings? preset, double? nominalHz)
    {
        (StageKind, double?) Limit(string key, StageKind kind, Quantity unit)
        {
            double lowest = StageSettings.RangeOf(kind, nominalHz ?? DetectorKeys.MinNominalHz).Lowest;
            double highest = StageSettings.RangeOf(kind, nominalHz ?? DetectorKeys.MaxNominalHz).Highest;
            return (kind, stage.Measure(key, unit, lowest, highest));
        }

        (StageKind Kind, double? Limit)[] limits =
        [
            Limit("under", StageKind.Under, Quantity.Hertz),
            Limit("over", StageKind.Over, Quantity.Hertz),
            Limit("rocof", StageKind.Rocof, Quantity.HertzPerSecond),
        ];
        double? delaySeconds = stage.Measure("delay", Quantity.Seconds, 0, 86_400);
        int? pin = stage.Whole("pin", 0, ConfigSchema.MaxPin);

        // A misspelt limit is better named than reported as missing.
        stage.RefuseUnknownKeys();
        (StageKind kind, double limit) = limits.Where(given => given.Limit is not null).ToArray() switch
        {
            [var only] => (only.Kind, only.Limit.GetValueOrDefault()),
            [] when preset is not null => (preset.Kind, preset.Limit),
            _ => throw stage.Wrong("under", "or over or rocof must be given, and only one of them"),
        };
        return new StageSettings(name, kind, limit, delaySeconds ?? preset?.DelaySeconds ?? 0, pin);
    }
}
