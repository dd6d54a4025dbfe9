using System.Net;
using System.Net.Sockets;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Supervision;

namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>Synchrophasors by UDP to one configured address, unasked. It reads nothing.</summary>
internal sealed class SpontaneousTransport : ITransport
{
    private static readonly TimeSpan ConfigurationInterval = TimeSpan.FromMinutes(1);

    private readonly IPEndPoint _address;
    private readonly TimeProvider _time;
    private readonly CommandDesk _desk;
    private readonly Duty _duty;
    private readonly Socket _socket;
    private long? _describedAt;

    public SpontaneousTransport(NodeContext node, IPEndPoint address, CommandDesk desk)
    {
        (_address, _time, _desk) = (address, node.Time, desk);
        _duty = node.Supervisor.NewDuty(Part.Pmu);
        _socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
    }

    public void Send(byte[] dataFrame)
    {
        try
        {
            // A receiver cannot ask what the frames hold. CFG-2 is what clients of both editions understand.
            bool isDue = _describedAt is not { } at || _time.GetElapsedTime(at) >= ConfigurationInterval;
            if (isDue && _desk.Answer(PmuRequest.Configuration2, _address) is { } configuration)
            {
                _socket.SendTo(configuration, _address);
                _describedAt = _time.GetTimestamp();
            }

            _socket.SendTo(dataFrame, _address);
        }
        catch (SocketException failure)
        {
            _duty.NoteLapse($"nothing can be sent to {_address}: {failure.Message}");
        }
    }

    public void Dispose() => _socket.Dispose();
}
