namespace EdgeFreqDetect.Tests.Support;

/// <summary>A configuration with stages, and a scenario that trips one.</summary>
internal static class NodeFiles
{
    public const string TwoStages = """
        [detector]
        nominal = '50 Hz'
        [gpio]
        under_pin = 17
        over_pin = 27
        [[stage]]
        name = 'UF1'
        under = '49.5 Hz'
        delay = '0.2 s'
        pin = 5
        [[stage]]
        name = 'OF1'
        over = '50.5 Hz'
        delay = '0.2 s'

        """;

    public const string DipThenOutage = """
        nominal = '50 Hz'
        duration = '600 s'
        snr = '60 dB'
        [[ramp]]
        at = '1 s'
        duration = '1 s'
        rate = '-0.8 Hz/s'
        [[sag]]
        at = '3 s'
        remaining = '0 %'
        """;
}
