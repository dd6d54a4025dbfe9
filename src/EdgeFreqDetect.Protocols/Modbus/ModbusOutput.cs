using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Protocols.Tcp;

namespace EdgeFreqDetect.Protocols.Modbus;

/// <summary>Serves the <see cref="RegisterMap"/> over Modbus TCP. Nothing can be written.</summary>
public sealed class ModbusOutput : DirectOutput
{
    // Transaction, protocol and length, two bytes each. The length counts the unit and all that follows.
    private const int HeadBytes = 6;
    private const int MaxLength = 254;

    private const byte ReadHoldingRegisters = 3;
    private const byte ReadInputRegisters = 4;
    private const int MaxRegistersInRead = 125;
    private const byte IllegalFunction = 1;
    private const byte IllegalAddress = 2;
    private const byte IllegalValue = 3;

    private readonly RegisterMap _map;
    private readonly TcpServer _server;

    private ModbusOutput(NodeContext node, IPEndPoint address)
        : base(node, Part.Modbus)
    {
        _map = new RegisterMap(node.Sampler.Settings, node.Time);
        _server = new TcpServer("Modbus", Part, address, node.Settings.Modbus, node, Converse);
        Start();
    }

    public IPEndPoint Address => _server.Address;

    public static NodeOutput? Create(NodeContext node) =>
        node.Settings.Modbus.Address is { } address ? new ModbusOutput(node, address) : null;

    protected override void Take(Result result) => _map.Take(result);

    protected override void Release()
    {
        base.Release();
        _server.Dispose();
    }

    private static int WordAt(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]);

    private static byte[] Refusal(byte function, byte code) => [(byte)(function | 0x80), code];

    private async Task Converse(NetworkStream stream, CancellationToken closing)
    {
        byte[] head = new byte[HeadBytes];
        byte[] body = new byte[MaxLength];
        using var idle = new CancellationTokenSource(TcpServer.MaxIdle, Node.Time);
        using CancellationTokenRegistration link = closing.Register(idle.Cancel);
        while (true)
        {
            idle.CancelAfter(TcpServer.MaxIdle);
            await stream.ReadExactlyAsync(head, idle.Token);
            int length = WordAt(head, 4);
            if (WordAt(head, 2) != 0 || length is < 2 or > MaxLength)
            {
                // Nothing marks the start of a request, so the next one could not be found.
                throw new InvalidDataException("it does not speak Modbus TCP");
            }

            await stream.ReadExactlyAsync(body.AsMemory(0, length), idle.Token);
            byte unit = body[0];
            byte[] answer = Answer(body.AsSpan(1, length - 1));
            byte[] reply = [head[0], head[1], 0, 0, 0, (byte)(1 + answer.Length), unit, .. answer];
            await stream.WriteAsync(reply, idle.Token);
            await Task.Delay(TcpServer.RequestPause, Node.Time, idle.Token);
        }
    }

    private byte[] Answer(ReadOnlySpan<byte> request)
    {
        byte function = request[0];
        if (function is not (ReadHoldingRegisters or ReadInputRegisters))
        {
            return Refusal(function, IllegalFunction);
        }

        if (request.Length != 5 || WordAt(request, 3) is 0 or > MaxRegistersInRead)
        {
            return Refusal(function, IllegalValue);
        }

        int first = WordAt(request, 1);
        int count = WordAt(request, 3);
        return first + count > RegisterMap.Count
            ? Refusal(function, IllegalAddress)
            :
            [
                function,
                (byte)(2 * count),
                .. _map.Snapshot(Node.Status(), Node.IsFlaggedAsTest).AsSpan(2 * first, 2 * count),
            ];
    }
}
