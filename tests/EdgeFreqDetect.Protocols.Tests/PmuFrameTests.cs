using System.Globalization;
using EdgeFreqDetect.Protocols.Pmu;

namespace EdgeFreqDetect.Protocols.Tests;

public sealed class PmuFrameTests
{
    private static string Capture => Prerequisite.SharedFile("captures/synchrophasor-tcp.pcap");

    [Fact]
    public void The_checksum_is_CRC_CCITT() => Assert.Equal(0x29B1, FrameWriter.Checksum("123456789"u8));

    [Fact, Slow]
    public void A_real_PMUs_frames_parse_as_tshark_reads_them()
    {
        using MemoryStream stream = Payload("tcp.srcport == 4712");
        List<PmuFrame> frames = [];
        while (stream.Position < stream.Length)
        {
            frames.Add(PmuFrame.Read(stream));
        }

        PmuFrame configuration = frames.First(frame => frame.Type == 3);
        Assert.Equal(
            (0xF1, 0xFFFFFFu, 4, 50),
            (configuration.Word(4), configuration.Whole(14), configuration.Word(40), configuration.Word(^4))
        );
        IEnumerable<int> deviations = Tool.Tshark(
                Capture,
                "synphasor.frtype == 0",
                "synphasor.frequency_deviation_from_nominal"
            )
            .SelectMany(row => row[0].Split(','))
            .Select(cell => int.Parse(cell, CultureInfo.InvariantCulture));
        PmuFrame[] data = [.. frames.Where(frame => frame.Type == 0)];
        Assert.NotEmpty(data);
        Assert.Equal(deviations, data.Select(frame => (int)(short)frame.Word(16 + (4 * 8))));
    }

    [Fact, Slow]
    public async Task A_real_clients_commands_are_understood()
    {
        using MemoryStream stream = Payload("tcp.dstport == 4712");
        List<PmuCommand> commands = [];
        while (stream.Position < stream.Length)
        {
            commands.Add(await PmuCommand.Read(stream, TestContext.Current.CancellationToken));
        }

        Assert.Contains(new PmuCommand(0xF1, PmuRequest.Configuration2), commands);
        Assert.Contains(new PmuCommand(0xF1, PmuRequest.Start), commands);
    }

    [Fact]
    public async Task A_command_is_found_behind_any_damaged_one()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            byte[] damaged = PmuFrame.Command(PmuRequest.Stop);
            damaged[random.Next(damaged.Length)] ^= (byte)random.Next(1, 256);
            using var stream = new MemoryStream([.. damaged[..random.Next(19)], .. PmuFrame.Command(PmuRequest.Start)]);

            Assert.Equal(
                new(1, PmuRequest.Start),
                await PmuCommand.Read(stream, TestContext.Current.CancellationToken)
            );
        }
    }

    // Behind the torn frame, two bytes of the next one's time stand where the request would, and spell "extended".
    [Fact]
    public async Task A_torn_frame_does_not_pass_for_an_extended_command()
    {
        var start = new FrameWriter();
        start.Word((int)PmuRequest.Start);
        byte[] sound = start.ToFrame(FrameType.Command, 1, DateTimeOffset.FromUnixTimeSeconds(0x6B49_0008), 0);
        using var stream = new MemoryStream([.. sound[..6], .. sound]);

        Assert.Equal(new(1, PmuRequest.Start), await PmuCommand.Read(stream, TestContext.Current.CancellationToken));
    }

    // The codes are those of the standard's tables.
    [Theory]
    [InlineData(null, true, 1e9, 15, 0x21F0)]
    [InlineData(1e-6, false, 1e9, 8, 0x21B0)]
    [InlineData(0.05, false, 50, 9, 0x21D0)]
    [InlineData(1e-6, true, 0, 0, 0x00C0)]
    [InlineData(5e-4, true, 5, 7, 0x2140)]
    public void Only_a_precise_clock_is_called_synchronised(
        double? error,
        bool isPrecise,
        double unlocked,
        byte code,
        int stat
    ) => Assert.Equal(new TimeQuality(code, stat), TimeQuality.Of(error, isPrecise, unlocked));

    private static MemoryStream Payload(string filter) =>
        new([
            .. Tool.Tshark(Capture, $"{filter} && tcp.len > 0", "tcp.payload")
                .SelectMany(row => Convert.FromHexString(row[0])),
        ]);
}
