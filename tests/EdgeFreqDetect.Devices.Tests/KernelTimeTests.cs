using EdgeFreqDetect.Devices.Linux;

namespace EdgeFreqDetect.Devices.Tests;

public class KernelTimeTests
{
    // What each daemon's source hands to adjtimex. 0x2001 is STA_NANO and STA_PLL, and 0x6 the two of a pulse.
    [Theory]
    [InlineData("timesyncd, just polled", 0, 0, 0x2001, 0.010)]
    [InlineData("timesyncd, 2048 s later", 1_024_000, 0, 0x2001, 1.034)]
    [InlineData("ntpd", 40_000, 1200, 0x2001, 0.0012)]
    [InlineData("ntpd with a pulse", 1500, 0, 0x2007, 1e-6)]
    [InlineData("chrony with a pulse", 4000, 0, 0x40, 1e-6)]
    [InlineData("nothing", 16_000_000, 16_000_000, 0x40, double.NaN)]
    public void No_clock_is_called_perfect(string keeper, long max, long estimate, long status, double seconds) =>
        Assert.Equal(
            (keeper, seconds),
            (keeper, Math.Round(KernelTime.ErrorSeconds(max, estimate, status) ?? double.NaN, 9))
        );
}
