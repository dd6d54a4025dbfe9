using System.Buffers.Binary;
using System.Formats.Asn1;

namespace EdgeFreqDetect.Signals.SampledValues;

/// <summary>One sample of every channel of a stream, as it stands in a frame.</summary>
internal ref struct WireSample
{
    public const int BytesPerChannel = 8;

    public ReadOnlySpan<byte> Name;
    public int Counter;
    public uint Revision;
    public int Synchronisation;
    public ReadOnlySpan<byte> Data;

    public readonly int Channels => Data.Length / BytesPerChannel;

    public readonly int Value(int channel) => BinaryPrimitives.ReadInt32BigEndian(Data[(BytesPerChannel * channel)..]);

    public readonly uint Quality(int channel) =>
        BinaryPrimitives.ReadUInt32BigEndian(Data[((BytesPerChannel * channel) + 4)..]);
}

/// <summary>Walks the samples of an IEC 61850-9-2 frame, with no allocation.</summary>
internal ref struct SampledValueFrame
{
    //  destination 6, source 6, any VLAN or HSR tags, type 0x88BA
    //  application 2, length 2, reserved 4 (the top bit says simulated)
    //  0x60 { 0x80 count, 0xA2 { 0x30 { sample } ... } }
    //  sample: 0x80 svID, 0x82 smpCnt, 0x83 confRev, 0x85 smpSynch, 0x87 { value 4, quality 4 } ...
    public const int EtherType = 0x88BA;

    /// <summary>Twice what any profile sends.</summary>
    public const int MaxSamples = 16;

    private const int HeaderBytes = 8;

    private ReadOnlySpan<byte> _unread;
    private int _samples;

    /// <summary>The sender's MAC address.</summary>
    public long Source { get; private init; }

    public bool IsSimulated { get; private init; }

    /// <summary>Whether the walk has met something that it could not read.</summary>
    public bool IsMalformed { get; private set; }

    /// <summary>False for any other kind of traffic.</summary>
    public static bool TryParse(ReadOnlySpan<byte> ethernet, out SampledValueFrame frame)
    {
        int typeAt = 12;
        while (TypeAt(ethernet, typeAt) is 0x8100 or 0x88A8 or 0x892F)
        {
            typeAt += TypeAt(ethernet, typeAt) == 0x892F ? 6 : 4;
        }

        frame = default;
        if (TypeAt(ethernet, typeAt) != EtherType)
        {
            return false;
        }

        // The header's length is not used, since some senders get it wrong.
        ReadOnlySpan<byte> body = ethernet[(typeAt + 2)..];
        ReadOnlySpan<byte> samples = body.Length > HeaderBytes ? Find(Find(body[HeaderBytes..], 0x60), 0xA2) : [];
        frame = new SampledValueFrame
        {
            Source = BinaryPrimitives.ReadInt64BigEndian(ethernet[4..]) & 0xFFFF_FFFF_FFFF,
            IsSimulated = body.Length > HeaderBytes && body[4] >= 0x80,
            IsMalformed = samples.IsEmpty,
            _unread = samples,
        };
        return true;
    }

    public bool TryRead(out WireSample sample)
    {
        sample = new WireSample { Counter = -1 };
        if (_unread.IsEmpty)
        {
            return false;
        }

        bool isSample = TryTake(ref _unread, out byte outer, out ReadOnlySpan<byte> fields) && outer == 0x30;
        while (isSample && TryTake(ref fields, out byte tag, out ReadOnlySpan<byte> content))
        {
            switch (tag)
            {
                case 0x80:
                    sample.Name = content;
                    break;
                // Some senders write the count as a BER integer, in as few bytes as it needs.
                case 0x82 when content.Length == 1:
                    sample.Counter = content[0];
                    break;
                case 0x82 when content.Length == 2:
                    sample.Counter = BinaryPrimitives.ReadUInt16BigEndian(content);
                    break;
                case 0x83 when content.Length == 4:
                    sample.Revision = BinaryPrimitives.ReadUInt32BigEndian(content);
                    break;
                case 0x85 when content.Length == 1:
                    sample.Synchronisation = content[0];
                    break;
                case 0x87:
                    sample.Data = content;
                    break;
            }
        }

        bool hasData = sample.Channels > 0 && sample.Data.Length % WireSample.BytesPerChannel == 0;
        IsMalformed = !isSample || sample.Counter < 0 || !hasData || ++_samples > MaxSamples;
        _unread = IsMalformed ? [] : _unread;
        return !IsMalformed;
    }

    private static int TypeAt(ReadOnlySpan<byte> ethernet, int at) =>
        at + 2 <= ethernet.Length ? BinaryPrimitives.ReadUInt16BigEndian(ethernet[at..]) : -1;

    private static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> fields, byte wanted)
    {
        while (TryTake(ref fields, out byte tag, out ReadOnlySpan<byte> content))
        {
            if (tag == wanted)
            {
                return content;
            }
        }

        return [];
    }

    // Every tag of this protocol is one byte, and every length is definite.
    private static bool TryTake(scoped ref ReadOnlySpan<byte> fields, out byte tag, out ReadOnlySpan<byte> content)
    {
        tag = 0;
        content = [];
        if (
            fields.Length < 2
            || !AsnDecoder.TryDecodeLength(fields[1..], AsnEncodingRules.BER, out int? stated, out int lengthBytes)
            || stated is not { } length
            || length > fields.Length - 1 - lengthBytes
        )
        {
            return false;
        }

        tag = fields[0];
        content = fields.Slice(1 + lengthBytes, length);
        fields = fields[(1 + lengthBytes + length)..];
        return true;
    }
}
