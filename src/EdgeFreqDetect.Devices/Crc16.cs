namespace EdgeFreqDetect.Devices;

/// <summary>CRC-16/CCITT-FALSE: polynomial 0x1021, seed 0xFFFF, most significant bit first.</summary>
internal static class Crc16
{
    private static readonly ushort[] Table = [.. Enumerable.Range(0, 256).Select(Divide)];

    public static ushort Of(ReadOnlySpan<byte> bytes)
    {
        ushort crc = 0xFFFF;
        foreach (byte value in bytes)
        {
            crc = (ushort)((crc << 8) ^ Table[(crc >> 8) ^ value]);
        }

        return crc;
    }

    private static ushort Divide(int topByte)
    {
        int remainder = topByte << 8;
        for (int bit = 0; bit < 8; bit++)
        {
            remainder = (remainder << 1) ^ ((remainder & 0x8000) == 0 ? 0 : 0x1021);
        }

        return (ushort)remainder;
    }
}
