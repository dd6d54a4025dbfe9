using System.Text;
using static EdgeFreqDetect.Tests.Support.CsvText;

namespace EdgeFreqDetect.Replay.Tests;

public sealed class CsvTests : IDisposable
{
    private static readonly Dictionary<string, string> Tables = new()
    {
        ["plain"] = Table("time,U\n", (t, u) => $"{t:F7},{u:F3}"),
        ["no header"] = Table("", (t, u) => $"{t:F7},{u:F3}"),
        ["settings above the header"] = Table("Model,DSO 2000\nRecord length,2400\n2400,1\n\nTIME,CH1\n", (t, u) =>
            $"{t - 0.5:E6},{u:E3}"
        ),
        ["settings beside the first rows"] = Table("", (t, u) =>
            $"{(t < 0.002 ? "Record Length,2400" : ",")},,{t:F7},{u:F3},"
        ),
        ["a units row and trailing commas"] = Table(",CH1\nSecond,Volt\n", (t, u) => $"{t - 0.5:e5},{u:e2}, "),
        ["milliseconds in the units row"] = Table("Time;Channel A\n(ms);(V)\n\n", (t, u) => $"{t * 1000:F4};{u:F3}"),
        ["microseconds in the heading"] = Table("t_us,adc\n", (t, u) => $"{t * 1e6:F0},{(u * 5) + 2048:F0}"),
        ["a step of one millisecond"] = Table("time [ms],U\n", (t, u) => $"{t * 1000:F0},{u:F2}", rateHz: 1000),
        ["semicolons and decimal commas"] = Table("Zeit;Spannung\n", (t, u) => $"{t:F7};{u:F3}".Replace('.', ',')),
        ["tabs and decimal commas"] = Table("", (t, u) => $"{t:F7}\t{u:F3}".Replace('.', ',')),
        ["quoted decimal commas"] = Table("\"t\",\"U, phase A\"\n", (t, u) =>
            $"\"{t:F7}\";\"{u:F3}\"".Replace('.', ',').Replace(';', ',')
        ),
        ["thousands marks"] = Table("t;U\n", (t, u) =>
            $"{t:F7};{u * 400:N1}".Replace(',', '_').Replace('.', ',').Replace('_', '.')
        ),
        ["spaces"] = Table("# time  U\n", (t, u) => $"{t:F7}".PadLeft(14) + $"{u:F3}".PadLeft(12)),
        ["bars"] = Table("t|U\n", (t, u) => $"{t:F7}|{u:F3}"),
        ["a row number first"] = Table("n,Time (s),U\n", (t, u) => $"{t * 2400:F0},{t:F7},{u:F3}"),
        ["the time last"] = Table("U,time\n", (t, u) => $"{u:F3},{t:F7}"),
        ["a column of text"] = Table("time,U,flag\n", (t, u) => $"{t:F7},{u:F3},ok"),
        ["an increment in the header"] = Table(
            "X,CH1,Start,Increment,\nSequence,VOLT,-5e-1,5.000000e-04\n",
            (t, u) => $"{t * 2000:F0},{u:e2},",
            rateHz: 2000
        ),
        ["times rounded to a tenth of a millisecond"] = Table("t,U\n", (t, u) => $"{t:F4},{u:F3}"),
        ["times rounded to more than a period"] = Table("t,U\n", (t, u) => $"{t:F3},{u:F3}", rateHz: 4096),
        ["times rounded to four digits"] = Table("t,U\n", (t, u) => $"{t:G4},{u:F3}", rateHz: 3000, seconds: 3),
        ["times in single precision"] = Table("t,U\n", (t, u) => $"{(double)(float)t:R},{u:F3}"),
        ["seconds since 1970"] = Table("time,U\n", (t, u) => $"{1_797_734_898m + (decimal)t:F6},{u:F3}"),
        ["dates across midnight"] = Table("timestamp,U\n", (t, u) =>
            $"{new DateTime(2025, 4, 28, 23, 59, 59).AddSeconds(t + 0.5):yyyy-MM-dd HH:mm:ss.ffffff},{u:F3}"
        ),
        ["a gap"] = Table("t,U\n", (t, u) => t is > 0.5 and < 0.6037 ? null : $"{t:F7},{u:F3}"),
        ["one lost row at exact milliseconds"] = Table(
            "t,U\n",
            (t, u) => t == 0.5 ? null : $"{t:0.###},{u:F3}",
            rateHz: 1000
        ),
        ["a change of rate"] = Table("t,U\n", (t, u) =>
            t > 0.5 && Math.Round(t * 2400) % 2 == 1 ? null : $"{t:F7},{u:F3}"
        ),
        ["missing values"] = Table("t,U\n", (t, u) => $"{t:F7},{(t == 0.5 ? "" : t == 0.75 ? "NaN" : $"{u:F3}")}"),
        ["a footer"] = Table("t,U\n", (t, u) => $"{t:F7},{u:F3}") + "\nMean,0.02\nEnd of data\n",
        ["negatives in brackets"] = Table("t;U\n", (t, u) => $"{t:F7};{u:0.000;(0.000)}"),
        ["minutes and seconds"] = Table("time,U\n", (t, u) =>
            $"{new DateTime(2025, 1, 1, 0, 59, 59).AddSeconds(t + 0.5):mm:ss.ffffff},{u:F3}"
        ),
        ["the time repeated for each signal"] = Table("", (t, u) => $" {t:e8}  {u:e8}  {t:e8}  {-u:e8}"),
        ["times that jitter round even samples"] = Table("t,U\n", (t, u) =>
            $"{t + (1e-4 * Math.Sin(4e6 * t * t)):F6},{u:F3}"
        ),
        ["a rounded interval in the header"] = Table(
            "Delta_X\t0.000977\nX_Value\tU\n",
            (_, u) => $"\t{u:F3}",
            rateHz: 1024
        ),
        ["a header before each block"] = Table(
            "Delta_X\t0.0005\nX_Value\tU\n",
            (t, u) => $"{(t == 0.75 ? "Samples\t500\nX_Value\tU\n" : "")}\t{u:F3}",
            rateHz: 2000
        ),
        ["arrival times under a stated rate"] = Table("Sample rate: 2400 Hz\nt,U\n", (t, u) =>
            $"{(Math.Floor(t * 300) / 300) + (t / 100):F7},{u:F3}"
        ),
        ["carriage returns alone"] = Table("t,U\n", (t, u) => $"{t:F7},{u:F3}").Replace('\n', '\r'),
    };

    private static readonly Dictionary<string, string> Untimed = new()
    {
        ["one column"] = Table("", (_, u) => $"{u:F3}"),
        ["one column of decimal commas"] = Table("Spannung\n", (_, u) => $"{u:F3}".Replace('.', ',')),
        ["two columns of codes"] = Table("a,b\n", (_, u) => $"{(u * 5) + 2048:F0},{2048 - (u * 5):F0}"),
        ["numbered rows"] = Table("sample,U\n", (t, u) => $"{t * 2400:F0},{u:F3}"),
    };

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> TableNames => [.. Tables.Keys];

    public static TheoryData<string> UntimedNames => [.. Untimed.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory, MemberData(nameof(TableNames))]
    public void What_instruments_write_reads_as_the_true_frequency(string table) =>
        Replayed
            .Of(_folder.Write("a.csv", Tables[table]), deadbandHz: 0.03)
            .AssertSteady(TrueHz, minReadings: 35, toleranceHz: 0.004);

    [Theory, MemberData(nameof(UntimedNames))]
    public void A_table_with_no_times_needs_a_rate(string table)
    {
        string path = _folder.Write("a.txt", Untimed[table]);

        Replayed.Of(path).AssertRefused(1, "--rate");
        Replayed.Of(path, rateHz: 2400).AssertSteady(TrueHz);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("iso-8859-1", false)]
    public void Any_usual_encoding_is_read(string name, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(name);

        Outcome replay = Replayed.Of(
            _folder.Write(
                "a.csv",
                [
                    .. hasMark ? encoding.GetPreamble() : [],
                    .. encoding.GetBytes(Table("t (µs),Réseau (V)\n", (t, u) => $"{t * 1e6:F1},{u:F3}")),
                ]
            )
        );

        replay.AssertSteady(TrueHz);
        Assert.Equal(["Réseau"], replay.ChannelNames);
    }

    [Fact]
    public void An_ambiguous_table_is_refused_with_the_cause()
    {
        Outcome Replay(string text, double? rateHz = null) => Replayed.Of(_folder.Write("a.csv", text), rateHz: rateHz);

        Replay(Table("", (_, u) => $"{u:F3}".Replace('.', ',')), rateHz: 2400)
            .AssertRefused(1, "ambiguous", "--separator");
        Replay(Table("t,U\n", (t, u) => $"{t:F7},{u:F3}".Replace('.', ','))).AssertRefused(1, "ambiguous");
        Replay(Table("t,U\n", (t, u) => $"{t * 1000:F4},{u:F3}")).AssertRefused(1, "ambiguous", "no unit");
        Replay(Table("t,U\n", (t, u) => $"{t + (t * t / 20):F3},{u:F3}")).AssertRefused(1, "coarsely rounded");
        Replay("Dear colleague,\nhere is the record.\n").AssertRefused(1, "no table of numbers");
        Replayed
            .Of(_folder.Write("a.png", [0x89, .. "PNG\r\n"u8, 0x1A, 10, 0, 0, 0, 13, .. "IHDR"u8, 0, 0, 1, 0, 8, 2]))
            .AssertRefused(1, "binary");
    }

    [Fact]
    public void A_rate_in_the_header_gives_way_to_the_times()
    {
        Outcome replay = Replayed.Of(
            _folder.Write("a.csv", Table("Sample Rate,2500\nt,U\n", (t, u) => $"{t:F7},{u:F3}"))
        );

        replay.AssertSteady(TrueHz);
        Assert.Contains("gives 2500 samples a second, but the times say 2400", replay.Error);
    }

    [Theory]
    [InlineData("Sample Rate: 2400 Hz. Sample values on dB scale.", "linear scale")]
    [InlineData("Left and right channels on alternate lines.\nSample Rate: 2400 Hz.", "same line")]
    public void An_export_that_is_no_waveform_is_refused(string header, string advice) =>
        Replayed.Of(_folder.Write("a.txt", Table($"{header}\n", (_, u) => $"{u:F3}"))).AssertRefused(1, advice);

    [Theory]
    [InlineData("time V(a,b) V(out)", "V(a,b)")]
    [InlineData("# Time (s) U1 (V) U2 (V)", "U1")]
    [InlineData("Time  Bus A  Bus B", "Bus A")]
    [InlineData("t  Voltage (A)  Voltage (B)", "Voltage (A)")]
    public void A_name_is_kept_whole_and_can_be_chosen(string header, string name)
    {
        string path = _folder.Write("a.txt", Table($"{header}\n", (t, u) => $"{t:F7} {u:F3} {-u:F3}"));

        Assert.Equal([name], Replayed.Of(path, channels: name).ChannelNames);
    }

    [Fact]
    public void Headings_that_are_lined_up_above_tabs_are_found() =>
        Assert.Equal(
            ["v(in)"],
            Replayed
                .Of(
                    _folder.Write(
                        "a.txt",
                        Table("Index   time     v(in)\n--------\n", (t, u) => $"{t * 2400:F0}\t{t:e6}\t{u:e6}\t")
                    )
                )
                .ChannelNames
        );

    [Fact]
    public void A_first_row_with_no_time_is_not_left_out_in_silence()
    {
        Outcome replay = Replayed.Of(
            _folder.Write("a.csv", Table("t,U\n", (t, u) => $"{(t == 0 ? "start" : $"{t:F7}")},{u:F3}"))
        );

        Assert.Equal(["U"], replay.ChannelNames);
        Assert.Contains("line 2 has no time", replay.Error);
    }

    [Fact]
    public void Only_a_true_hole_in_uneven_steps_is_a_gap()
    {
        var random = new Random(1);
        string table = Table(
            "t,U\n",
            (t, u) => t is > 0.5 and < 0.6 || random.Next(4) > 0 ? null : $"{t:F8},{u:F3}",
            rateHz: 9600
        );

        Outcome replay = Replayed.Of(_folder.Write("a.csv", table));

        replay.AssertSteady(TrueHz, minReadings: 35, toleranceHz: 0.01);
        Assert.All(
            replay.Readings.Where(reading => (string)reading["reason"] == "gap" && (double)reading["t"] > 0.1),
            reading => Assert.InRange((double)reading["t"], 0.5, 0.7)
        );
        Assert.InRange((int)replay.Lines[^1]["lost_samples"], 240, 250);
    }

    // A ripple at 2451 Hz would alias onto 51 Hz if dense samples were picked from, and not averaged.
    [Fact, Slow]
    public void Switching_between_dense_uneven_samples_does_not_alias()
    {
        var random = new Random(1);
        string table = Table(
            "t,U\n",
            (t, u) => random.Next(5) == 0 ? null : $"{t:F9},{u + (100 * Math.Sin(2 * Math.PI * 2451 * t)):F3}",
            rateHz: 60_000
        );

        Replayed.Of(_folder.Write("a.csv", table)).AssertSteady(TrueHz);
    }

    [Fact]
    public void The_real_cause_of_no_reading_is_named()
    {
        string Why(Func<double, double, string> row, double? nominalHz = null) =>
            Outcome.Split(Replayed.Of(_folder.Write("a.csv", Table("t,U\n", row)), nominalHz: nominalHz).Error)[^1];

        Assert.Contains(
            "is over range",
            Why((t, u) => $"{t:F7},{(Math.Abs(u) < 150 ? u : u * double.PositiveInfinity):F3}")
        );
        Assert.Contains("is missing values", Why((t, u) => $"{t:F7},{(t % 0.03 < 0.012 ? "" : $"{u:F3}")}"));
        Assert.Contains("gaps in time", Why((t, u) => t % 0.03 < 0.012 ? null : $"{t:F7},{u:F3}"));
        Assert.Contains("tone is at about 200.1 Hz", Why((t, u) => $"{t / 4:F8},{u:F3}"));
        Assert.Contains(
            "tone is at about 50 Hz, and 16.7 Hz was expected",
            Why((t, u) => $"{t:F7},{u:F3}", nominalHz: 16.7)
        );
        Assert.Contains("no steady tone", Why((t, _) => $"{t:F7},0.0"));
    }

    [Fact]
    public void A_sine_is_preferred_to_a_square_wave_and_a_voltage_to_a_current() =>
        Assert.Equal(
            ["CH2"],
            Replayed
                .Of(
                    _folder.Write(
                        "a.csv",
                        Table("t,Load (A),CH1 (V),CH2 (V)\n", (t, u) => $"{t:F7},{u:F3},{(u > 0 ? 500 : 0)},{u:F1}")
                    )
                )
                .ChannelNames
        );

    [Fact]
    public void WAV_and_CSV_are_read_from_standard_input_beyond_their_preview()
    {
        byte[] wav = WavBytes.Of(
            new TestSignal(60)
            {
                Seconds = 30,
                RateHz = 8000,
                Channels = 2,
            }.Step(60, 59.9, 25)
        );
        wav.AsSpan(40, 4).Fill(0xFF);
        byte[] csv = Encoding.ASCII.GetBytes(
            Table("t,U\n", (t, u) => t is > 8 and < 8.0037 ? null : $"{t:F6},{u:F3}", seconds: 10)
        );

        Outcome sound = Replayed.Of("-", piped: wav);

        Assert.Equal(
            ("", 60, 30),
            (sound.Error, (double)sound.Lines[^1]["nominal_hz"], (double)sound.Lines[^1]["duration_s"])
        );
        Assert.InRange((double)Assert.Single(sound.Events)["t"], 25, 25.06);
        Replayed.Of("-", piped: csv).AssertSteady(TrueHz, minReadings: 490);
        Replayed.Of("-", piped: []).AssertRefused(1, "standard input", "empty");
    }
}
