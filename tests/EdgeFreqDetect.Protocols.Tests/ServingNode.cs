using System.Net;
using System.Net.Sockets;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Protocols.Modbus;
using EdgeFreqDetect.Protocols.Pmu;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Protocols.Tests;

/// <summary>A node that runs in real time, with both of the utility's protocols on loopback.</summary>
internal sealed class ServingNode : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Thread _thread;

    public ServingNode(
        Scenario scenario,
        string more = "",
        string pmuKeys = "",
        string modbusKeys = "",
        TimeProvider time = null,
        params OutputFactory[] others
    )
    {
        const string Listen = "listen = \"127.0.0.1:0\"";
        Node = new SimulatedNode(
            $"[detector]\nnominal = \"50 Hz\"\n[pmu]\n{Listen}\n{pmuKeys}\n[modbus]\n{Listen}\n{modbusKeys}\n{more}"
        )
        {
            Scenario = scenario,
            IsPaced = true,
            Time = time ?? TimeProvider.System,
            Protocols = _ => [.. others, PmuOutput.Create, ModbusOutput.Create],
        };
        Exception failure = null;
        _thread = new Thread(() => failure = Record.Exception(() => Node.Run(_stop.Token)));
        _thread.Start();
        Eventually.True(() => Node.Context is not null || failure is not null, "the node to start");
        Assert.Null(failure);
    }

    public SimulatedNode Node { get; }

    public IPEndPoint Pmu => Node.Context.Outputs.OfType<PmuOutput>().Single().Address;

    public IPEndPoint PmuUdp => Node.Context.Outputs.OfType<PmuOutput>().Single().UdpAddress;

    public IPEndPoint Modbus => Node.Context.Outputs.OfType<ModbusOutput>().Single().Address;

    public static Scenario Steady(double offsetHz) =>
        new("steady", "", 120)
        {
            Channels = Scenario.ThreePhases,
            Deviation = [new(0, offsetHz)],
            SnrDb = 80,
        };

    public static NetworkStream Connect(IPEndPoint address)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp)
        {
            NoDelay = true,
            ReceiveTimeout = 30_000,
            SendTimeout = 30_000,
            ReceiveBufferSize = 4096,
        };
        socket.Connect(address);
        return new NetworkStream(socket, ownsSocket: true);
    }

    /// <summary>Reads until the server hangs up, and fails if it does not.</summary>
    public static void AssertDropped(NetworkStream stream)
    {
        Exception failure = Record.Exception(() => stream.CopyTo(Stream.Null));
        Assert.True(
            failure is null or { InnerException: SocketException { SocketErrorCode: SocketError.ConnectionReset } },
            $"{failure}"
        );
    }

    public void WaitUntil(double seconds) =>
        Eventually.True(() => Node.Context.Sampler.Seconds > seconds, $"{seconds} s of samples");

    public void Dispose() => Stop();

    /// <summary>The node's log can be read after this.</summary>
    public void Stop()
    {
        _stop.Cancel();
        _thread.Join();
    }
}
