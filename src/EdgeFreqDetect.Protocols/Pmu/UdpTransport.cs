using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Protocols.Tcp;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>Synchrophasors to clients that ask by UDP. A stream goes to the address and port that its start came from.</summary>
internal sealed class UdpTransport : ITransport
{
    private const string Protocol = $"{PmuOutput.Protocol} over UDP";

    private readonly PmuSettings _settings;
    private readonly TimeProvider _time;
    private readonly CommandDesk _desk;
    private readonly ClientLog _log;
    private readonly Duty _duty;
    private readonly Socket _socket;
    private readonly CancellationTokenSource _closing = new();

    // The clients that want data, and when each was last heard.
    private readonly ConcurrentDictionary<IPEndPoint, long> _heardAt = new();

    /// <exception cref="InputException">The address cannot be had.</exception>
    public UdpTransport(NodeContext node, IPEndPoint address, CommandDesk desk)
    {
        (_settings, _time, _desk) = (node.Settings.Pmu, node.Time, desk);
        _log = new ClientLog(Protocol, node.Log, node.Time);
        _duty = node.Supervisor.NewDuty(Part.Pmu);
        _socket = BoundSocket.Open(Protocol, address, SocketType.Dgram);
        _socket.Blocking = false;
        Address = _socket.LocalEndPoint as IPEndPoint ?? address;
        _log.Serving(Address);
        CancellationToken closing = _closing.Token;
        _ = Task.Run(() => ObeyAll(closing));
    }

    public IPEndPoint Address { get; }

    public void Send(byte[] dataFrame)
    {
        foreach ((IPEndPoint client, long heardAt) in _heardAt)
        {
            if (_time.GetElapsedTime(heardAt).TotalSeconds <= _settings.UdpTimeoutSeconds)
            {
                SendTo(client, dataFrame);
            }
            else if (_heardAt.TryRemove(KeyValuePair.Create(client, heardAt)))
            {
                _log.Warn(
                    client,
                    $"has been silent for {_settings.UdpTimeoutSeconds} s, so its stream ends; see pmu.udp_timeout"
                );
            }
        }
    }

    public void Dispose()
    {
        _closing.Cancel();
        _socket.Dispose();
        _closing.Dispose();
    }

    private async Task ObeyAll(CancellationToken closing)
    {
        // Whatever is longer is cut, and only its start is looked at.
        byte[] datagram = new byte[1500];
        while (!closing.IsCancellationRequested)
        {
            try
            {
                SocketReceiveFromResult received = await _socket.ReceiveFromAsync(datagram, Address, closing);
                Obey((IPEndPoint)received.RemoteEndPoint, datagram.AsSpan(0, received.ReceivedBytes));
            }
            catch (SocketException failure)
                when (failure.SocketErrorCode is SocketError.ConnectionReset or SocketError.MessageSize)
            {
                // This is how Windows tells of a client that has gone, and of a long datagram.
            }
            catch (Exception failure) when (!closing.IsCancellationRequested)
            {
                _duty.NoteLapse($"a command was lost: {Duty.CauseOf(failure)}");
            }

            // In a flood, the kernel drops what there is no time for.
            await Task.Delay(TcpServer.RequestPause, _time, closing);
        }
    }

    private void Obey(IPEndPoint client, ReadOnlySpan<byte> datagram)
    {
        if (!_settings.Server.Allows(client.Address))
        {
            _log.Warn(client, "was refused: it is not among the allowed addresses");
        }
        else if (PmuCommand.Parse(datagram) is not { } command)
        {
            _log.Warn(client, "sends no valid C37.118 command");
        }
        else if (_desk.IsForUs(command, client))
        {
            Follow(client, command.Request);
            if (_desk.Answer(command.Request, client) is { } answer)
            {
                SendTo(client, answer);
            }
        }
    }

    private void Follow(IPEndPoint client, PmuRequest request)
    {
        if (request == PmuRequest.Stop)
        {
            _heardAt.TryRemove(client, out _);
        }
        else if (_heardAt.ContainsKey(client) || (request == PmuRequest.Start && _heardAt.Count < TcpServer.MaxClients))
        {
            _heardAt[client] = _time.GetTimestamp();
        }
        else if (request == PmuRequest.Start)
        {
            _log.Warn(client, $"was refused: there are {TcpServer.MaxClients} already");
        }
    }

    private void SendTo(IPEndPoint client, byte[] frame)
    {
        try
        {
            _socket.SendTo(frame, client);
        }
        catch (SocketException failure)
        {
            _log.Warn(client, $"loses frames: {failure.Message}");
        }
    }
}
