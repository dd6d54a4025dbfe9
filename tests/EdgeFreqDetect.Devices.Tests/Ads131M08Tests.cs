using System.Device.Spi;
using CsCheck;
using EdgeFreqDetect.Devices.Simulation;
using UnitsNet;

namespace EdgeFreqDetect.Devices.Tests;

public class Ads131M08Tests
{
    private static readonly SimulatedFaults None = new();

    [Fact]
    public void The_CRC_gives_the_catalogue_check_value() => Assert.Equal(0x29B1, Crc16.Of("123456789"u8));

    [Theory]
    [InlineData(8.192, 4000)]
    [InlineData(5.89824, 2880)]
    [InlineData(4.9152, 2400)]
    public void The_rate_is_the_clock_over_2048(double megahertz, double rateHz) =>
        Assert.Equal(rateHz, Ads131M08.SampleRateAt(Frequency.FromMegahertz(megahertz)).Hertz, 1e-9);

    [Fact]
    public void A_frame_is_decoded_as_twos_complement_and_any_flipped_bit_is_caught()
    {
        // The CRC was worked out with Python's binascii.crc_hqx.
        byte[] frame = Convert.FromHexString(
            "01FF00" + "7FFFFF" + "000001" + "000000" + "FFFFFF" + "800000" + "123456" + "EDCBAA" + "400000" + "026300"
        );
        var codes = new int[8];

        Assert.True(
            new Ads131M08(new FixedReply(frame), new SimulatedClock(None, isPaced: false, TimeProvider.System)).TryRead(
                codes
            )
        );

        Assert.Equal([8_388_607, 1, 0, -1, -8_388_608, 0x123456, -0x123456, 4_194_304], codes);
        Gen.Int[0, (29 * 8) - 1]
            .ForAll(bit =>
            {
                byte[] damaged = [.. frame];
                damaged[bit / 8] ^= (byte)(1 << (bit % 8));
                Assert.False(
                    new Ads131M08(
                        new FixedReply(damaged),
                        new SimulatedClock(None, isPaced: false, TimeProvider.System)
                    ).TryRead(codes)
                );
            });
    }

    [Theory]
    [InlineData(true, 0xFF0E)]
    [InlineData(false, 0xFF8E)]
    public void Reset_clears_the_reset_flag_and_sets_the_clock(bool hasCrystal, int clockRegister)
    {
        Board board = Board.With(Board.Ads131M08, Formula.ThreePhase, None);

        new Ads131M08(board.Ads, board.Clock).Reset(hasCrystal);

        Assert.Equal((0x0110, clockRegister), (board.Ads.Registers[2], board.Ads.Registers[3]));
    }

    [Fact]
    public void Another_chip_is_refused_by_its_ID()
    {
        var clock = new SimulatedClock(None, isPaced: false, TimeProvider.System);
        var fourChannels = new SimulatedAds131M08(
            new SpiConnectionSettings(0) { Mode = SpiMode.Mode1 },
            clock,
            Formula.ThreePhase,
            None,
            8.192e6
        )
        {
            Id = 0x2405,
        };

        Assert.Contains(
            "ID is 2405",
            Assert.Throws<IOException>(() => new Ads131M08(fourChannels, clock).Reset(true)).Message
        );
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public void An_empty_bus_is_refused(byte level) =>
        Assert.Contains(
            "no valid answer",
            Assert
                .Throws<IOException>(() =>
                    new Ads131M08(
                        new FixedReply([.. Enumerable.Repeat(level, 30)]),
                        new SimulatedClock(None, isPaced: false, TimeProvider.System)
                    ).Reset(true)
                )
                .Message
        );

    [Fact]
    public void A_clock_other_than_the_stated_one_gives_no_samples_and_is_named()
    {
        Board board = Board.With(
            Board.Ads131M08,
            Formula.ThreePhase,
            None,
            clockHz: 8_192_000,
            statedClockHz: 5_898_240
        );

        Assert.All(board.Read(2), frame => Assert.True(double.IsNaN(frame[0])));
        Assert.Equal(AdcHealth.WrongClock, board.Source.Health);
        Assert.Matches(@"8\.[12]\d MHz", board.Source.Fault);
    }

    [Fact]
    public void A_chip_that_resets_itself_is_configured_again()
    {
        Board board = Board.With(Board.Ads131M08, Formula.ThreePhase, None);
        board.Read(1);

        board.Ads.Reset();

        Assert.True(double.IsNaN(board.Read(1)[10][0]));
        Assert.Equal((AdcHealth.Ok, 0x0110), (board.Source.Health, (int)board.Ads.Registers[2]));
    }

    private sealed class FixedReply(byte[] reply) : SpiDevice
    {
        public override SpiConnectionSettings ConnectionSettings { get; } = new(0);

        public override void Read(Span<byte> buffer) => reply.CopyTo(buffer);

        public override void Write(ReadOnlySpan<byte> buffer) => throw new NotSupportedException();

        public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer) =>
            Read(readBuffer);
    }
}
