using System.Text;
using EdgeFreqDetect.Bench.Generating;

namespace EdgeFreqDetect.Bench.Tests;

public sealed class GenerateTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("0,60\n2,60\n4,59.8\n")]
    [InlineData("Zeit;U;Frequenz\n23:59:59;60,1;60,0\n00:00:01;59,9;60,0\n00:00:02;60,2;0\n00:00:03;60,0;59,8\n")]
    [InlineData(
        "HDR,DATA\nFREQ,20190809154500,60.000\nFREQ,20190809154502,60.000\nFREQ,20190809154504,59.800\nFTR,3\n"
    )]
    [InlineData("f (mHz),t (ms)\n60000,0\n60000,2000\n59800,4000\n")]
    [InlineData("time,Deviation from 60 Hz (mHz)\n0,0\n2,0\n4,-200\n")]
    [InlineData(
        "time,P (MW),Frequency,ROCOF (Hz/s),Frequency deviation\n0,55,60,0,0\n2,54,60,0,0\n4,57,59.8,-0.1,-0.2\n"
    )]
    [InlineData("when,f\n2024-01-01T00:00:02Z,59.8\n2024-01-01T00:00:00Z,60\n2023-12-31T23:59:58Z,60\n")]
    [InlineData("time,f\n2024-10-27T02:59:59+02:00,60\n2024-10-27T02:00:01+01:00,60\n2024-10-27T02:00:03+01:00,59.8\n")]
    [InlineData("time,f\n1709632800,60\n1709632802,60\n1709632804,59.8\n")]
    [InlineData("time,f\n1709632800000000000,60\n1709632802000000000,60\n1709632804000000000,59.8\n")]
    [InlineData("time,f\n45356.5,60\n45356.500023148,60\n45356.500046296,59.8\n")]
    public void A_frequency_series_is_interpolated(string series)
    {
        Outcome generate = Generate(_folder.Write("f.csv", series), _folder.PathOf("a.wav"));
        Assert.True(generate.ExitCode == 0, generate.Error);
        Assert.Equal(series.Contains(";0\n"), generate.Error.Contains("1 row(s) have no frequency"));

        Outcome replay = Replayed.Of(_folder.PathOf("a.wav"));

        Assert.InRange((double)Assert.Single(replay.Events)["t"], 2.5, 2.56);
        Assert.Equal(59.9, replay.MeanHz(2.5, 3.5), 0.002);
    }

    [Theory]
    [InlineData("time,deviation\n0,48\n1,49\n2,51\n", "may be deviations")]
    [InlineData("time,frequency\n0,48\n1,12\n2,-31\n", "may be deviations")]
    [InlineData("time,frequency\n0,49930\n1,49931\n2,49932\n", "another unit")]
    [InlineData("time,T (°C),U (V)\n0,48,230\n1,49,231\n", "none of the columns")]
    [InlineData("time,f\n45356.25,50\n45356.5,50.1\n45356.75,50\n", "spreadsheet's days")]
    [InlineData(
        "time,f\n05/03/2024 10:00,50\n05/03/2024 10:00,50.1\n05/03/2024 10:00,50\n05/03/2024 10:01,50\n",
        "lost their seconds"
    )]
    public void An_ambiguous_series_is_refused(string series, string cause) =>
        Generate(_folder.Write("f.csv", series), _folder.PathOf("a.wav")).AssertRefused(1, cause);

    [Fact]
    public void Deviations_are_added_to_whichever_nominal_is_asked_for()
    {
        string series = _folder.Write("f.csv", "t (s),df (Hz)\n0,-0.03\n1,-0.03\n");

        Outcome generate = Generate(series, _folder.PathOf("a.wav"), nominalHz: 60);

        Assert.Contains("deviations from the nominal frequency, in Hz", generate.Error);
        Replayed.Of(_folder.PathOf("a.wav")).AssertSteady(59.97);
    }

    [Fact]
    public void A_stray_byte_does_not_garble_the_rest_of_a_UTF_8_file()
    {
        string scenario = _folder.Write(
            "s.toml",
            [.. "# "u8, 0xE9, .. "\nduration = '1 s'\n[[channel]]\nname = 'Départ'"u8]
        );

        Assert.Contains("of Départ at", Generate(scenario, _folder.PathOf("a.wav")).Output);
    }

    [Theory]
    [InlineData(1252, "Départ (3)")]
    [InlineData(1251, "Шина А")]
    [InlineData(1200, "Départ A")]
    [InlineData(1201, "V(in)")]
    public void A_scenario_is_read_in_any_usual_encoding_and_keeps_its_names(int codePage, string name)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        string scenario = _folder.Write(
            "s.toml",
            encoding.GetBytes($"duration = '1 s'\r\n[[channel]]\r\nname = '{name}' # {name[..2]}")
        );

        foreach (string output in (string[])[_folder.PathOf("a.csv"), _folder.PathOf("a.cff")])
        {
            Assert.Equal("", Generate(scenario, output).Error);
            Assert.Equal([name], Replayed.Of(output).ChannelNames);
        }
    }

    [Theory]
    [InlineData("nominal = '50 Hz'", 1, "duration is missing")]
    [InlineData(
        "duration = '1 s'\n[[step]]\nat = '1 s'\nto = '49 Hz'",
        1,
        "step[1].by is missing (it has only at, to)"
    )]
    [InlineData("duration = '1 s'\n[[sag]]\nat = '1 s'\nremaining = '50 %'\nchannels = [4]", 1, "sag[1].channels")]
    [InlineData("duration = '1 s'\nnoise = 3", 1, "noise is not a known key")]
    [InlineData("duration = '1 s'\n[[channel]]\nname = '=cmd'", 1, "channel[1].name")]
    [InlineData("version = 2", 1, "version is 2")]
    [InlineData("series = 'gone.csv'", 1, "gone.csv: file not found")]
    [InlineData("duration = '1 s'\n[[harmonic]]\norder = 25\nlevel = '1 %'", 2, "would alias")]
    public void A_wrong_scenario_is_refused_and_nothing_is_written(string text, int exitCode, string message)
    {
        Generate(_folder.Write("s.toml", text), _folder.PathOf("a.wav")).AssertRefused(exitCode, message);

        Assert.Equal(["s.toml"], Directory.GetFiles(_folder.Root).Select(Path.GetFileName));
    }

    [Fact]
    public void Nothing_of_the_users_is_overwritten_by_mistake()
    {
        string series = _folder.Write("f.csv", "0,50.0\n2,50.1\n"),
            earlier = _folder.Write("a.wav", "earlier");

        Generate(series, series).AssertRefused(2, "overwrite");
        Generate(series, earlier, rateHz: 2400.5).AssertRefused(1, "whole --rate");
        Generate(series, "a.mp3").AssertRefused(2, ".wav");
        Generate(_folder.Write("g.csv", "t,f1,f2\n0,50.0,50.1\n1,50.0,50.1\n"), earlier).AssertRefused(1, "ambiguous");

        Assert.Equal(("0,50.0\n2,50.1\n", "earlier"), (File.ReadAllText(series), File.ReadAllText(earlier)));
    }

    [Theory, Slow]
    [InlineData("a.toml")]
    [InlineData("series.csv")]
    public void A_mutated_file_gives_a_result_or_one_clear_line(string name)
    {
        const string Series =
            "time,frequency\n2025-04-28 12:15:00,50.01\n2025-04-28 12:15:02,49.9\n2025-04-28 12:15:04,49.7\n";

        Mutations.AssertEachGivesAResultOrOneClearLine(
            _ => Encoding.ASCII.GetBytes(name == "a.toml" ? BenchManual.EverythingScenario : Series),
            damaged =>
                Outcome.Of(
                    new Generator(_folder.Write(name, damaged), _folder.PathOf("out.wav"))
                    {
                        DurationSeconds = 0.05,
                    }.Run
                )
        );
    }

    private static Outcome Generate(string scenario, string output, double? nominalHz = null, double? rateHz = null) =>
        Outcome.Of(new Generator(scenario, output) { NominalHz = nominalHz, RateHz = rateHz }.Run);
}
