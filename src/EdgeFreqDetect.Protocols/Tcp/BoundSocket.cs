using System.Net;
using System.Net.Sockets;

namespace EdgeFreqDetect.Protocols.Tcp;

internal static class BoundSocket
{
    /// <summary>A stream socket comes back listening.</summary>
    /// <exception cref="InputException">The address cannot be had.</exception>
    public static Socket Open(string protocol, IPEndPoint address, SocketType type)
    {
        Socket? socket = null;
        try
        {
            socket = new Socket(
                address.AddressFamily,
                type,
                type == SocketType.Stream ? ProtocolType.Tcp : ProtocolType.Udp
            );
            if (address.Address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(address);
            if (type == SocketType.Stream)
            {
                socket.Listen(2 * TcpServer.MaxClients);
            }

            return socket;
        }
        catch (SocketException failure)
        {
            socket?.Dispose();
            string advice =
                failure.SocketErrorCode == SocketError.AccessDenied
                    ? "; a port below 1024 needs CAP_NET_BIND_SERVICE"
                    : "";
            throw new InputException($"cannot serve {protocol} at {address}: {failure.Message}{advice}");
        }
    }
}
