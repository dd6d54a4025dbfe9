using System.Text;
using EdgeFreqDetect.Signals.SampledValues;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>A frame with one sample of 9-2LE, written from the format's description with none of the product's code.</summary>
internal sealed record WireFrame(double Seconds, int Counter)
{
    public const double TrueHz = 50.02;

    public double ArrivalSeconds { get; init; } = 1_700_000_000 + Seconds;

    public string Name { get; init; } = "MU01";

    public byte Sender { get; init; } = 1;

    public double Hz { get; init; } = TrueHz;

    public uint[] Qualities { get; init; } = new uint[8];

    public bool IsSimulated { get; init; }

    public byte Synchronisation { get; init; } = 1;

    public byte Revision { get; init; } = 1;

    public byte[] Tags { get; init; } = [];

    public static IEnumerable<WireFrame> Stream(double seconds, int rateHz = 4000, int? range = null) =>
        Enumerable
            .Range(0, (int)(seconds * rateHz))
            .Select(n => new WireFrame((double)n / rateHz, (n + 1234) % (range ?? rateHz)));

    public static byte[] Pcap(IEnumerable<WireFrame> frames, int linkType = 1, Func<byte[], byte[]> wrap = null) =>
        [
            .. Words(0xA1B2C3D4, 0x00020004, 0, 0, 65_535, linkType),
            .. frames.SelectMany(frame =>
            {
                byte[] bytes = (wrap ?? (same => same))(frame.Bytes());
                return (byte[])
                    [
                        .. Words(
                            (long)frame.ArrivalSeconds,
                            (long)(frame.ArrivalSeconds % 1 * 1e6),
                            bytes.Length,
                            bytes.Length
                        ),
                        .. bytes,
                    ];
            }),
        ];

    public static byte[] Words(params long[] words) =>
        [.. words.SelectMany(word => BitConverter.GetBytes((uint)word).Reverse())];

    public byte[] Bytes()
    {
        static byte[] Field(byte tag, params byte[] content) =>
            content.Length < 128
                ? [tag, (byte)content.Length, .. content]
                : [tag, 0x82, (byte)(content.Length >> 8), (byte)content.Length, .. content];

        byte[] data = [.. Qualities.SelectMany((quality, channel) => Words(Value(channel), quality))];
        byte[] sample = Field(
            0x30,
            [
                .. Field(0x80, Encoding.ASCII.GetBytes(Name)),
                .. Field(0x81, "LD0/LLN0$PhsMeas1"u8.ToArray()),
                .. Field(0x82, (byte)(Counter >> 8), (byte)Counter),
                .. Field(0x83, 0, 0, 0, Revision),
                .. Field(0x85, Synchronisation),
                .. Field(0x87, data),
            ]
        );
        byte[] pdu = Field(0x60, [.. Field(0x80, 1), .. Field(0xA2, sample)]);

        // The length is four short, as some real senders write it.
        return
        [
            1,
            0x0C,
            0xCD,
            4,
            0,
            0,
            2,
            0,
            0,
            0,
            0,
            Sender,
            .. Tags,
            0x88,
            0xBA,
            0x40,
            0,
            0,
            (byte)(pdu.Length + 4),
            (byte)(IsSimulated ? 0x80 : 0),
            0,
            0,
            0,
            .. pdu,
        ];
    }

    // With a little noise that depends only on the time, so that a frame's double is the same.
    private int Value(int channel) =>
        channel % 4 == 3
            ? 0
            : (int)(
                (9e6 * Math.Cos(2 * Math.PI * ((Hz * Seconds) - (channel % 4 / 3.0))))
                + (3000 * Math.Sin(1e8 * Seconds * (Seconds + channel)))
            );
}

/// <summary>Frames that come at their arrival times, on a clock that waits for no one.</summary>
internal sealed class PlayedNetwork : IFrameSource
{
    private readonly Queue<(double Seconds, byte[] Bytes)> _frames;

    public PlayedNetwork(IEnumerable<WireFrame> frames) =>
        _frames = new(frames.Select(frame => (frame.ArrivalSeconds, frame.Bytes())));

    public double Seconds { get; private set; } = 1_700_000_000 - 0.05;

    public bool HasFrames => _frames.Count > 0;

    /// <summary>A little-endian pcap file that starts on a whole second.</summary>
    public static PlayedNetwork OfPcap(string path)
    {
        var network = new PlayedNetwork([]);
        byte[] file = File.ReadAllBytes(path);
        int Word(int at) => BitConverter.ToInt32(file, at);
        for (int at = 24; at < file.Length; at += 16 + Word(at + 8))
        {
            double seconds = 1_700_000_000 + (Word(at) - Word(24)) + (Word(at + 4) * 1e-6);
            network._frames.Enqueue((seconds, file[(at + 16)..(at + 16 + Word(at + 8))]));
        }

        return network;
    }

    public bool TryRead(out ReadOnlySpan<byte> frame)
    {
        bool isDue = _frames.TryPeek(out (double Seconds, byte[] Bytes) next) && next.Seconds <= Seconds + 0.01;
        Seconds = isDue ? Math.Max(Seconds, next.Seconds) : Seconds + 0.01;
        frame = isDue ? _frames.Dequeue().Bytes : [];
        return isDue;
    }
}
