using System.Buffers.Binary;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using EdgeFreqDetect.Signals.SampledValues;

namespace EdgeFreqDetect.Node.Sources;

/// <summary>Receives the Sampled Values frames of one interface, on Linux. It never sends.</summary>
public sealed partial class PacketSocket : IFrameSource, IDisposable
{
    // ETH_P_ALL, since a socket takes either one type or all, and HSR has a type of its own.
    private const ushort EveryType = 3;

    // SIOCGSTAMPNS: when the frame that was last read came in.
    private const nuint GetArrival = 0x8907;

    private const int TimeoutMilliseconds = 10;

    // The kernel cuts this down to net.core.rmem_max.
    private const int WantedBufferBytes = 8 << 20;

    // SOL_PACKET, PACKET_ADD_MEMBERSHIP and PACKET_MR_ALLMULTI of linux/if_packet.h.
    private const int PacketLevel = 263;
    private const int AddMembership = 1;
    private const ushort AllMulticast = 2;

    // After this much silence, it is checked whether the interface was unplugged and has come back as a new one. That
    // takes time and memory, which a mere lull in the stream must not cost.
    private const double RebindSeconds = 5;

    private readonly string _interface;
    private readonly TimeProvider _time;
    private readonly Socket _socket;
    private readonly byte[] _frame = new byte[9216];
    private int _index;
    private double _quietSinceSeconds;

    /// <exception cref="IOException">It cannot be opened. The message says what to do.</exception>
    public PacketSocket(string interfaceName, TimeProvider time)
    {
        _time = time;
        _interface = interfaceName;
        _quietSinceSeconds = Seconds = Now;
        if (!OperatingSystem.IsLinux())
        {
            throw new IOException("receiving Sampled Values needs Linux; elsewhere, replay a capture");
        }

        int index = FindIndex()
            ?? throw new IOException(
                $"there is no interface '{interfaceName}', only {string.Join(", ", NetworkInterface.GetAllNetworkInterfaces().Select(found => found.Name))}"
            );
        try
        {
            // With protocol 0, nothing is received until the socket is bound to its interface.
            _socket = new Socket(AddressFamily.Packet, SocketType.Raw, ProtocolType.Unspecified)
            {
                ReceiveTimeout = TimeoutMilliseconds,
                ReceiveBufferSize = WantedBufferBytes,
            };
            PacketFilter.AttachTo(_socket);
            Bind(index);

            // The first request is what makes the kernel keep the times.
            SecondsSinceArrival();
        }
        catch (SocketException failure)
        {
            _socket?.Dispose();
            throw new IOException(
                $"cannot listen on {interfaceName} ({failure.Message}); that needs CAP_NET_RAW, which the service gets from the "
                    + "drop-in /usr/share/edgefreq/sampled-values.conf"
            );
        }
    }

    /// <summary>When the kernel got the last frame. So frames that waited while the node was held up leave no gap.</summary>
    public double Seconds { get; private set; }

    public int BufferBytes => _socket.ReceiveBufferSize;

    private double Now => (double)_time.GetTimestamp() / _time.TimestampFrequency;

    public bool TryRead(out ReadOnlySpan<byte> frame)
    {
        double calledSeconds = Now;
        int length = _socket.Receive(_frame.AsSpan(), SocketFlags.None, out SocketError error);
        frame = error == SocketError.Success ? _frame.AsSpan(0, length) : [];

        // A stall between two of these clock readings can only make the time too early, and it never runs back.
        Seconds = Math.Max(Seconds, frame.IsEmpty ? calledSeconds : Now - SecondsSinceArrival());
        if (!frame.IsEmpty)
        {
            _quietSinceSeconds = Seconds;
        }
        else if (Seconds - _quietSinceSeconds > RebindSeconds)
        {
            _quietSinceSeconds = Seconds;
            Rebind();
        }

        return !frame.IsEmpty;
    }

    public void Dispose() => _socket.Dispose();

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Ioctl(SafeHandle socket, nuint request, Span<nint> argument);

    private double SecondsSinceArrival()
    {
        // struct timespec, by the time of day.
        Span<nint> stamp = stackalloc nint[2];
        if (Ioctl(_socket.SafeHandle, GetArrival, stamp) != 0)
        {
            return 0;
        }

        DateTimeOffset arrival = DateTimeOffset
            .FromUnixTimeSeconds(stamp[0])
            .AddTicks(stamp[1] / TimeSpan.NanosecondsPerTick);
        return Math.Max(0, (_time.GetUtcNow() - arrival).TotalSeconds);
    }

    private int? FindIndex() =>
        Array
            .Find(NetworkInterface.GetAllNetworkInterfaces(), found => found.Name == _interface)
            ?.GetIPProperties()
            .GetIPv4Properties()
            .Index;

    private void Rebind()
    {
        try
        {
            if (FindIndex() is { } index && index != _index)
            {
                Bind(index);
            }
        }
        catch (Exception failure) when (failure is SocketException or NetworkInformationException)
        {
            // It went again while it was being bound. The next try will tell.
        }
    }

    private void Bind(int index)
    {
        _socket.Bind(new LinkEndPoint(index));

        // An adapter drops multicast frames unless it is asked for them. struct packet_mreq: index 4, type 2, unused 10.
        Span<byte> request = stackalloc byte[16];
        request.Clear();
        BitConverter.TryWriteBytes(request, index);
        BitConverter.TryWriteBytes(request[4..], AllMulticast);
        _socket.SetRawSocketOption(PacketLevel, AddMembership, request);
        _index = index;
    }

    // struct sockaddr_ll: family 2, protocol 2 in network order, index 4, unused 12.
    private sealed class LinkEndPoint(int index) : EndPoint
    {
        public override AddressFamily AddressFamily => AddressFamily.Packet;

        public override SocketAddress Serialize()
        {
            var address = new SocketAddress(AddressFamily.Packet, 20);
            BinaryPrimitives.WriteUInt16BigEndian(address.Buffer.Span[2..], EveryType);
            BitConverter.TryWriteBytes(address.Buffer.Span[4..], index);
            return address;
        }

        public override EndPoint Create(SocketAddress socketAddress) => this;
    }
}
