using System;
using System.Text.RegularExpressions;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Firmware.Tests;

public partial class SettingsTests
{
    [Fact]
    public void The_shipped_file_loads_with_every_key_in_use()
    {
        string text = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, FirmwareSettings.FileName));

        var full = new FirmwareSettings("\uFEFF" + CommentedKey().Replace(text, "").ReplaceLineEndings("\r\n"));

        Assert.Equal(
            (20, FirmwareSettings.NoPin),
            (new FirmwareSettings(text).Decimation, new FirmwareSettings(text).UnderPin)
        );
        Assert.Equal(("change me", 15, 8883), (full.WifiPassword, full.UnderPin, full.BrokerPort));
    }

    [Fact]
    public void A_file_from_the_first_release_opens_and_what_compact_lacks_is_named()
    {
        string text = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "version1.conf"));

        var settings = new FirmwareSettings(text);

        Assert.Equal(DetectorKind.Compact, settings.Detector.Kind);
        Assert.Equal("longest_window is not used, since it needs detector = full", settings.Warnings);
        Assert.Equal(64, new FirmwareSettings(text + "\ndetector = full").Detector.LongestWindowCycles);
    }

    [Theory]
    [InlineData("window = 8", "^window ")]
    [InlineData("jump_hz = 0.02", "^jump_hz ")]
    [InlineData("device_id = a\nwifi_ssid = a\nmqtt_host = b\nmqtt_ca_file = c", "watchdog_pin")]
    [InlineData("window = 4", "^$")]
    [InlineData("detector = full\nwindow = 8\njump_hz = 0.02", "^$")]
    public void A_key_that_cannot_be_honoured_is_named(string text, string warning) =>
        Assert.Matches(warning, new FirmwareSettings(text).Warnings);

    [Fact]
    public void A_rating_is_a_peak_as_a_share_of_full_scale()
    {
        var settings = new FirmwareSettings("rated_percent = 80\nundervoltage_percent = 60\nmax_rocof_hz_s = 4");

        Assert.Equal(0.8 / Math.Sqrt(2), settings.Detector.RatedRms[0], 1e-6);
        Assert.Equal((0.6, 4), (settings.Detector.UndervoltageShare, settings.Detector.MaxRocofHzPerSecond));
    }

    [Theory]
    [InlineData("version = 2", "version")]
    [InlineData("deadband_hz = 0,05", "deadband_hz")]
    [InlineData("alpha = NaN", "alpha")]
    [InlineData("channels = 3", "channels")]
    [InlineData("window = 2.5", "window")]
    [InlineData("nominal_hz = 60\nsamples_per_cycle = 48", "divides")]
    [InlineData("under_pin = 4", "under_pin")]
    [InlineData("device_id = a/#", "device_id")]
    [InlineData("mqtt_host = b", "device_id")]
    [InlineData("chanels = 1", "chanels")]
    [InlineData("window = 4\nwindow = 4", "twice")]
    [InlineData(" \n", "empty")]
    [InlineData("window = \"1\"", "not '1'")]
    [InlineData("detector = small", "compact or full")]
    [InlineData("hello", "key = value")]
    public void A_wrong_setting_is_named(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => new FirmwareSettings(text)).Message);

    [GeneratedRegex("^#(?=[a-z])", RegexOptions.Multiline)]
    private static partial Regex CommentedKey();
}
