using System.Globalization;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Protocols.Modbus;

namespace EdgeFreqDetect.Protocols.Tests;

public sealed class ModbusTests
{
    // These are mbpoll's names for the tables of function 4 and function 3.
    [Theory, Slow]
    [InlineData("3")]
    [InlineData("4")]
    public void Mbpoll_reads_every_register(string table)
    {
        using var serving = new ServingNode(
            ServingNode.Steady(-0.4),
            "[[stage]]\nname = \"shed\"\nunder = \"49.8 Hz\"\ndelay = \"0.1 s\""
        );
        serving.WaitUntil(2);

        double[] reals = Read(serving, $"{table}:float", 0, 4);
        double[] pairs = Read(serving, $"{table}:int", 0, 13);
        double[] words = Read(serving, table, 0, 27);

        Assert.Equal(49.6, reals[0], 0.002);
        Assert.Equal(49_600, pairs[1], 2.0);
        Assert.Equal(0, reals[2], 0.02);
        Assert.InRange(reals[3], 1e-6, 1e-3);
        Assert.Equal([2, 0b101], words[8..10]);
        Assert.Equal([1, 0, 0, 0, 1], pairs[5..10]);
        Assert.InRange(pairs[10], 0, 1000);
        Assert.Equal([64, 1, 0x1234, 0x5678, 1], words[22..]);
    }

    [Fact, Slow]
    public void Pymodbus_reads_an_unflagged_simulation_by_both_functions()
    {
        // Debian's own Python is the one that has Debian's packages.
        const string Python = "/usr/bin/python3";
        Prerequisite.Require(
            File.Exists(Python) && Tool.Try(Python, "-c", "import pymodbus.client").ExitCode == 0,
            "pymodbus"
        );
        using var serving = new ServingNode(ServingNode.Steady(-0.4), "[simulator]\nsend_unflagged = true");
        serving.WaitUntil(1);
        string script = $"""
            from pymodbus.client import ModbusTcpClient
            client = ModbusTcpClient("127.0.0.1", port={serving.Modbus.Port}, timeout=10)
            client.connect()
            for read in client.read_holding_registers, client.read_input_registers:
                registers = read(0, count=27).registers
                print(round(registers[3], -1), registers[22:])
            """;

        string output = Tool.Run(Python, "-c", script);

        Assert.Equal(string.Concat(Enumerable.Repeat("49600 [0, 1, 4660, 22136, 1]\n", 2)), output);
    }

    [Fact, Slow]
    public void Without_a_signal_no_register_passes_for_a_frequency()
    {
        using var serving = new ServingNode(ServingNode.Steady(0), "[simulator]\nunplugged = [\"0.5 s\", \"200 s\"]");
        serving.WaitUntil(2.5);

        double[] reals = Read(serving, "3:float", 0, 4);
        double[] words = Read(serving, "3", 0, 27);

        Assert.All(reals, real => Assert.True(double.IsNaN(real)));
        Assert.Equal([0xFFFF, 0xFFFF, 5, 65, 0], (double[])[words[2], words[3], words[8], words[22], words[23]]);
    }

    [Fact]
    public void A_reading_that_is_not_renewed_goes_stale()
    {
        var time = new SteppedTime();
        var settings = new DetectorSettings();
        var map = new RegisterMap(settings, time);
        map.Take(new Result(new Reading { State = GridState.Normal, FrequencyHz = 50 }, null));
        string MilliHertzAndValid() =>
            Convert.ToHexString([.. map.Snapshot(default)[4..8], .. map.Snapshot(default)[46..48]]);

        Assert.Equal("0000C3500001", MilliHertzAndValid());
        time.Advance(2);
        Assert.Equal("FFFFFFFF0000", MilliHertzAndValid());
    }

    [Theory, Slow]
    [InlineData("Illegal function", "-t", "4", "127.0.0.1", "7")]
    [InlineData("Illegal function", "-t", "0", "127.0.0.1", "1")]
    [InlineData("Illegal data address", "-t", "3", "-r", "27", "127.0.0.1")]
    [InlineData("Illegal data address", "-t", "3", "-r", "20", "-c", "8", "127.0.0.1")]
    public void Mbpoll_is_refused_a_write_and_a_bad_address(string refusal, params string[] options)
    {
        using var serving = new ServingNode(ServingNode.Steady(0));

        (int exitCode, string output, string error) = Tool.Try("mbpoll", [.. Common(serving), .. options]);

        Assert.Equal(1, exitCode);
        Assert.Contains(refusal, output + error);
    }

    [Fact, Slow]
    public void Requests_may_be_split_or_joined_and_garbage_costs_only_its_sender()
    {
        using var serving = new ServingNode(ServingNode.Steady(0));
        using NetworkStream client = ServingNode.Connect(serving.Modbus);
        using NetworkStream garbled = ServingNode.Connect(serving.Modbus);
        byte[] requests = Convert.FromHexString(
            "ABCD00000006070400180002" + "000200000006FF0400000000" + "0003000000020104"
        );
        byte[] expected = Convert.FromHexString(
            "ABCD0000000707040412345678" + "000200000003FF8403" + "000300000003018403"
        );

        garbled.Write("GET / HTTP/1.1\r\n\r\n"u8);
        ServingNode.AssertDropped(garbled);
        for (int split = 0; split < requests.Length; split++)
        {
            client.Write(requests.AsSpan(0, split));
            Thread.Sleep(2);
            client.Write(requests.AsSpan(split));
            byte[] replies = new byte[expected.Length];
            client.ReadExactly(replies);
            Assert.Equal(expected, replies);
        }
    }

    private static string[] Common(ServingNode serving) =>
        ["-m", "tcp", "-p", $"{serving.Modbus.Port}", "-o", "10", "-1", "-0", "-B"];

    private static double[] Read(ServingNode serving, string type, int first, int count)
    {
        string output = Tool.Run(
            "mbpoll",
            [.. Common(serving), "-t", type, "-r", $"{first}", "-c", $"{count}", "127.0.0.1"]
        );
        return
        [
            .. Regex
                .Matches(output, @"\[\d+\]:\s+(\S+)")
                .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)),
        ];
    }
}
