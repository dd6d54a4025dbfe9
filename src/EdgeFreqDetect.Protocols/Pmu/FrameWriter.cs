using System.Buffers;
using System.Buffers.Binary;
using System.Text.Unicode;
using EdgeFreqDetect.Devices;

namespace EdgeFreqDetect.Protocols.Pmu;

public enum FrameType
{
    Data = 0,
    Header = 1,
    Configuration1 = 2,
    Configuration2 = 3,
    Command = 4,
    Configuration3 = 5,
}

/// <summary>Gathers the body of an IEEE C37.118.2 frame, and wraps it in what every frame has. Not thread-safe.</summary>
public sealed class FrameWriter
{
    /// <summary>Fractions of a second are counted in microseconds.</summary>
    public const int TimeBase = 1_000_000;

    public const byte Sync = 0xAA;
    public const int HeadBytes = 14;

    private const int NameBytes = 16;

    private readonly ArrayBufferWriter<byte> _body = new();

    public ReadOnlySpan<byte> Body => _body.WrittenSpan;

    /// <summary>CRC-CCITT, from all ones.</summary>
    public static ushort Checksum(ReadOnlySpan<byte> bytes) => Crc16.Of(bytes);

    public void Clear() => _body.ResetWrittenCount();

    public void Byte(int value) => Reserve(1)[0] = (byte)value;

    public void Bytes(ReadOnlySpan<byte> bytes) => _body.Write(bytes);

    public void Word(int value) => BinaryPrimitives.WriteUInt16BigEndian(Reserve(2), (ushort)value);

    public void DoubleWord(int value) => BinaryPrimitives.WriteInt32BigEndian(Reserve(4), value);

    public void Real(double value) => BinaryPrimitives.WriteSingleBigEndian(Reserve(4), (float)value);

    /// <summary>Cut or padded to 16 characters.</summary>
    public void Name(string name) => Text(name.PadRight(NameBytes)[..NameBytes]);

    /// <summary>As CFG-3 has it: a length, and up to 255 bytes of UTF-8.</summary>
    public void LongName(string name)
    {
        Span<byte> bytes = stackalloc byte[byte.MaxValue];
        Utf8.FromUtf16(name, bytes, out _, out int length);
        Byte(length);
        Bytes(bytes[..length]);
    }

    /// <summary>What is not printable ASCII becomes a question mark.</summary>
    public void Text(string text)
    {
        foreach (char character in text)
        {
            Reserve(1)[0] = (byte)(character is >= ' ' and <= '~' ? character : '?');
        }
    }

    public byte[] ToFrame(FrameType type, int id, DateTimeOffset utc, byte timeQuality)
    {
        byte[] frame = new byte[HeadBytes + Body.Length + 2];
        int microseconds = (int)
            Math.Round(utc.UtcTicks % TimeSpan.TicksPerSecond / (double)TimeSpan.TicksPerMicrosecond);
        frame[0] = Sync;

        // Only CFG-3 is new in 2011, and strict clients refuse any other frame that says version 2.
        frame[1] = (byte)(((int)type << 4) | (type == FrameType.Configuration3 ? 2 : 1));
        BinaryPrimitives.WriteUInt16BigEndian(frame.AsSpan(2), (ushort)frame.Length);
        BinaryPrimitives.WriteUInt16BigEndian(frame.AsSpan(4), (ushort)id);
        BinaryPrimitives.WriteUInt32BigEndian(frame.AsSpan(6), (uint)utc.ToUnixTimeSeconds());
        BinaryPrimitives.WriteInt32BigEndian(
            frame.AsSpan(10),
            (timeQuality << 24) | Math.Min(microseconds, TimeBase - 1)
        );
        Body.CopyTo(frame.AsSpan(HeadBytes));
        BinaryPrimitives.WriteUInt16BigEndian(frame.AsSpan(^2), Checksum(frame.AsSpan(..^2)));
        return frame;
    }

    private Span<byte> Reserve(int bytes)
    {
        Span<byte> room = _body.GetSpan(bytes)[..bytes];
        _body.Advance(bytes);
        return room;
    }
}
