using System.Net;
using System.Net.Sockets;

namespace EdgeFreqDetect.Protocols.Tests;

/// <summary>A data concentrator's UDP socket, on loopback.</summary>
internal sealed class UdpPeer : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp)
    {
        ReceiveTimeout = 30_000,
    };

    public UdpPeer(string address = "127.0.0.1") => _socket.Bind(new IPEndPoint(IPAddress.Parse(address), 0));

    public EndPoint Address => _socket.LocalEndPoint;

    public void Send(byte[] datagram, IPEndPoint to) => _socket.SendTo(datagram, to);

    /// <summary>It fails unless the datagram is exactly one sound frame.</summary>
    public PmuFrame Read()
    {
        byte[] datagram = new byte[65_536];
        using var stream = new MemoryStream(datagram, 0, _socket.Receive(datagram));
        var frame = PmuFrame.Read(stream);
        Assert.Equal(stream.Length, stream.Position);
        return frame;
    }

    public PmuFrame[] Read(int count) => [.. Enumerable.Range(0, count).Select(_ => Read())];

    public List<PmuFrame> ReadWaiting()
    {
        List<PmuFrame> frames = [];
        while (_socket.Available > 0)
        {
            frames.Add(Read());
        }

        return frames;
    }

    public void Dispose() => _socket.Dispose();
}
