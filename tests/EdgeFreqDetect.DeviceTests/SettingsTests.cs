using System;
using EdgeFreqDetect.Firmware;
using nanoFramework.TestFramework;

namespace EdgeFreqDetect.DeviceTests;

/// <summary>The settings file, as the runtime's own strings and number parser take it.</summary>
[TestClass]
public class SettingsTests
{
    [DataRow("", "\n")]
    [DataRow("\uFEFF", "\r\n")]
    [DataRow("", "\n\n \t\n# Umspannwerk Süd\n")]
    public static void The_shipped_file_loads_however_it_is_saved(string start, string lineEnd)
    {
        string text = start;
        foreach (string line in ShippedSettings.Text.Split('\n'))
        {
            text += line + lineEnd;
        }

        var settings = new FirmwareSettings(text + "under_pin = 15");

        Assert.AreEqual(48, settings.Detector.SamplesPerCycle);
        Assert.AreEqual(15, settings.UnderPin);
        Assert.IsTrue(settings.Detector.Alpha is > 0.999e-6 and < 1.001e-6);
        Assert.IsTrue(settings.Detector.DeadbandHz is > 0.0499 and < 0.0501);
        Assert.AreEqual(0, settings.Warnings.Length);
    }

    [DataRow("chanels = 1")]
    [DataRow("jump_hz = 0.05 Hz")]
    [DataRow("channels = 1")]
    public static void A_wrong_line_in_the_shipped_file_is_refused(string line) =>
        Assert.ThrowsException(typeof(ArgumentException), () => _ = new FirmwareSettings(ShippedSettings.Text + line));
}
