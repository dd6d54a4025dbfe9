using System.Text;
using CsCheck;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay.Tests;

/// <summary>Tables and records that look sound, and would give a wrong frequency if they were taken at their word.</summary>
public sealed class MisreadKindTests : IDisposable
{
    private const double TrueHz = 49.97;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Coarse_times_give_the_frequency_within_the_doubt_that_is_stated_or_are_refused() =>
        Gen.Select(
                Property.Uniform(500, 2500),
                Gen.OneOfConst(1, 0.1, 0.01),
                Property.Uniform(0, 1),
                Property.Uniform(0.5, 4)
            )
            .ForAll(
                given =>
                {
                    (double rateHz, double step, double start, double seconds) = given;
                    Outcome replay = Replay("time,U", rateHz, seconds, (t, u) =>
                        $"{Math.Floor((start + t) / step) * step:0.##},{u:F2}"
                    );
                    if (replay.ExitCode != 0)
                    {
                        replay.AssertRefused(1, "--rate");

                        // It takes two changes of the time, and the first within 2,000 rows.
                        Assert.True(seconds / step < 2.1 || rateHz * step > 2000);
                        return;
                    }

                    string[] stated = replay.Error.Split("off by ");
                    double doubt =
                        stated.Length > 1 ? double.Parse(stated[1].Split('%')[0], provider: null) / 100 : 1e-4;
                    Assert.Equal(TrueHz, (double)replay.Lines[^1]["mean_hz"], 2 * doubt * TrueHz);
                },
                cases: 30
            );

    [Theory]
    [InlineData("Date,Time,ms,U", "14/05/2024,09:30:{0:00},{1:0},{3:F2}")]
    [InlineData("sec,usec,U", "17156790{0:00},{2:0},{3:F2}")]
    [InlineData("Time,U,Milliseconds", "2024-05-14 09:30:{0:00},{3:F2},{1:0}")]
    public void A_column_of_fractions_completes_the_time(string header, string row)
    {
        Outcome replay = Replay(header, 1000, 1.2, (t, u) =>
        {
            int ms = (int)Math.Round(1000 * t) + 420;
            return string.Format(null, row, ms / 1000, ms % 1000, ms % 1000 * 1000, u);
        });

        replay.AssertSteady(TrueHz);
        Assert.Equal(("", "U"), (replay.Error, Assert.Single(replay.ChannelNames)));
    }

    [Theory]
    [InlineData("Time,U,I", "{1},{1}", true)]
    [InlineData("", "{1}", true)]
    [InlineData("Time,U,Status", "{1},OK", true)]
    [InlineData("Time,U,Comment", "{1}", true)]
    [InlineData("Time,U,I", "{0:0},{0:0},OK", false)]
    [InlineData("Time,U,I", "{0:00000},{0:00000}", false)]
    [InlineData("Time,SS,mmm,U", "30,{2:000},{0:0}", false)]
    [InlineData("Time,U,Flags", "{0:0},001", false)]
    [InlineData("Time,U,I", "{0:0},{0:0}", false)]
    [InlineData("", "{0:0},{0:0}", false)]
    public void Bare_decimal_commas_are_refused_and_whole_numbers_are_not(string header, string cells, bool isRefused)
    {
        Outcome replay = Replay(header, 1000, 0.5, (t, u) =>
            $"09:30:{t:00.000}," + string.Format(null, cells, u + 2048, $"{u:F3}".Replace('.', ','), 1000 * t)
        );

        Assert.Equal(isRefused, replay.Error.Contains("both separators and decimal marks"));
        Assert.Equal(isRefused ? 1 : 0, replay.ExitCode);
    }

    [Theory]
    [InlineData("t1 (s),I (A),t2 (s),U (V)", 1.024, "I")]
    [InlineData("", 0.5, "column 2")]
    [InlineData("t1,U1,t2,U2", 1.002, "U1")]
    [InlineData("X1,Y1,X2,Y2", 0.8, "Y1")]
    [InlineData("t1 (s),I (A),t2 (ms),U (V)", 1000, "U")]
    public void Columns_on_a_clock_of_their_own_are_left_out(string header, double pace, string used)
    {
        double second = pace < 1000 ? pace : 1;
        Outcome replay = Replay(header, 2000, 1, (t, u) => $"{t:F6},{u:F2},{t * pace:F6},{Wave(t * second):F2}");

        replay.AssertSteady(TrueHz);
        Assert.Equal((used, pace < 1000), (Assert.Single(replay.ChannelNames), replay.Error.Contains("second clock")));
    }

    [Fact]
    public void So_are_they_where_each_time_follows_its_channel_and_has_a_unit()
    {
        Outcome replay = Replay("I (A),t1,U (V),t2", 2000, 1, (t, u) =>
            $"{u:F2},{1000 * t:F3} ms,{Wave(1.024 * t):F2},{1.024 * t:F6} s"
        );

        replay.AssertSteady(TrueHz);
        Assert.Contains("second clock", replay.Error);
    }

    [Theory]
    [InlineData("t1,t2,U1,U2", 1.03, "U1")]
    [InlineData("Time 1,Time 2,U1,U2", 1.03, "U1")]
    [InlineData("t1,t2,U1,U2", 1, "U1 U2")]
    public void So_are_they_where_all_the_times_come_first(string header, double pace, string used)
    {
        Outcome replay = Replay(header, 2000, 1, (t, u) => $"{t:F6},{t * pace:F6},{u:F2},{Wave(t * pace):F2}");

        replay.AssertSteady(TrueHz);
        Assert.Equal((used, pace != 1), (string.Join(' ', replay.ChannelNames), replay.Error.Contains("second clock")));
    }

    [Fact]
    public void A_rising_temperature_is_no_clock()
    {
        Outcome replay = Replay("t,Va,T2,Vb", 2000, 1, (t, u) => $"{t:F6},{u:F2},{20 + (3 * t):F4},{-u:F2}");

        replay.AssertSteady(TrueHz);
        Assert.Equal(["Va", "Vb"], replay.ChannelNames);
    }

    // The last two are true rates, whose periods are rounded.
    [Theory]
    [InlineData(1666, 600, 1e6 / 600)]
    [InlineData(7813, 128, 1e6 / 128)]
    [InlineData(1200, 833, 1200)]
    [InlineData(1920, 521, 1920)]
    public void A_rounded_rate_gives_way_to_exact_stamps(double declaredHz, int microseconds, double trueRateHz)
    {
        var record = new ComtradeFile
        {
            Segments = [(declaredHz, (int)declaredHz)],
            TrueTime = t => t * declaredHz / trueRateHz,
            Stamp = t => Math.Round(t * trueRateHz) * microseconds,
        };

        Outcome replay = Replayed.Of(record.Write(_folder));

        Assert.Equal(ComtradeFile.TrueHz, (double)replay.Lines[^1]["mean_hz"], 0.0005);
        Assert.Equal(trueRateHz != declaredHz, replay.Error.Contains("the timestamps were used"));
    }

    [Theory]
    [InlineData("a.bin", "MATLAB 5.0 MAT-file, Platform", "MAT", "writematrix")]
    [InlineData("a.mat", "\0\0\0\0\u0001\0\0\0", "MAT", "writematrix")]
    [InlineData("a.bin", "@\u0014\u0011J\u009F\u00E4\u00CF\u0011", "PQDIF", "COMTRADE")]
    [InlineData("a.tdms", "TDSm\u000E\0\0\0", "TDMS", "CSV")]
    [InlineData("a.xls", "\u00D0\u00CF\u0011\u00E0", "XLS", "CSV")]
    [InlineData("a.wav", "fLaC\0\0\0", "FLAC", "ffmpeg")]
    [InlineData("a.mp3", "ID3\u0004\0\0", "MP3", "ffmpeg")]
    [InlineData("a.bin", "\u00FF\u00FB\u0090\0", "MP3", "ffmpeg")]
    public void Other_formats_are_named_with_a_way_out(string name, string start, string format, string way) =>
        Replayed.Of(_folder.Write(name, Encoding.Latin1.GetBytes(start))).AssertRefused(1, format, way);

    [Fact]
    public void Text_that_an_instrument_has_named_as_a_workbook_is_still_read() =>
        Replayed.Of(_folder.Write("a.xls", Table("ID3,U", 1000, 1, (t, u) => $"{t:F3},{u:F2}"))).AssertSteady(TrueHz);

    [Fact]
    public void An_island_that_falls_below_55_Hz_keeps_the_nominal_of_its_start()
    {
        static double Turns(double t) => (60 * t) - (12 * Math.Max(0, t - 0.07));

        Outcome replay = Replay("t,Va", 4800, 0.5, (t, _) => $"{t:F7},{Math.Cos(2 * Math.PI * Turns(t)):F4}");

        Assert.Equal((60, "under"), ((int)replay.Lines[^1]["nominal_hz"], Assert.Single(replay.Excursions)));
    }

    [Theory]
    [InlineData(50.3, true)]
    [InlineData(ComtradeFile.TrueHz, false)]
    public void A_second_set_at_another_frequency_is_named(double otherHz, bool isNamed)
    {
        var record = new ComtradeFile
        {
            Analogs = ["VA,A,Bus,kV", "VB,B,Bus,kV", "VC,C,Bus,kV", "GA,A,Gen,kV", "GB,B,Gen,kV", "GC,C,Gen,kV"],
            Code = (channel, t) => ComtradeFile.Wave(channel % 3, t, channel < 3 ? ComtradeFile.TrueHz : otherHz),
        };

        Assert.Equal(isNamed, Replayed.Of(record.Write(_folder)).Error.Contains("50.020 Hz, but 4 (GA) at 50.300 Hz"));
    }

    [Theory]
    [InlineData("ASCII")]
    [InlineData("BINARY")]
    [InlineData("FLOAT32")]
    public void Status_channels_change_when_they_were_written_to(string type)
    {
        var record = new ComtradeFile
        {
            Type = type,
            IsOn = (status, t) => status == 3 || (status, t) is (0, < 0.2499) or (16, > 0.4999) or (9, > 0.7499),
        };
        using var recording = Recording.Open(record.Write(_folder));

        Assert.Equal(
            [("Trip 1", 0.25, false), ("Trip 17", 0.5, true), ("Trip 10", 0.75, true)],
            recording
                .ReadStatusChanges()
                .Select(change =>
                    (recording.StatusChannels[change.Channel], Math.Round(change.Seconds, 6), change.IsOn)
                )
        );
    }

    private static double Wave(double t) => 325 * Math.Cos((2 * Math.PI * TrueHz * t) + 1);

    private static string Table(string header, double rateHz, double seconds, Func<double, double, string> row) =>
        string.Join(
            '\n',
            Enumerable.Range(0, (int)(seconds * rateHz)).Select(n => row(n / rateHz, Wave(n / rateHz))).Prepend(header)
        );

    private Outcome Replay(string header, double rateHz, double seconds, Func<double, double, string> row) =>
        Replayed.Of(_folder.Write("a.csv", Table(header, rateHz, seconds, row)));
}
