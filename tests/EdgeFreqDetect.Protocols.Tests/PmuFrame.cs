using System.Buffers.Binary;
using System.Text;
using EdgeFreqDetect.Protocols.Pmu;

namespace EdgeFreqDetect.Protocols.Tests;

/// <summary>A C37.118.2 frame, read by the standard's offsets.</summary>
internal sealed record PmuFrame(byte[] Bytes)
{
    public int Type => Bytes[1] >> 4;

    public int Stat => Word(14);

    public double Seconds(double timeBase = 1e6) => Whole(6) + ((Whole(10) & 0xFFFFFF) / timeBase);

    public int Word(Index at) => BinaryPrimitives.ReadUInt16BigEndian(Bytes.AsSpan(at));

    public uint Whole(int at) => BinaryPrimitives.ReadUInt32BigEndian(Bytes.AsSpan(at));

    public float Real(Index at) => BinaryPrimitives.ReadSingleBigEndian(Bytes.AsSpan(at));

    public string Name(int at) => Encoding.ASCII.GetString(Bytes, at, 16).TrimEnd();

    public static byte[] Command(PmuRequest request, int id = 1)
    {
        var body = new FrameWriter();
        body.Word((int)request);
        return body.ToFrame(FrameType.Command, id, DateTimeOffset.FromUnixTimeSeconds(1_800_000_000), 0);
    }

    public static PmuFrame Read(Stream stream)
    {
        byte[] bytes = new byte[4];
        stream.ReadExactly(bytes);
        Array.Resize(ref bytes, BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(2)));
        stream.ReadExactly(bytes.AsSpan(4));
        var frame = new PmuFrame(bytes);
        Assert.Equal((0xAA, frame.Word(^2)), (bytes[0], FrameWriter.Checksum(bytes.AsSpan(..^2))));
        return frame;
    }

    public static PmuFrame[] Read(Stream stream, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => Read(stream))];
}
