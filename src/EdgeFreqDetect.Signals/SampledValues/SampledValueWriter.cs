using System.Buffers.Binary;
using System.Formats.Asn1;
using System.Text;

namespace EdgeFreqDetect.Signals.SampledValues;

/// <summary>A pcap file of one stream of IEC 61850-9-2LE Sampled Values, for a test set or tcpreplay to play.</summary>
/// <param name="StreamName">The svID.</param>
/// <param name="SamplesPerFrame">Null for what is usual at the rate.</param>
internal sealed record SampledValueWriter(string StreamName, int? SamplesPerFrame)
{
    public const int Phases = 3;
    public const int MaxSamplesPerFrame = 8;

    // Three currents and their sum in milliamperes, then three voltages and theirs in hundredths of a volt.
    private const int Slots = 2 * (Phases + 1);
    private const int FirstVoltage = Phases + 1;
    private const uint DerivedQuality = 0x2000;

    // The counter does not follow any time of day, so the clock is called local.
    private const byte LocalClock = 1;

    // A simulation has no date. 2000-01-01 keeps the file the same from run to run.
    private const uint StartSeconds = 946_684_800;

    // To the first multicast address for Sampled Values, from a locally administered one, with priority 4 on no VLAN.
    private static ReadOnlySpan<byte> EthernetHeader =>
        [0x01, 0x0C, 0xCD, 0x04, 0x00, 0x00, 0x02, 0xEF, 0xD0, 0x00, 0x00, 0x01, 0x81, 0x00, 0x80, 0x00, 0x88, 0xBA];

    // Little-endian, version 2.4, frames of up to 65,535 bytes, Ethernet.
    private static ReadOnlySpan<byte> FileHeader =>
        [0xD4, 0xC3, 0xB2, 0xA1, 2, 0, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF, 0, 0, 1, 0, 0, 0];

    /// <param name="rendering">Up to three voltages and three currents. Phases that it lacks are 0.</param>
    /// <param name="file">Where to write.</param>
    /// <exception cref="InvalidDataException">The rate or the values do not fit the format.</exception>
    public void Write(Rendering rendering, Stream file)
    {
        int rateHz = (int)rendering.SampleRateHz;
        if (rateHz != rendering.SampleRateHz || rateHz > ushort.MaxValue + 1)
        {
            throw new InvalidDataException(
                "Sampled Values need a whole Rendering.SampleRateHz of up to 65536, such as 4000, 4800, 12800, 14400 or 15360"
            );
        }

        int perFrame = SamplesPerFrame ?? UsualSamplesPerFrame(rateHz);
        int[] slots =
        [
            .. rendering.Channels.Select(
                (channel, at) =>
                    FirstSlotOf(channel) + rendering.Channels.Take(at).Count(earlier => earlier.Unit == channel.Unit)
            ),
        ];
        List<byte[]> samples = [];
        file.Write(FileHeader);
        rendering.ForEachFrame(
            (index, values) =>
            {
                samples.Add(EncodeSample((int)(index % rateHz), Counts(rendering, slots, values)));
                if (samples.Count == perFrame)
                {
                    WriteRecord(file, EncodeFrame(samples), microseconds: index * 1_000_000 / rateHz);
                    samples.Clear();
                }
            }
        );
    }

    private static int UsualSamplesPerFrame(int rateHz) =>
        rateHz switch
        {
            12_800 or 15_360 => 8,
            14_400 => 6,
            _ => 1,
        };

    private static int FirstSlotOf(ChannelInfo channel) => channel.Unit == "A" ? 0 : FirstVoltage;

    private static double[] Counts(Rendering rendering, int[] slots, ReadOnlySpan<float> values)
    {
        double[] counts = new double[Slots];
        for (int channel = 0; channel < values.Length; channel++)
        {
            int first = FirstSlotOf(rendering.Channels[channel]);
            double count = Math.Round(values[channel] * rendering.UnitsPerSample[channel] * (first == 0 ? 1000 : 100));
            counts[slots[channel]] = count;
            counts[first + Phases] += count;
        }

        return counts.All(count => Math.Abs(count) <= int.MaxValue)
            ? counts
            : throw new InvalidDataException("the scenario's voltage or current is too large for Sampled Values");
    }

    private static Asn1Tag Field(int number) => new(TagClass.ContextSpecific, number);

    private static byte[] EncodeFrame(List<byte[]> samples)
    {
        var pdu = new AsnWriter(AsnEncodingRules.BER);
        using (pdu.PushSequence(new Asn1Tag(TagClass.Application, 0)))
        {
            pdu.WriteInteger(samples.Count, Field(0));
            using (pdu.PushSequence(Field(2)))
            {
                samples.ForEach(sample => pdu.WriteEncodedValue(sample));
            }
        }

        // application 2, length 2 from there on, reserved 4
        int length = 8 + pdu.GetEncodedLength();
        return [.. EthernetHeader, 0x40, 0x00, (byte)(length >> 8), (byte)length, 0, 0, 0, 0, .. pdu.Encode()];
    }

    private static void WriteRecord(Stream file, byte[] frame, long microseconds)
    {
        Span<byte> header = stackalloc byte[16];
        BinaryPrimitives.WriteUInt32LittleEndian(header, StartSeconds + (uint)(microseconds / 1_000_000));
        BinaryPrimitives.WriteUInt32LittleEndian(header[4..], (uint)(microseconds % 1_000_000));
        BinaryPrimitives.WriteInt32LittleEndian(header[8..], frame.Length);
        BinaryPrimitives.WriteInt32LittleEndian(header[12..], frame.Length);
        file.Write(header);
        file.Write(frame);
    }

    // The counter, the revision and the clock have fixed widths, so they are written as bytes and not as integers.
    private byte[] EncodeSample(int counter, double[] counts)
    {
        byte[] data = new byte[8 * Slots];
        for (int slot = 0; slot < Slots; slot++)
        {
            BinaryPrimitives.WriteInt32BigEndian(data.AsSpan(8 * slot), (int)counts[slot]);
            BinaryPrimitives.WriteUInt32BigEndian(
                data.AsSpan((8 * slot) + 4),
                slot % (Phases + 1) == Phases ? DerivedQuality : 0
            );
        }

        var sample = new AsnWriter(AsnEncodingRules.BER);
        using (sample.PushSequence())
        {
            sample.WriteOctetString(Encoding.ASCII.GetBytes(StreamName), Field(0));
            sample.WriteOctetString([(byte)(counter >> 8), (byte)counter], Field(2));
            sample.WriteOctetString([0, 0, 0, 1], Field(3));
            sample.WriteOctetString([LocalClock], Field(5));
            sample.WriteOctetString(data, Field(7));
        }

        return sample.Encode();
    }
}
