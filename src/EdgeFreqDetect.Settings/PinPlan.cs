using EdgeFreqDetect.Results.Alarms;

namespace EdgeFreqDetect.Settings;

public static class PinPlan
{
    // CE1, CE0, MISO, MOSI and SCLK of a Raspberry Pi's first SPI bus.
    private static readonly int[] Spi0Pins = [7, 8, 9, 10, 11];

    /// <summary>Refuses a pin with two jobs. Alarms may share one among themselves.</summary>
    public static void Check(NodeSettings settings)
    {
        var jobs = new Dictionary<int, string>();
        if (settings.Adc.IsOnSpi && settings.Adc.SpiBus == 0)
        {
            Array.ForEach(Spi0Pins, pin => jobs[pin] = "SPI bus 0");
        }

        OutputSettings outputs = settings.Outputs;
        Claim(
            "adc.data_ready_pin",
            settings.Adc.Source == AdcSettings.Ads131M08 ? settings.Adc.DataReadyPin : null,
            isExclusive: true
        );
        Claim("gpio.heartbeat_pin", outputs.HeartbeatPin, isExclusive: true);
        Claim("gpio.under_pin", outputs.UnderPin, isExclusive: false);
        Claim("gpio.over_pin", outputs.OverPin, isExclusive: false);
        settings
            .Stages.ToList()
            .ForEach(stage => Claim($"the pin of stage {stage.Name}", stage.Pin, isExclusive: false));

        void Claim(string key, int? pin, bool isExclusive)
        {
            if (pin is { } number && (isExclusive ? !jobs.TryAdd(number, key) : jobs.ContainsKey(number)))
            {
                throw new InputException($"{key} is GPIO {number}, which {jobs[number]} already uses");
            }
        }
    }
}
