using System.Globalization;

namespace EdgeFreqDetect.Settings.Configuration;

/// <summary>The short configuration that a new node starts from.</summary>
public static class FirstConfig
{
    /// <summary>Only what differs from the defaults, and the few keys that most owners go on to change.</summary>
    public static string TextOf(NodeSettings node)
    {
        string?[][] parts =
        [
            [
                "# Every key is explained in edgefreq.toml, in /usr/share/edgefreq or the source's hardware folder.",
                "version = 1",
                Text("device_id", node.DeviceId),
                Text("data_dir", node.DataDirectory),
            ],
            [
                "[detector]",
                Text("nominal", Hertz(node.Detector.NominalHz)),
                "# Half the width of the normal band.",
                Text("deadband", Hertz(node.Detector.DeadbandHz)),
            ],
            SourceOf(node.Adc),
            .. node.Channels.Select(ChannelOf),
            Section(
                "sampled_values",
                Text("interface", node.SampledValues.Interface),
                Text("stream", node.SampledValues.Choice.Stream),
                node.SampledValues.Choice.AcceptsTest ? "accept_test = true" : null
            ),
            Section("simulator", Text("chip", node.Adc.IsSimulated ? node.Simulator.Chip : null)),
            Section("gpio", Whole("under_pin", node.Outputs.UnderPin), Whole("over_pin", node.Outputs.OverPin)),
            Section("http", Text("listen", node.Http.Address?.ToString())),
            Section("mqtt", Text("url", node.Mqtt.Address?.ToString())),
        ];
        return string.Join(
            '\n',
            parts.Where(part => part.Length > 0).Select(part => string.Join('\n', part.OfType<string>()) + '\n')
        );
    }

    private static string?[] SourceOf(AdcSettings adc) =>
        Section(
            "adc",
            Text("source", adc.Source),
            Text("card", adc.Source == AdcSettings.SoundCard ? adc.Card : null),
            Whole("chip_select", adc.IsOnSpi ? adc.ChipSelect : null),
            Text("clock_correction", adc.IsOnSpi ? "auto" : null)
        );

    private static string?[] ChannelOf(ChannelSettings channel) =>
        [
            "[[channel]]",
            Text("name", channel.Name),
            Whole("input", channel.Input),
            "# For levels in mains volts: what a meter reads, over the level that `edgefreq doctor` shows.",
            "#scale = \"360 V\"",
        ];

    private static string?[] Section(string name, params string?[] keys) =>
        keys.Any(key => key is not null) ? [$"[{name}]", .. keys] : [];

    private static string Hertz(double hz) => string.Create(CultureInfo.InvariantCulture, $"{hz} Hz");

    private static string? Whole(string key, int? value) => value is null ? null : $"{key} = {value}";

    private static string? Text(string key, string? value) =>
        value is null ? null : $"{key} = \"{string.Concat(value.Select(Escaped))}\"";

    private static string Escaped(char character) =>
        character is '"' or '\\' || char.IsControl(character) ? $"\\u{(int)character:X4}" : $"{character}";
}
