using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace EdgeFreqDetect.Node.Sources;

/// <summary>Has the kernel drop all but the frames that may hold Sampled Values, by a classic BPF program.</summary>
internal static class PacketFilter
{
    // SOL_SOCKET and SO_ATTACH_FILTER.
    private const int SocketLevel = 1;
    private const int AttachFilter = 26;

    // Of linux/filter.h and linux/if_packet.h.
    private const ushort LoadHalfWord = 0x28;
    private const ushort JumpIfEqual = 0x15;
    private const ushort Return = 0x06;
    private const uint DirectionAt = 0xFFFFF004;
    private const uint Outgoing = 4;
    private const uint TypeAt = 12;

    // The kernel has taken off the outer VLAN tag by now. Behind HSR's tag, or a second VLAN tag, the parser must look.
    private const uint SampledValues = 0x88BA;
    private const uint Hsr = 0x892F;
    private const uint Vlan = 0x8100;

    public static unsafe void AttachTo(Socket socket)
    {
        ReadOnlySpan<Instruction> program =
        [
            new(LoadHalfWord, DirectionAt),
            new(JumpIfEqual, Outgoing, skipIfTrue: 4),
            new(LoadHalfWord, TypeAt),
            new(JumpIfEqual, SampledValues, skipIfTrue: 3),
            new(JumpIfEqual, Hsr, skipIfTrue: 2),
            new(JumpIfEqual, Vlan, skipIfTrue: 1),
            new(Return, 0),
            new(Return, uint.MaxValue),
        ];
        fixed (Instruction* first = program)
        {
            // struct sock_fprog, on a little-endian machine: the length, padded to a pointer's size, and the pointer.
            ReadOnlySpan<nint> description = [program.Length, (nint)first];
            socket.SetRawSocketOption(SocketLevel, AttachFilter, MemoryMarshal.AsBytes(description));
        }
    }

    // struct sock_filter.
    [StructLayout(LayoutKind.Sequential)]
    private readonly struct Instruction(ushort code, uint operand, byte skipIfTrue = 0, byte skipIfFalse = 0)
    {
        public readonly ushort Code = code;
        public readonly byte SkipIfTrue = skipIfTrue;
        public readonly byte SkipIfFalse = skipIfFalse;
        public readonly uint Operand = operand;
    }
}
