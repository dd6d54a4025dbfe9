using System.Buffers.Binary;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;

namespace EdgeFreqDetect.Node.Storage;

/// <summary>
/// One day of means. Records are only ever added, and each has its own checksum, so a power cut can spoil none but those
/// that were being written. Numbers are little-endian.
/// </summary>
internal static class DayFile
{
    //  header  0 "EFDHIST"   7 version
    //  record  0 slot of the day, with the top bit set if the time was synchronised
    //          2 share measured   4 share normal, both in 60,000ths
    //          6 nominal   10 mean   14 lowest   18 highest: floats, the last three as differences from the first
    //         22 the low half of the CRC-32 of what comes before
    public const int FullBytes = HeaderBytes + (TenSecondMean.SlotsPerDay * RecordBytes);

    private const byte Version = 1;
    private const int HeaderBytes = 8;
    private const int RecordBytes = 24;
    private const int ChecksumAt = 22;
    private const int SynchronisedBit = 0x8000;
    private const double WholeShare = 60_000;
    private const int RecordsAtOnce = 256;

    private static ReadOnlySpan<byte> Mark => "EFDHIST"u8;

    /// <returns>The file's new length.</returns>
    /// <exception cref="IOException">The disk failed, or the file is from a later release.</exception>
    public static long Append(string path, IReadOnlyList<TenSecondMean> means, bool flushesToDisk)
    {
        using SafeFileHandle file = File.OpenHandle(
            path,
            FileMode.OpenOrCreate,
            FileAccess.ReadWrite,
            FileShare.ReadWrite | FileShare.Delete
        );
        byte? version = VersionOf(file);
        if (version > Version)
        {
            throw new IOException(
                $"{path} has format version {version}, from a later release; this one writes version {Version}"
            );
        }

        if (version != Version)
        {
            RandomAccess.Write(file, (ReadOnlySpan<byte>)[.. Mark, Version], fileOffset: 0);
        }

        byte[] records = new byte[means.Count * RecordBytes];
        for (int at = 0; at < means.Count; at++)
        {
            Encode(means[at], records.AsSpan(at * RecordBytes, RecordBytes));
        }

        // Half a record at the end, from a power cut or a full disk, is written over.
        long length = RandomAccess.GetLength(file);
        long end = length - ((length - HeaderBytes) % RecordBytes);
        RandomAccess.Write(file, records, end);
        if (flushesToDisk)
        {
            RandomAccess.FlushToDisk(file);
        }

        return end + records.Length;
    }

    /// <summary>The sound records, in the order in which they were written. A later release's file has none.</summary>
    public static IEnumerable<TenSecondMean> Read(string path, long day)
    {
        using SafeFileHandle? file = TryOpen(path);
        if (file is null || VersionOf(file) > Version)
        {
            yield break;
        }

        byte[] records = new byte[RecordsAtOnce * RecordBytes];
        long offset = HeaderBytes;
        while (RandomAccess.Read(file, records, offset) / RecordBytes is > 0 and var count)
        {
            for (int at = 0; at < count; at++)
            {
                if (Decode(records.AsSpan(at * RecordBytes, RecordBytes), day) is { } mean)
                {
                    yield return mean;
                }
            }

            offset += count * RecordBytes;
        }
    }

    /// <summary>What is wrong with a file, or null.</summary>
    public static string? FindDamage(string path, long day)
    {
        using SafeFileHandle? file = TryOpen(path);
        if (file is null)
        {
            return null;
        }

        long recordBytes = RandomAccess.GetLength(file) - HeaderBytes;
        long spoilt = ((recordBytes + RecordBytes - 1) / RecordBytes) - Read(path, day).Count();
        return VersionOf(file) switch
        {
            > Version and var version => $"it has format version {version}, from a later release",
            _ when spoilt > 0 => $"{spoilt} of its means cannot be read",
            not Version => "it has no header",
            _ => null,
        };
    }

    private static SafeFileHandle? TryOpen(string path)
    {
        try
        {
            return File.Exists(path) ? File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete) : null;
        }
        catch (FileNotFoundException)
        {
            // It has just made room.
            return null;
        }
    }

    // Null if the header is missing or damaged.
    private static byte? VersionOf(SafeFileHandle file)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        return RandomAccess.Read(file, header, fileOffset: 0) == HeaderBytes && header.StartsWith(Mark)
            ? header[^1]
            : null;
    }

    private static ushort ChecksumOf(ReadOnlySpan<byte> record) => (ushort)Crc32.HashToUInt32(record[..ChecksumAt]);

    private static void Encode(in TenSecondMean mean, Span<byte> record)
    {
        // Rounded up, so that a single reading does not become none.
        static ushort Share(double share) => (ushort)Math.Ceiling((share * WholeShare) - 1e-6);

        float nominalHz = (float)mean.NominalHz;
        long slotOfDay = mean.Slot % TenSecondMean.SlotsPerDay;
        BinaryPrimitives.WriteUInt16LittleEndian(
            record,
            (ushort)(slotOfDay + (mean.IsSynchronised ? SynchronisedBit : 0))
        );
        BinaryPrimitives.WriteUInt16LittleEndian(record[2..], Share(mean.MeasuredShare));
        BinaryPrimitives.WriteUInt16LittleEndian(record[4..], Share(mean.NormalShare));
        BinaryPrimitives.WriteSingleLittleEndian(record[6..], nominalHz);
        BinaryPrimitives.WriteSingleLittleEndian(record[10..], (float)(mean.MeanHz - nominalHz));
        BinaryPrimitives.WriteSingleLittleEndian(record[14..], (float)(mean.MinHz - nominalHz));
        BinaryPrimitives.WriteSingleLittleEndian(record[18..], (float)(mean.MaxHz - nominalHz));
        BinaryPrimitives.WriteUInt16LittleEndian(record[ChecksumAt..], ChecksumOf(record));
    }

    private static TenSecondMean? Decode(ReadOnlySpan<byte> record, long day)
    {
        int first = BinaryPrimitives.ReadUInt16LittleEndian(record);
        int slotOfDay = first & ~SynchronisedBit;
        if (
            BinaryPrimitives.ReadUInt16LittleEndian(record[ChecksumAt..]) != ChecksumOf(record)
            || slotOfDay >= TenSecondMean.SlotsPerDay
        )
        {
            return null;
        }

        double nominalHz = BinaryPrimitives.ReadSingleLittleEndian(record[6..]);
        return new TenSecondMean((day * TenSecondMean.SlotsPerDay) + slotOfDay, nominalHz)
        {
            IsSynchronised = first >= SynchronisedBit,
            MeasuredShare = BinaryPrimitives.ReadUInt16LittleEndian(record[2..]) / WholeShare,
            NormalShare = BinaryPrimitives.ReadUInt16LittleEndian(record[4..]) / WholeShare,
            MeanHz = nominalHz + BinaryPrimitives.ReadSingleLittleEndian(record[10..]),
            MinHz = nominalHz + BinaryPrimitives.ReadSingleLittleEndian(record[14..]),
            MaxHz = nominalHz + BinaryPrimitives.ReadSingleLittleEndian(record[18..]),
        };
    }
}
