using System.Text;
using static EdgeFreqDetect.Tests.Support.ComtradeFile;

namespace EdgeFreqDetect.Replay.Tests;

public sealed class ComtradeTests : IDisposable
{
    private static readonly ComtradeFile Plain = new();
    private static readonly ComtradeFile Binary = new() { Type = "BINARY" };
    private static readonly Func<double, double> WithGap = t => t < 0.5 ? t : t + 0.3037;
    private static readonly Func<int, double, double> WithHole = (channel, t) =>
        t is > 0.5 and < 0.52 && channel == 3 ? double.NaN : Wave(channel, t);

    private static readonly Dictionary<string, ComtradeFile> Oddities = new()
    {
        ["1991"] = Plain with
        {
            FirstLine = "North,1",
            AnalogTail = "0.01,0,0,-32767,32767",
            Start = "09/17/15,10:52:52.987545",
            LastLines = "",
        },
        ["2013"] = Plain with { FirstLine = "North,1,2013", LastLines = "1\r\n-5h30,-5h30\r\nB,3" },
        ["BINARY"] = Binary,
        ["BINARY32"] = Plain with { Type = "BINARY32" },
        ["FLOAT32"] = Plain with { Type = "FLOAT32", DeclaredType = "float32" },
        ["no status channels"] = Binary with { Statuses = 0 },
        ["odd year"] = Plain with { FirstLine = "North,1,2001" },
        ["comma in the station name"] = Plain with { FirstLine = "North, bay 3,relay,1999" },
        ["blank first line"] = Plain with { FirstLine = "" },
        ["comma in a channel name"] = Plain with { Analogs = ["Line 1, IA,A,Line,A", .. Plain.Analogs[1..]] },
        ["blank fields"] = Plain with
        {
            Analogs = ["IA,,,", "IB,,,", "VA,,,", "VB,,,", "VC,,,", "VN,,,"],
            AnalogTail = ",,,,,,,",
            LineFrequency = "",
            LastLines = "",
        },
        ["line frequency 0"] = Plain with { LineFrequency = "0.000" },
        ["padded fields and LF"] = Plain with { EditConfig = text => text.Replace(",", " , ").Replace("\r", "") },
        ["blank lines and a DOS end mark"] = Plain with
        {
            EditConfig = text => text.Replace("\n", "\n\n") + "\u001A",
            EditData = bytes => [.. Encoding.ASCII.GetBytes(Encoding.ASCII.GetString(bytes).Replace("\r", "\n")), 0x1A],
        },
        ["UTF-16"] = Plain with { Encoding = Encoding.Unicode },
        ["UTF-8 with a mark"] = Plain with { Encoding = Encoding.UTF8 },
        ["more rows than declared"] = Binary with { Rates = "1\r\n1200,600" },
        ["fewer rows than declared"] = Plain with { Rates = "1\r\n1200,9000000000" },
        ["half a last row"] = Binary with { EditData = bytes => bytes[..^7] },
        ["half a last line"] = Plain with { EditData = bytes => bytes[..^60] },
        ["zeros after the last row"] = Binary with { EditData = bytes => [.. bytes, .. new byte[500]] },
        ["numbered from 0"] = Binary with { Number = (row, _) => row },
        ["numbers that start again"] = Binary with { Number = (row, _) => row % 256 },
        ["no numbers"] = Binary with { Number = (_, _) => 0 },
        ["blank timestamps"] = Plain with { Stamp = _ => null },
        ["all-ones timestamps"] = Binary with { Stamp = _ => null },
        ["zero timestamps"] = Binary with { Stamp = _ => 0 },
        ["truncated timestamps"] = Binary with { Stamp = t => Math.Round(t * 1200) * 833 },
        ["timestamps rounded to milliseconds"] = Binary with
        {
            Segments = [(4000, 4000)],
            Stamp = t => Math.Floor(t * 1000) * 1000,
        },
        ["timestamps in the wrong unit"] = Binary with { Stamp = t => Math.Round(t * 1e4) },
        ["nanoseconds that wrap"] = Binary with
        {
            Segments = [(1200, 6000)],
            Start = "17/02/2021,22:27:49.159106000",
            Stamp = t => Math.Round(t * 1e9),
        },
        ["timestamps that wrap at 16 bits"] = Binary with { Stamp = t => Math.Round(t * 1e6) % 65_536 },
        ["timestamps that wrap at 16 signed bits"] = Binary with { Stamp = t => (short)(long)Math.Round(t * 1e6) },
        ["timestamps that wrap at an odd count"] = Plain with { Stamp = t => Math.Round(t * 1e6) % 47_300 },
        ["timestamps only, that wrap"] = Plain with
        {
            Rates = "0\r\n0,1200",
            Stamp = t => Math.Round(t * 1e6) % 65_536,
        },
        ["timestamps only, at uneven steps"] = Plain with
        {
            Rates = "0\r\n0,1200",
            TrueTime = t => t + (3e-4 * Math.Sin(4e6 * t * t)),
        },
        ["whole microseconds added up, tracking for a while"] = Plain with
        {
            TrueTime = t => t + (0.012 * Math.Clamp(t - 0.4, 0, 0.2)),
            Stamp = t => Math.Round(t * 1200 * 833),
        },
        ["timestamps that jitter"] = Plain with
        {
            Stamp = t => Math.Round((t * 1e6) + 100 + (100 * Math.Sin(4e6 * t * t))),
        },
        ["timestamps only"] = Binary with { Rates = "0\r\n0,1600", Segments = [(1601.3, 1600)] },
        ["timestamps only, in nanoseconds that wrap"] = Binary with
        {
            Rates = "0\r\n0,6000",
            Segments = [(1200, 6000)],
            Start = "17/02/2021,22:27:49.159106000",
            Stamp = t => Math.Round(t * 1e9),
        },
        ["timestamps only, with a multiplier"] = Plain with
        {
            Rates = "0\r\n0,1200",
            LastLines = "10",
            Stamp = t => Math.Round(t * 1e5),
        },
        ["timestamps only, tracking"] = Plain with
        {
            Rates = "0\r\n0,1200",
            TrueTime = t => t + (0.002 * Math.Sin(5 * t)),
        },
        ["timestamps only, with a gap"] = Plain with { Rates = "0\r\n0,1200", TrueTime = WithGap },
        ["timestamps only, at two rates"] = Plain with
        {
            Rates = "0\r\n0,3000",
            Segments = [(4800, 2400), (1200, 600)],
        },
        ["rates that track the grid"] = Plain with
        {
            Segments = [.. Enumerable.Range(0, 50).Select(i => (1200 + (0.3 * (i % 7)), 24))],
        },
        ["a fast rate, a slow one and a fast one"] = Binary with
        {
            Segments = [(4800, 2400), (600, 300), (4800, 2400)],
        },
        ["a small change of rate"] = Binary with { Segments = [(1200, 600), (1000, 500)] },
        ["a stretch of levels"] = Binary with { Segments = [(1200, 600), (50, 200), (1200, 600)] },
        ["a count for each rate"] = Plain with
        {
            Segments = [(2400, 1200), (1200, 600)],
            Rates = "2\r\n2400,1200\r\n1200,600",
        },
        ["empty segments"] = Plain with { Rates = "4\r\n1200,600\r\n1200,1200\r\n1200,1200\r\n0,0" },
        ["a gap in the timestamps"] = Binary with { TrueTime = WithGap },
        ["one lost row"] = Binary with { TrueTime = t => t < 0.5 ? t : t + (1 / 1200.0) },
        ["a gap in the sample numbers"] = Plain with
        {
            TrueTime = t => t < 0.5 ? t : t + (7 / 1200.0),
            Stamp = _ => null,
            Number = (_, t) => (long)Math.Round(t * 1200),
        },
        ["timestamps that start again"] = Plain with
        {
            TrueTime = WithGap,
            Stamp = t => Math.Round((t < 0.5 ? t : t - 0.8037) * 1e6),
        },
        ["a gap of a day"] = Plain with { TrueTime = t => t < 0.5 ? t : t + 86_400 },
        ["99999 for missing"] = Plain with { Code = WithHole },
        ["999999 for missing"] = Plain with { Code = WithHole, MissingText = "999999" },
        ["blank for missing"] = Plain with { Code = WithHole, MissingText = "" },
        ["0x8000 for missing"] = Binary with { Code = WithHole },
        ["0x80000000 for missing"] = Plain with { Type = "BINARY32", Code = WithHole },
        ["the lowest float for missing"] = Plain with { Type = "FLOAT32", Code = WithHole },
    };

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> OddityNames => [.. Oddities.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory, MemberData(nameof(OddityNames))]
    public void What_devices_write_reads_as_the_true_frequency(string oddity)
    {
        Outcome replay = Replayed.Of(Oddities[oddity].Write(_folder), deadbandHz: 0.03);

        replay.AssertSteady(TrueHz, minReadings: 38);
        Assert.Equal(["VA", "VB", "VC"], replay.ChannelNames);
        Assert.Contains("using channels 3 (VA), 4 (VB), 5 (VC)", replay.Error);
    }

    [Theory]
    [InlineData(1201, 1200, "timestamps were")]
    [InlineData(1200, 1176.3, "timestamps were")]
    [InlineData(960, 1000, "timestamps were")]
    [InlineData(1200, 1000, "timestamps were")]
    [InlineData(4800, 1200, "timestamps were")]
    public void Timestamps_that_know_better_than_the_rate_are_used(double declaredHz, double trueHz, string choice)
    {
        Outcome replay = Replayed.Of(
            (Plain with { Segments = [(trueHz, 1200)], Rates = $"1\r\n{declaredHz},1200" }).Write(_folder)
        );

        replay.AssertSteady(TrueHz);
        Assert.Contains($"declares {declaredHz} samples a second, but its timestamps say {trueHz}", replay.Error);
        Assert.Contains(choice, replay.Error);
    }

    [Theory]
    [InlineData(1200, 1000)]
    [InlineData(960, 1000)]
    [InlineData(1200, 120_000)]
    public void A_rate_that_knows_better_than_the_timestamps_is_kept(double trueHz, double stampedHz)
    {
        ComtradeFile file = Plain with
        {
            Segments = [(trueHz, 1200)],
            Stamp = t => Math.Round(t * trueHz / stampedHz * 1e6),
        };

        Outcome replay = Replayed.Of(file.Write(_folder));

        replay.AssertSteady(TrueHz);
        Assert.Matches($"declares {trueHz} samples .* say .* declared rate was used", replay.Error);
    }

    // By its declared rate such a relay reads 50.000 Hz, whatever the grid does.
    [Fact]
    public void A_relay_that_tracks_the_grid_shows_an_underfrequency()
    {
        ComtradeFile file = Plain with
        {
            Segments = [(16 * 48.7, 800)],
            Rates = "1\r\n800,800",
            Code = (channel, t) => Wave(channel, t, 48.7),
        };

        Outcome replay = Replayed.Of(file.Write(_folder));

        Assert.Equal(["under"], replay.Kinds);
        Assert.Equal(48.7, (double)replay.Lines[^1]["mean_hz"], 0.002);
    }

    [Theory]
    [InlineData("timestamps that wrap at 16 bits")]
    [InlineData("timestamps that wrap at 16 signed bits")]
    [InlineData("timestamps that wrap at an odd count")]
    [InlineData("timestamps only, that wrap")]
    [InlineData("truncated timestamps")]
    [InlineData("timestamps that jitter")]
    public void Sound_timestamps_lose_no_sample_and_raise_no_warning(string oddity)
    {
        Outcome replay = Replayed.Of(Oddities[oddity].Write(_folder));

        Assert.Equal((0, 1), ((int)replay.Lines[^1]["lost_samples"], (double)replay.Lines[^1]["duration_s"]));
        Assert.DoesNotContain("warning", replay.Error);
    }

    [Fact]
    public void A_given_rate_overrides_all_timing()
    {
        var random = new Random(1);
        ComtradeFile file = Plain with
        {
            Rates = "2\r\n900,500\r\n70,1200",
            Stamp = t => Math.Round(t * 1e6) + (t > 0.3 ? random.Next(9000) : 0),
            Number = (row, _) => row < 700 ? row : row + 40,
        };

        Outcome replay = Replayed.Of(file.Write(_folder), rateHz: 1200);

        replay.AssertSteady(TrueHz, minReadings: 47);
        Assert.Contains("--rate replaces them all", replay.Error);
    }

    [Theory]
    [InlineData("ASCII", "--- file type: {0} ---")]
    [InlineData("BINARY", "--- file type: {0} ---")]
    [InlineData("FLOAT32", "-- File Type  {0} ---")]
    public void A_cff_is_read(string type, string marker) =>
        Replayed.Of(_folder.Write("a.CFF", (Plain with { Type = type }).Combined(marker))).AssertSteady(TrueHz);

    [Theory]
    [InlineData("a.CFG", "a.DAT")]
    [InlineData("a.cfg", "A.Dat")]
    public void Either_file_can_be_given_in_any_case(string config, string data)
    {
        Replayed.Of(Binary.Write(_folder, config, data)).AssertSteady(TrueHz);
        Replayed.Of(_folder.PathOf(data)).AssertSteady(TrueHz);
    }

    [Theory]
    [InlineData(1251, "Напряжение ф.А", "кВ")]
    [InlineData(866, "Напряжение ф.А", "В")]
    [InlineData(936, "母线电压Ua", "V")]
    [InlineData(1252, "Tensão fase A", "V")]
    public void Names_in_a_legacy_code_page_are_shown_and_can_be_chosen(int codePage, string name, string unit)
    {
        string path = (
            Plain with
            {
                Encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage),
                Analogs = ["1,,,A", $"{name},,,{unit}"],
            }
        ).Write(_folder);

        Assert.Equal([name], Replayed.Of(path).ChannelNames);
        Assert.Equal([name, "1"], Replayed.Of(path, channels: $"{name}, 1").ChannelNames);
    }

    [Fact]
    public void Time_stays_true_across_a_long_gap_and_a_change_of_rate()
    {
        ComtradeFile file = Plain with
        {
            Segments = [(4800, 2400), (1200, 1200)],
            TrueTime = t => t < 0.5 ? t : t + 100,
            Code = (channel, t) => Wave(channel, t - 101, t < 101 ? 50 : 49),
        };

        Outcome replay = Replayed.Of(file.Write(_folder));

        Assert.Equal(["signal_lost", "signal_restored", "under"], replay.Kinds);
        Assert.InRange((double)replay.Events[2]["t"], 101, 101.08);
        Assert.InRange(replay.Readings.Length, 0, 200);
    }

    [Fact]
    public void A_time_zone_gives_UTC() =>
        Assert.StartsWith(
            "2021-02-18T03:57:49.178",
            (string)Replayed.Of(Oddities["2013"].Write(_folder)).Readings[0]["utc"]
        );

    [Fact]
    public void Data_that_contradict_their_configuration_are_refused_with_the_cause()
    {
        void Refused(ComtradeFile file, params string[] words) =>
            Replayed.Of(file.Write(_folder)).AssertRefused(1, words);

        Refused(
            Binary with
            {
                EditData = _ => (Binary with { Statuses = 3 }).Data(),
            },
            "rows of 24 bytes",
            "rows of 22"
        );
        Refused(
            Binary with
            {
                EditData = _ => (Binary with { Analogs = [.. Plain.Analogs, "X,,,V"] }).Data(),
            },
            "rows of 26"
        );
        Refused(Plain with { Type = "BINARY32", DeclaredType = "BINARY" }, "rows of 36");
        Refused(Plain with { Type = "BINARY32", DeclaredType = "FLOAT32" }, "hold integers");
        Refused(Plain with { Type = "FLOAT32", DeclaredType = "BINARY32" }, "floating-point");
        Refused(Plain with { DeclaredType = "BINARY" }, "the data are text");
        Refused(Binary with { DeclaredType = "ASCII" }, "the data are binary");
        Refused(Binary with { EditData = bytes => new byte[bytes.Length] }, "do not count up");
        Refused(
            Plain with
            {
                Statuses = 0,
                EditData = _ => (Plain with { Statuses = 0, Analogs = ["V,,,V"] }).Data(),
            },
            "line 1 of the data",
            "6 analog"
        );
        Refused(Plain with { EditData = _ => [] }, "no samples");
        Refused(Plain with { Rates = "0\r\n0,1200", Stamp = _ => null }, "--rate");
        Refused(Plain with { EditConfig = text => text[..200] }, "configuration");
        Refused(Plain with { EditConfig = text => text.Replace("6A", "5A") }, "line");
        Refused(Plain with { DeclaredType = "PACKED" }, "PACKED");
    }

    [Fact]
    public void Bytes_lost_in_mid_file_end_the_record_with_a_warning()
    {
        Outcome replay = Replayed.Of(
            (Binary with { EditData = bytes => [.. bytes[..(900 * 24)], .. bytes[((900 * 24) + 5)..]] }).Write(_folder)
        );

        replay.AssertSteady(TrueHz);
        Assert.Contains("damaged from row 90", replay.Error);
    }

    [Fact]
    public void A_missing_partner_is_named()
    {
        Replayed.Of(_folder.Write("a.cfg", Plain.Config())).AssertRefused(1, "a.dat is missing");
        Replayed.Of(_folder.Write("b.DAT", Plain.Data())).AssertRefused(1, "b.CFG is missing");
    }
}
