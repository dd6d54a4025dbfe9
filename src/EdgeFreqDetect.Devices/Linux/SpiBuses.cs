using System.ComponentModel;

namespace EdgeFreqDetect.Devices.Linux;

/// <summary>Linux's SPI devices.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SpiBuses
{
    /// <summary>Checks that this user can open a device.</summary>
    /// <exception cref="IOException">It cannot be opened. The message says what to do.</exception>
    public static void Check(int bus, int chipSelect)
    {
        const string WhenMissing = "enable SPI with raspi-config, or dtparam=spi=on in config.txt, and reboot";
        DeviceFile.Open($"/dev/spidev{bus}.{chipSelect}", group: "spi", WhenMissing).Dispose();
    }
}
