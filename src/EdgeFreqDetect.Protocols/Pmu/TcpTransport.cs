using System.Collections.Immutable;
using System.Net;
using System.Net.Sockets;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Protocols.Tcp;

namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>Synchrophasors over TCP: each client asks and listens on one connection.</summary>
internal sealed class TcpTransport : ITransport
{
    private static readonly TimeSpan FlushTime = TimeSpan.FromMilliseconds(500);

    private readonly TimeProvider _time;
    private readonly CommandDesk _desk;
    private readonly TcpServer _server;
    private ImmutableArray<PmuClient> _clients = [];

    public TcpTransport(NodeContext node, IPEndPoint address, CommandDesk desk)
    {
        (_time, _desk) = (node.Time, desk);
        _server = new TcpServer(PmuOutput.Protocol, Part.Pmu, address, node.Settings.Pmu.Server, node, Converse);
    }

    public IPEndPoint Address => _server.Address;

    public void Send(byte[] dataFrame)
    {
        foreach (PmuClient client in _clients)
        {
            if (client.WantsData)
            {
                client.Offer(dataFrame);
            }
        }
    }

    public void Dispose()
    {
        SpinWait.SpinUntil(() => !_clients.Any(client => client.HasFramesWaiting), FlushTime);
        _server.Dispose();
    }

    private async Task Converse(NetworkStream stream, CancellationToken closing)
    {
        var client = new PmuClient();
        using var ending = new CancellationTokenSource(TcpServer.MaxIdle, _time);
        using CancellationTokenRegistration link = closing.Register(ending.Cancel);
        ImmutableInterlocked.Update(ref _clients, clients => clients.Add(client));
        try
        {
            await await Task.WhenAny(
                Obey(client, stream, ending),
                client.SendAll(stream, ending.Token),
                client.Overflow
            );
            throw new InvalidDataException("it does not read its frames");
        }
        finally
        {
            ImmutableInterlocked.Update(ref _clients, clients => clients.Remove(client));
            await ending.CancelAsync();
        }
    }

    private async Task Obey(PmuClient client, NetworkStream stream, CancellationTokenSource ending)
    {
        CancellationToken ended = ending.Token;
        while (true)
        {
            // A data concentrator says nothing more once the data flow.
            ending.CancelAfter(client.WantsData ? Timeout.InfiniteTimeSpan : TcpServer.MaxIdle);
            PmuCommand command;
            try
            {
                command = await PmuCommand.Read(stream, ended);
            }
            catch (EndOfStreamException) when (client.WantsData)
            {
                // It has closed its own side, but may still be listening. If not, the next frame finds that out.
                await Task.Delay(Timeout.InfiniteTimeSpan, ended);
                return;
            }

            EndPoint? from = stream.Socket.RemoteEndPoint;
            if (_desk.IsForUs(command, from))
            {
                client.WantsData =
                    command.Request == PmuRequest.Start || (client.WantsData && command.Request != PmuRequest.Stop);
                if (_desk.Answer(command.Request, from) is { } answer)
                {
                    client.Offer(answer);
                }
            }

            await Task.Delay(TcpServer.RequestPause, _time, ended);
        }
    }
}
