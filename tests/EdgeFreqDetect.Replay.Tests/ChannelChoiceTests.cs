namespace EdgeFreqDetect.Replay.Tests;

public sealed class ChannelChoiceTests : IDisposable
{
    private static readonly string[] Line = ["VA,A,Line,kV", "VB,B,Line,kV", "VC,C,Line,kV"];
    private static readonly string[] Bus = ["UA,A,Bus,kV", "UB,B,Bus,kV", "UC,C,Bus,kV"];

    private readonly ScratchFolder _folder = new();
    private readonly Random _random = new(1);

    public static TheoryData<string, string> Impostors =>
        new()
        {
            { "sawtooth", "ARG,,," },
            { "sawtooth", "U_SYNC,,,V" },
            { "trend", "UAC_RMS,,,kV" },
            { "noisy trend", "UDC,,,kV" },
            { "interference", "IVY,,,A" },
            { "sine", "PLL_OUT,,," },
            { "sine", "Delta,,,deg" },
        };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("two buses", "V1a V1b V1c")]
    [InlineData("first bus dead", "V2a V2b V2c")]
    [InlineData("first bus hums", "V2a V2b V2c")]
    [InlineData("one phase dead", "V1a V1c")]
    [InlineData("voltages dead", "Ia Ib Ic")]
    public void The_live_phases_of_one_bus_are_chosen(string situation, string expected)
    {
        var random = new Random(1);
        double Level(int channel) =>
            situation switch
            {
                "first bus dead" when channel is 3 or 4 or 5 => 0,
                "first bus hums" when channel is 3 or 4 or 5 => 0.001,
                "one phase dead" when channel is 4 or > 6 => 0,
                "voltages dead" when channel >= 3 => 0,
                _ => 1,
            };
        var file = new ComtradeFile
        {
            Analogs =
            [
                .. "Ia Ib Ic V1a V1b V1c 3U0 V2a V2b V2c"
                    .Split(' ')
                    .Select(name => $"{name},,,{(name[0] == 'I' ? "A" : "V")}"),
            ],
            Code = (channel, t) =>
                Math.Round(Level(channel) * ComtradeFile.Wave(channel, t, channel < 7 ? 50 : 50.03))
                + random.Next(-2, 3),
        };

        Assert.Equal(expected, string.Join(' ', Replayed.Of(file.Write(_folder)).ChannelNames));
    }

    [Theory, MemberData(nameof(Impostors))]
    public void A_control_signal_is_never_taken_for_mains(string shape, string channel)
    {
        Outcome beside = Replay([channel, "IA,A,Line,A"], (index, t) =>
            index == 0 ? Impostor(shape, t) : ComtradeFile.Wave(0, t)
        );
        Outcome alone = Replay([channel, channel], (_, t) => Impostor(shape, t));
        Outcome withDeadBus = Replay([channel, .. Bus], (index, t) => index == 0 ? Impostor(shape, t) : Noise(3));

        Assert.Equal(["IA"], beside.ChannelNames);
        Assert.All((Outcome[])[alone, withDeadBus], replay =>
        {
            Assert.Equal((0, 0, 0), (replay.ExitCode, replay.Measured.Length, replay.Events.Length));
            Assert.Contains($"left out as control signals or interference: 1 ({channel.Split(',')[0]})", replay.Error);
        });
    }

    [Fact]
    public void A_control_signal_that_is_asked_for_is_measured() =>
        Assert.Equal(["under"], Replay(["PLL_OUT,,,", "x,,,"], (_, t) => Impostor("sine", t), channels: "1").Kinds);

    [Fact]
    public void Raw_counts_on_an_offset_are_mains() =>
        Replay(["adc,,,", "temperature,,,"], (index, t) =>
                index == 0 ? 20_000 + Math.Round(ComtradeFile.Wave(0, t) / 8) : 215
            )
            .AssertSteady(ComtradeFile.TrueHz);

    [Theory]
    [InlineData(0.3, 0.7)]
    [InlineData(1.8, 0.7)]
    [InlineData(1, 0.01)]
    public void A_bus_that_stays_live_is_preferred_to_a_line_that_trips(double tripSeconds, double remaining)
    {
        double Code(int channel, double t) =>
            channel >= 3 || t < tripSeconds
                ? ComtradeFile.Wave(channel % 3, t)
                : Math.Round(remaining * Math.Exp(tripSeconds - t) * ComtradeFile.Wave(channel, t, frequencyHz: 41));

        Assert.Equal(["UA", "UB", "UC"], Replay([.. Line, .. Bus], Code).ChannelNames);
    }

    [Theory]
    [InlineData("Va_gen Va_grid Vb_gen Vb_grid Vc_gen Vc_grid", "Va_gen Vb_gen Vc_gen")]
    [InlineData("VA1 VA2 VB1 VB2 VC1 VC2", "VA1 VB1 VC1")]
    [InlineData("8-Va_x 9-Va_yy 10-Vb_x 11-Vb_yy 12-Vc_x 13-Vc_yy", "8-Va_x 10-Vb_x 12-Vc_x")]
    public void A_bus_is_found_in_a_file_that_is_sorted_by_name(string names, string expected)
    {
        double Code(int channel, double t) =>
            ComtradeFile.Wave(channel / 2, t, frequencyHz: ComtradeFile.TrueHz + (0.3 * (channel % 2))) + Noise(3);

        Outcome replay = Replay([.. names.Split(' ').Select(name => $"{name},,,V")], Code);

        Assert.Equal(expected.Split(' '), replay.ChannelNames);
        replay.AssertSteady(ComtradeFile.TrueHz);
    }

    [Fact]
    public void Like_names_do_not_make_a_bus_of_channels_that_are_not_balanced()
    {
        string[] names = ["V1_gen", "Vaux", "V2_gen", "Vspare", "V3_gen"];

        Outcome replay = Replay([.. names.Select(name => $"{name},,,V")], (channel, t) => ComtradeFile.Wave(0, t));

        Assert.Equal(["V1_gen"], replay.ChannelNames);
    }

    [Fact]
    public void An_earthed_phase_stays_with_its_bus()
    {
        double StarPoint(double t) => ComtradeFile.Wave(0, t) * (1 + (0.02 * Math.Sin(40 * t)));

        Outcome replay = Replay(Bus, (channel, t) => Math.Round((ComtradeFile.Wave(channel, t) - StarPoint(t)) / 2));

        Assert.Equal(["UA", "UB", "UC"], replay.ChannelNames);
        replay.AssertSteady(ComtradeFile.TrueHz, minReadings: 90);
    }

    [Fact]
    public void Currents_alone_are_called_a_weak_witness()
    {
        Assert.Contains(
            "weak witness",
            Replay(["IA,A,Line,A", "IB,B,Line,A"], (channel, t) => ComtradeFile.Wave(channel, t)).Error
        );
        Assert.DoesNotContain(
            "weak witness",
            Replay(["IA,A,Line,A", "UA,A,Bus,kV"], (channel, t) => ComtradeFile.Wave(channel, t)).Error
        );
    }

    [Fact]
    public void A_channel_with_no_samples_at_all_does_not_hide_the_others()
    {
        var record = new ComtradeFile
        {
            Segments = [(1111, 2222)],
            Code = (channel, t) => channel == 0 ? double.NaN : ComtradeFile.Wave(channel, t),
        };

        Replayed.Of(record.Write(_folder)).AssertSteady(ComtradeFile.TrueHz);
    }

    private double Impostor(string shape, double t) =>
        Math.Round(
            shape switch
            {
                "sawtooth" => 3600 * (49.7 * t % 1),
                "trend" => 20_000 + (400 * Math.Sin(2 * Math.PI * 49.5 * t)),
                "noisy trend" => 2000 + (200 * Math.Sin(2 * Math.PI * 49.5 * t)) + Noise(150),
                "interference" => (200 * Math.Sin(2 * Math.PI * 46 * t)) + Noise(200),
                _ => 20_000 * Math.Sin(2 * Math.PI * 49.5 * t),
            }
        );

    private double Noise(double size) => Math.Round(size * ((2 * _random.NextDouble()) - 1));

    private Outcome Replay(string[] analogs, Func<int, double, double> code, string channels = null) =>
        Replayed.Of(
            new ComtradeFile
            {
                Analogs = analogs,
                Code = code,
                Segments = [(2400, 4800)],
            }.Write(_folder),
            channels
        );
}
