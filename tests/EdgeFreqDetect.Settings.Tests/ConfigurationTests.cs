using System.Text;
using System.Text.RegularExpressions;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Settings.Configuration;
using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Settings.Tests;

public sealed partial class ConfigurationTests : IDisposable
{
    private static readonly string Example = File.ReadAllText(
        Path.Combine(Prerequisite.RepositoryRoot, "hardware", "edgefreq.toml")
    );

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_shipped_file_reads_with_every_commented_key_turned_on()
    {
        NodeSettings settings = Load(CommentedKey().Replace(Example.Replace("#stage_preset", "# "), ""));

        Assert.Equal(
            (50, 0.05, 8_192_000, 0.1),
            (
                settings.Detector.NominalHz,
                settings.Detector.DeadbandHz,
                settings.Adc.ClockHz.Value,
                settings.Outputs.MinPulseSeconds
            )
        );
        Assert.Equal([new("L1", 0, false, 360, 230), new("Feeder 1", 1, true, 100)], settings.Channels);
        Assert.Equal(
            [new("shed-1", StageKind.Under, 49, 0.2, 23), new("islanding", StageKind.Rocof, 1, 0.5)],
            settings.Stages
        );
        Assert.Equal(
            ("mqtts://broker.example:8883", _folder.PathOf("mqtt-password")),
            (settings.Mqtt.Address.ToString(), settings.Mqtt.PasswordFile)
        );
        Assert.Equal(
            (50e-6, 0.001),
            (settings.Simulator.Faults.JitterSeconds, settings.Simulator.Faults.LostFrameShare)
        );
    }

    [Theory]
    [InlineData("20 mHz", 0.02)]
    [InlineData("20mHz", 0.02)]
    [InlineData(" 0.02 Hz ", 0.02)]
    [InlineData("2e-2 Hz", 0.02)]
    public void Units_are_converted(string text, double hertz) =>
        Assert.Equal(hertz, Load($"[detector]\ndeadband = '{text}'").Detector.DeadbandHz);

    [Fact]
    public void A_file_saved_on_Windows_reads_the_same()
    {
        string path = _folder.Write(
            "node.toml",
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Example.ReplaceLineEndings("\r\n"))]
        );

        Assert.Equal(Load(Example).Channels, ConfigFile.Load(path).Channels);
    }

    [Fact]
    public void A_preset_stage_can_be_changed_by_its_name()
    {
        NodeSettings settings = Load(
            "stage_preset = 'ieee1547'\n[[stage]]\nname = 'UF2'\npin = 5\n[[stage]]\nname = 'OF1'\ndelay = '3 min'"
        );

        Assert.Equal(4, settings.Stages.Count);
        Assert.Contains(new("UF2", StageKind.Under, 56.5, 0.16, 5), settings.Stages);
        Assert.Contains(new("OF1", StageKind.Over, 61.2, 180), settings.Stages);
    }

    [Theory]
    [InlineData("nominal = '50 Hz'", "nominal is not a known key")]
    [InlineData("[detector]\ndedband = '20 mHz'", "detector.dedband is not a known key")]
    [InlineData("[gpoi]\nunder_pin = 4", "gpoi is not a known key")]
    [InlineData("[detector]\nnominal = 50", "detector.nominal must be a value with its unit")]
    [InlineData("[detector]\nnominal = '50 V'", "detector.nominal")]
    [InlineData("[detector]\nnominal = 50 Hz", "line 2 (nominal)")]
    [InlineData("[detector]\ndeadband = '0,005 Hz'", "detector.deadband")]
    [InlineData("[detector]\ndeadband = '20 MHz'", "detector.deadband")]
    [InlineData("[detector]\ndeadband = 'NaN Hz'", "detector.deadband")]
    [InlineData("[detector]\nalpha = nan", "detector.alpha")]
    [InlineData("[detector]\nwindow = 4\nwindow = 5", "line 3")]
    [InlineData("detector = 4", "detector must be a section")]
    [InlineData("", "the file is empty")]
    [InlineData("version = 2", "version is 2")]
    [InlineData("device_id = 'a/#'", "device_id")]
    [InlineData("[channel]\ninput = 1", "[[channel]]")]
    [InlineData("[[channel]]\ninput = 8", "channel[1].input")]
    [InlineData("[[channel]]\n[[channel]]\ninput = 0", "channel[2].input")]
    [InlineData("[[channel]]\nkind = 'current'\nscale = '230 V'", "channel[1].scale")]
    [InlineData("[gpio]\nunder_pin = 4\nheartbeat_pin = 4", "gpio.under_pin is GPIO 4, which gpio.heartbeat_pin")]
    [InlineData("[gpio]\nunder_pin = 25", "adc.data_ready_pin")]
    [InlineData("[gpio]\nover_pin = 10", "SPI bus 0")]
    [InlineData("[[stage]]\nunder = '61 Hz'", "stage[1].under")]
    [InlineData("[[stage]]\nbelow = '59 Hz'", "stage[1].below")]
    [InlineData("[[stage]]\nunder = '59 Hz'\nover = '61 Hz'", "only one")]
    [InlineData("[[stage]]\nname = '=1+1'\nunder = '59 Hz'", "stage[1].name")]
    [InlineData("stage_preset = 'ieee1547'\n[detector]\nnominal = '50 Hz'", "stage_preset is for 60 Hz")]
    [InlineData(
        "stage_preset = 'ieee1547'\n[[stage]]\nover = '63 Hz'\n[[stage]]\nover = '64 Hz'\n[[stage]]\nover = '65 Hz'",
        "7 stages"
    )]
    [InlineData("[mqtt]\npassword = 'hunter2'", "mqtt.password is not kept")]
    [InlineData("[mqtt]\npassword = hunter2", "line 2")]
    [InlineData("[mqtt]\nurl = 'mqtt://node:hunter2@127.0.0.1'", "mqtt.url")]
    public void A_wrong_or_unknown_key_is_refused_by_name(string text, string message)
    {
        Outcome load = Outcome.Of(terminal =>
        {
            NodeSettings file = Load(text);
            PinPlan.Check(file with { Adc = file.Adc with { Source = AdcSettings.Ads131M08 } });
            new Resolver { File = file.Stated }.Resolve(new Stated(), terminal);
        });

        load.AssertRefused(1, message);
        Assert.DoesNotContain("hunter2", load.Error);
    }

    [GeneratedRegex(@"^#(?=[a-z\[])", RegexOptions.Multiline)]
    private static partial Regex CommentedKey();

    private NodeSettings Load(string text) => ConfigFile.Load(_folder.Write("node.toml", text));
}
