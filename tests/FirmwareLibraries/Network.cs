using System.Device.Wifi;
using System.Threading;
using EdgeFreqDetect.Firmware;

namespace nanoFramework.Networking
{
    internal static class Sntp
    {
        public static string Server1 { get; set; } = "";

        public static void UpdateNow() { }
    }

    internal static class WifiNetworkHelper
    {
        public static bool ConnectDhcp(
            string ssid,
            string password,
            WifiReconnectionKind reconnectionKind = WifiReconnectionKind.Automatic,
            bool requiresDateTime = false,
            int wifiAdapterId = 0,
            CancellationToken token = default
        ) => true;
    }
}

namespace System.Device.Wifi
{
    internal enum WifiReconnectionKind
    {
        Automatic = 0,
    }
}

namespace System.Net
{
    internal abstract class EndPoint;

    internal sealed class IPAddress;

    internal sealed class IPEndPoint : EndPoint
    {
        public IPEndPoint(IPAddress address, int port) { }
    }

    internal sealed class IPHostEntry
    {
        public IPAddress[] AddressList { get; } = { new() };
    }

    internal static class Dns
    {
        public static IPHostEntry GetHostEntry(string hostNameOrAddress) => new();
    }
}

namespace System.Net.Sockets
{
    internal enum AddressFamily
    {
        InterNetwork = 2,
    }

    internal enum SocketType
    {
        Stream = 1,
    }

    internal enum ProtocolType
    {
        Tcp = 6,
    }

    internal enum SelectMode
    {
        SelectRead = 0,
    }

    internal enum SocketError
    {
        NetworkDown = 10050,
        NetworkUnreachable = 10051,
        ConnectionAborted = 10053,
        ConnectionReset = 10054,
        TimedOut = 10060,
        ConnectionRefused = 10061,
        HostUnreachable = 10065,
    }

    internal sealed class SocketException(SocketError errorCode) : Exception
    {
        public int ErrorCode => (int)errorCode;
    }

    internal sealed class Socket
    {
        public Socket(AddressFamily addressFamily, SocketType socketType, ProtocolType protocolType) { }

        public void Connect(EndPoint remoteEP)
        {
            if (Wiring.Board.Dial() is not 0 and var error)
            {
                throw new SocketException((SocketError)error);
            }
        }

        public int Send(byte[] buffer) => buffer.Length;

        public bool Poll(int microSeconds, SelectMode mode) => true;

        public void Close() { }
    }
}

namespace System.Security.Cryptography.X509Certificates
{
    internal sealed class X509Certificate
    {
        public X509Certificate(string certificate) { }
    }
}
