using System.Net;
using System.Net.Sockets;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Protocols.Tcp;

/// <summary>Admits a bounded number of allowed clients, and holds a conversation with each on the thread pool.</summary>
internal sealed class TcpServer : IDisposable
{
    /// <summary>A client that neither asks nor listens for this long loses its place.</summary>
    public static readonly TimeSpan MaxIdle = TimeSpan.FromMinutes(2);

    /// <summary>The wait after each request, so that no client can keep a processor busy.</summary>
    public static readonly TimeSpan RequestPause = TimeSpan.FromMilliseconds(1);

    public const int MaxClients = 64;

    private const int SocketBufferBytes = 16_384;

    private static readonly TimeSpan AcceptRetry = TimeSpan.FromMilliseconds(100);

    private readonly ServerSettings _settings;
    private readonly ClientLog _log;
    private readonly TimeProvider _time;
    private readonly Duty _duty;
    private readonly Func<NetworkStream, CancellationToken, Task> _converse;
    private readonly Socket _listener;
    private readonly CancellationTokenSource _closing = new();
    private int _clients;

    /// <exception cref="InputException">The address cannot be had.</exception>
    public TcpServer(
        string protocol,
        Part part,
        IPEndPoint address,
        ServerSettings settings,
        NodeContext node,
        Func<NetworkStream, CancellationToken, Task> converse
    )
    {
        _settings = settings;
        (_log, _time) = (new ClientLog(protocol, node.Log, node.Time), node.Time);
        _duty = node.Supervisor.NewDuty(part);
        _converse = converse;
        _listener = BoundSocket.Open(protocol, address, SocketType.Stream);
        Address = _listener.LocalEndPoint as IPEndPoint ?? address;
        _log.Serving(Address);
        CancellationToken closing = _closing.Token;
        _ = Task.Run(() => AcceptAll(closing));
    }

    public IPEndPoint Address { get; }

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Dispose();
        _closing.Dispose();
    }

    private async Task AcceptAll(CancellationToken closing)
    {
        while (!closing.IsCancellationRequested)
        {
            try
            {
                _ = Serve(await _listener.AcceptAsync(closing), closing);
            }
            catch (Exception failure) when (!closing.IsCancellationRequested)
            {
                // A client that has already gone is no failure, but a system that is short of sockets is.
                if (
                    failure
                    is not SocketException
                    {
                        SocketErrorCode: SocketError.ConnectionAborted or SocketError.ConnectionReset
                    }
                )
                {
                    _duty.NoteLapse($"no client can connect: {failure.Message}");
                }

                await Task.Delay(AcceptRetry, _time, closing);
            }
        }
    }

    private async Task Serve(Socket client, CancellationToken closing)
    {
        if (client.RemoteEndPoint is not IPEndPoint from || !_settings.Allows(from.Address))
        {
            _log.Warn(client.RemoteEndPoint, "was refused: it is not among the allowed addresses");
            client.Dispose();
            return;
        }

        try
        {
            if (Interlocked.Increment(ref _clients) > MaxClients)
            {
                _log.Warn(client.RemoteEndPoint, $"was refused: there are {MaxClients} already");
                return;
            }

            client.NoDelay = true;
            client.SendBufferSize = client.ReceiveBufferSize = SocketBufferBytes;
            await using var stream = new NetworkStream(client);
            await Task.Run(() => _converse(stream, closing), closing);
        }
        catch (InvalidDataException failure)
        {
            _log.Warn(client.RemoteEndPoint, $"was dropped: {failure.Message}");
        }
        catch (Exception ended) when (ended is IOException or SocketException or OperationCanceledException)
        {
            // It has left or fallen silent, or the node is stopping.
        }
        catch (Exception failure) when (!closing.IsCancellationRequested)
        {
            _duty.NoteLapse($"a client was dropped: {Duty.CauseOf(failure)}");
        }
        finally
        {
            Interlocked.Decrement(ref _clients);
            client.Dispose();
        }
    }
}
