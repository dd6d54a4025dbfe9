using System.Buffers.Binary;

namespace EdgeFreqDetect.Protocols.Pmu;

public enum PmuRequest
{
    Stop = 1,
    Start = 2,
    Header = 3,
    Configuration1 = 4,
    Configuration2 = 5,
    Configuration3 = 6,
    Extended = 8,
}

/// <summary>A client's command to the stream with this ID.</summary>
public readonly record struct PmuCommand(int Id, PmuRequest Request)
{
    // Only an extended command is longer.
    private const int LeastBytes = 18;
    private const int MaxBytes = 4096;

    /// <summary>The next command, however it was split or joined. What comes before it is skipped.</summary>
    /// <exception cref="InvalidDataException">Too much has come with no command in it.</exception>
    /// <exception cref="EndOfStreamException">The client has left.</exception>
    public static async Task<PmuCommand> Read(Stream stream, CancellationToken cancel)
    {
        byte[] heard = new byte[MaxBytes];
        await stream.ReadExactlyAsync(heard.AsMemory(0, LeastBytes - 1), cancel);
        for (int count = LeastBytes; count <= MaxBytes; count++)
        {
            // A damaged frame's length cannot be trusted, so any frame that ends with the newest byte is looked for.
            await stream.ReadExactlyAsync(heard.AsMemory(count - 1, 1), cancel);
            for (int start = count - LeastBytes; start >= 0; start--)
            {
                if (WordAt(heard, start + 2) == count - start && Parse(heard.AsSpan(start..count)) is { } command)
                {
                    return command;
                }
            }
        }

        throw new InvalidDataException("it sends no valid C37.118 command");
    }

    /// <summary>Null unless the bytes begin with a command.</summary>
    public static PmuCommand? Parse(ReadOnlySpan<byte> frame)
    {
        if (frame.Length < LeastBytes || frame[0] != FrameWriter.Sync || frame[1] >> 4 != (int)FrameType.Command)
        {
            return null;
        }

        int length = WordAt(frame, 2);
        bool isSound =
            length >= LeastBytes
            && length <= frame.Length
            && WordAt(frame, length - 2) == FrameWriter.Checksum(frame[..(length - 2)]);
        return isSound ? new PmuCommand(WordAt(frame, 4), (PmuRequest)WordAt(frame, FrameWriter.HeadBytes)) : null;
    }

    private static int WordAt(ReadOnlySpan<byte> frame, int at) => BinaryPrimitives.ReadUInt16BigEndian(frame[at..]);
}
