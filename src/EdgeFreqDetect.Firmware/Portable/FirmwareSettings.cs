using System;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Firmware;

/// <summary>The settings file. A wrong or unknown key is an <see cref="ArgumentException"/> that names it.</summary>
internal sealed class FirmwareSettings
{
    public const string FileName = "edgefreq.conf";
    public const int NoPin = -1;

    private const int Version = 1;
    private const int MaxPin = 48;
    private const double RmsOfFullScaleSine = 0.70710678;

    // With fewer, the 11th and 13th harmonics, which are strong on a grid, would be aliases of the fundamental.
    private const int FewestSamplesPerCycle = 16;

    private long _claimedPins;

    public FirmwareSettings(string text)
    {
        var file = new SettingsText(text);
        file.Whole("version", Version, 1, Version);
        DeviceId = file.Text("device_id", "");
        CheckPlain(DeviceId);

        int nominalHz = file.Whole("nominal_hz", 50, 10, 400);
        AdcRateHz = file.Whole("adc_rate_hz", 48_000, 8000, 96_000);
        bool isCompact = IsCompact(file.Text("detector", "compact"));
        double ratedRms = file.Number("rated_percent", 0, 0, 100) / 100 * RmsOfFullScaleSine;
        Detector = new DetectorSettings
        {
            Arithmetic = Arithmetic.FixedPoint,
            NominalHz = nominalHz,
            Channels = file.Whole("channels", 1, 1, 2),
            SamplesPerCycle = file.Whole(
                "samples_per_cycle",
                nominalHz == 60 ? 40 : 48,
                DetectorSettings.MinSamplesPerCycle,
                200
            ),
            DeadbandHz = file.Number("deadband_hz", 0.05, 0, nominalHz / 2.0),
            Alpha = file.Number("alpha", 1e-6, DetectorSettings.MinAlpha, 0.5),
            WindowCycles = file.Whole("window", 4, DetectorSettings.MinWindowCycles, 16),
            LongestWindowCycles = file.Whole(
                "longest_window",
                isCompact ? 0 : 64,
                0,
                DetectorSettings.MaxLongestWindowCycles
            ),
            JumpHz = file.Number("jump_hz", 0, 0, nominalHz / 2.0),
            ClockCorrectionPpm = file.Number(
                "clock_correction_ppm",
                0,
                -DetectorSettings.MaxClockCorrectionPpm,
                DetectorSettings.MaxClockCorrectionPpm
            ),
            UndervoltageShare =
                file.Number("undervoltage_percent", 40, 0, 100 * DetectorSettings.MaxUndervoltageShare) / 100,
            RatedRms = new[] { ratedRms, ratedRms },

            // Older files have this key. It takes effect only on three phases, which a board does not have.
            MaxRocofHzPerSecond = file.Number("max_rocof_hz_s", 10, 0, 1_000_000),
        };
        if (isCompact)
        {
            WarnOfWhatCompactLacks(Detector);
            Detector = new DetectorSettings(Detector)
            {
                Kind = DetectorKind.Compact,
                WindowCycles = CompactDetector.WindowCycles,
                LongestWindowCycles = 0,
                JumpHz = 0,
            };
        }

        if (!CanTake(Detector.SamplesPerCycle))
        {
            throw new ArgumentException(
                "samples_per_cycle must be a multiple of 4 that, times nominal_hz, divides adc_rate_hz"
            );
        }

        FirstWord = file.Whole("first_input", 0, 0, 2 - Detector.Channels);
        MasterClockPin = Pin(file, "i2s_mclk_pin", 4);
        BitClockPin = Pin(file, "i2s_bclk_pin", 5);
        WordSelectPin = Pin(file, "i2s_ws_pin", 6);
        DataPin = Pin(file, "i2s_data_pin", 7);
        UnderPin = Pin(file, "under_pin", NoPin);
        OverPin = Pin(file, "over_pin", NoPin);
        HeartbeatPin = Pin(file, "heartbeat_pin", NoPin);
        WatchdogPin = Pin(file, "watchdog_pin", NoPin);
        IsActiveLow = file.Flag("active_low");
        MinPulseMilliseconds = file.Whole("min_pulse_ms", 100, 0, 60_000);

        WifiName = file.Text("wifi_ssid", "");
        WifiPassword = file.Text("wifi_password", "");
        NtpServer = file.Text("ntp_server", "");
        BrokerHost = file.Text("mqtt_host", "");
        CaFile = file.Text("mqtt_ca_file", "");
        BrokerPort = file.Whole("mqtt_port", CaFile.Length > 0 ? 8883 : 1883, 1, 65_535);
        BrokerUsername = file.Text("mqtt_username", "");
        BrokerPassword = file.Text("mqtt_password", "");
        ReadingIntervalSeconds = file.Whole("reading_interval_s", 1, 1, 3600);
        file.RefuseUnknownKeys();
        if (BrokerHost.Length > 0 && (DeviceId.Length == 0 || WifiName.Length == 0))
        {
            throw new ArgumentException("mqtt_host needs device_id and wifi_ssid");
        }

        WarnIf(
            BrokerHost.Length > 0 && CaFile.Length > 0 && WatchdogPin == NoPin,
            "with TLS and no watchdog_pin, a broker that falls silent in mid-handshake stops detection until a restart"
        );
    }

    /// <summary>What the file asks for but will not get, a line each. Empty if nothing.</summary>
    public string Warnings { get; private set; } = "";

    public string DeviceId { get; }

    public DetectorSettings Detector { get; private set; }

    public int AdcRateHz { get; }

    /// <summary>
    /// One ADC frame in this many is used. The front end's filter makes that safe, and it costs nothing.
    /// </summary>
    public int Decimation => AdcRateHz / ((int)Detector.NominalHz * Detector.SamplesPerCycle);

    /// <summary>Which word of a stereo frame is the first channel.</summary>
    public int FirstWord { get; }

    public int MasterClockPin { get; }

    public int BitClockPin { get; }

    public int WordSelectPin { get; }

    public int DataPin { get; }

    public int UnderPin { get; }

    public int OverPin { get; }

    public int HeartbeatPin { get; }

    public int WatchdogPin { get; }

    public bool IsActiveLow { get; }

    public int MinPulseMilliseconds { get; }

    public string WifiName { get; }

    public string WifiPassword { get; }

    /// <summary>Empty for the public pool.</summary>
    public string NtpServer { get; }

    /// <summary>Empty for no network.</summary>
    public string BrokerHost { get; }

    public int BrokerPort { get; }

    /// <summary>Empty for no TLS.</summary>
    public string CaFile { get; }

    public string BrokerUsername { get; }

    public string BrokerPassword { get; }

    public int ReadingIntervalSeconds { get; private set; }

    /// <summary>Whether it does less than the file asks for, since the board is slow.</summary>
    public bool IsLowered { get; private set; }

    /// <summary>Takes about a third fewer samples a cycle. False if it takes the fewest already.</summary>
    public bool TryTakeFewerSamples()
    {
        int twoThirds = 2 * Detector.SamplesPerCycle / 3;
        int fewer = twoThirds > FewestSamplesPerCycle ? twoThirds : FewestSamplesPerCycle;
        while (fewer >= FewestSamplesPerCycle && !CanTake(fewer))
        {
            fewer--;
        }

        if (fewer < FewestSamplesPerCycle || fewer >= Detector.SamplesPerCycle)
        {
            return false;
        }

        Detector = new DetectorSettings(Detector) { SamplesPerCycle = fewer };
        return IsLowered = true;
    }

    public void PublishAtMostEvery(int seconds)
    {
        if (ReadingIntervalSeconds < seconds)
        {
            ReadingIntervalSeconds = seconds;
            IsLowered = true;
        }
    }

    private static bool IsCompact(string kind) =>
        kind == "compact" || kind == "full"
            ? kind == "compact"
            : throw new ArgumentException("detector must be compact or full, not '" + kind + "'");

    private static void CheckPlain(string name)
    {
        for (int i = 0; i < name.Length; i++)
        {
            if (name[i] is not (>= 'a' and <= 'z' or >= 'A' and <= 'Z' or >= '0' and <= '9' or '-' or '_' or '.'))
            {
                throw new ArgumentException("device_id may have only letters, digits, '-', '_' and '.'");
            }
        }
    }

    private bool CanTake(int samplesPerCycle) =>
        samplesPerCycle % 4 == 0 && AdcRateHz % ((int)Detector.NominalHz * samplesPerCycle) == 0;

    private void WarnOfWhatCompactLacks(DetectorSettings asked)
    {
        const string NeedsFull = " is not used, since it needs detector = full";
        WarnIf(asked.WindowCycles != CompactDetector.WindowCycles, "window" + NeedsFull);
        WarnIf(asked.LongestWindowCycles >= DetectorSettings.MinLadderCycles, "longest_window" + NeedsFull);
        WarnIf(asked.JumpHz > 0, "jump_hz" + NeedsFull);
    }

    private void WarnIf(bool holds, string warning) =>
        Warnings += holds ? (Warnings.Length > 0 ? "\n" : "") + warning : "";

    private int Pin(SettingsText file, string key, int fallback)
    {
        int pin = file.Whole(key, fallback, 0, MaxPin);
        long bit = pin == NoPin ? 0 : 1L << pin;
        _claimedPins =
            (_claimedPins & bit) == 0
                ? _claimedPins | bit
                : throw new ArgumentException(key + " is a pin that is already in use");
        return pin;
    }
}
