using System.Globalization;
using MathNet.Numerics.Statistics;

namespace EdgeFreqDetect.Cli.Tests;

public class RecordingTests
{
    [Theory, Slow]
    [InlineData("mains_wav/enf-whu/001_ref.wav")]
    [InlineData("mains_wav/enf-whu/084_ref.wav")]
    [InlineData("mains_wav/iith/IITH_12.wav")]
    public void Real_mains_is_quiet_and_agrees_with_its_zero_crossings(string file)
    {
        string path = Prerequisite.SharedFile($"recordings/{file}");
        string[] index = File.ReadLines(Prerequisite.SharedFile("recordings/index.tsv"))
            .Select(line => line.Split('\t'))
            .Single(row => row[0] == file);

        Outcome replay = Edgefreq.Run("replay", path, "--deadband", "0.2", "--format", "jsonl");

        Assert.Equal(
            (0, "quiet", Number(index[1])),
            (replay.ExitCode, index[2], (double)replay.Lines[^1]["nominal_hz"])
        );
        Assert.Empty(replay.Kinds);
        Assert.Contains("50% replayed", replay.Error);

        ILookup<int, double> bySecond = replay.Measured.ToLookup(
            reading => (int)(double)reading["t_center"],
            reading => (double)reading["frequency_hz"]
        );
        double[] errorsHz =
        [
            .. File.ReadLines(Path.ChangeExtension(path, ".seconds.csv"))
                .Skip(1)
                .Select(line => line.Split(','))
                .Select(row => Math.Abs(bySecond[(int)Number(row[0])].DefaultIfEmpty(0).Average() - Number(row[1])))
                .Order(),
        ];
        double share = errorsHz.Average(errorHz => errorHz <= 0.003 ? 1 : 0);
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{share:P1} of seconds within 3 mHz; 95% within {errorsHz[errorsHz.Length * 95 / 100] * 1000:0.00} mHz"
        );
        Assert.InRange(share, 0.95, 1);
    }

    // Playing the samples 0.08% faster from some moment on adds 40 mHz. The tone is well oversampled for a long sinc.
    [Theory, Slow]
    [InlineData(20.3)]
    [InlineData(111.11)]
    [InlineData(250)]
    public void A_step_added_to_real_mains_is_a_jump_and_the_original_has_none(double stepSeconds)
    {
        string path = Prerequisite.SharedFile("recordings/mains_wav/enf-whu/001_ref.wav");
        var reader = new Signals.Wav.WavReader(new MemoryStream(File.ReadAllBytes(path)));
        var original = new float[(int)((stepSeconds + 6) * 400)];
        int read = 0;
        while (read < original.Length)
        {
            read += reader.Read(original.AsSpan(read));
        }

        double At(double x) =>
            Enumerable
                .Range((int)x - 15, 32)
                .Sum(n =>
                    n < 0
                        ? 0
                        : original[n]
                            * MathNet.Numerics.Trig.Sinc(x - n)
                            * Math.Pow(Math.Cos(Math.PI * (x - n) / 32), 2)
                );
        string table = string.Concat(
            Enumerable
                .Range(0, original.Length - 400)
                .Select(n =>
                    FormattableString.Invariant(
                        $"{n / 400.0},{At(n + (0.0008 * Math.Max(0, n - (400 * stepSeconds))))}\n"
                    )
                )
        );

        Outcome stepped = Edgefreq.Piped(
            System.Text.Encoding.ASCII.GetBytes("t,v\n" + table),
            "replay",
            "-",
            "--nominal",
            "50",
            "--jump",
            "0.02",
            "--format",
            "jsonl",
            "--events-only"
        );

        var jump = Assert.Single(stepped.Events, line => (string)line["kind"] == "jump");
        TestContext.Current.TestOutputHelper.WriteLine(jump.ToJsonString());
        Assert.InRange((double)jump["t"] - stepSeconds, 0, 1);
        Assert.Equal(0.04, (double)jump["size_hz"], 0.004);
        Assert.Equal(stepSeconds, (double)jump["t_onset"], 0.1);
        Assert.Empty(Edgefreq.Replay(path, "--jump", "0.02", "--events-only").Events);
    }

    [Fact, Slow]
    public void Every_record_in_the_index_gives_what_it_should()
    {
        string[][] rows =
        [
            .. File.ReadLines(Prerequisite.SharedFile("recordings/index.tsv"))
                .Skip(1)
                .Select(line => line.Split('\t'))
                .Where(row => row[2] != "series" && !row[0].EndsWith(".wav", StringComparison.Ordinal)),
        ];

        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            Outcome replay = Edgefreq.Replay(Prerequisite.SharedFile($"recordings/{row[0]}"), "--deadband", "0.2");

            Assert.Equal(0, replay.ExitCode);
            Assert.Equal(row[1] == "0" ? 50 : Number(row[1]), (double)replay.Lines[^1]["nominal_hz"]);
            Assert.True(row[2] == "reads" || row[2] == "event" == replay.Excursions.Any());
            Assert.True(replay.Measured.Length > 0 || (row[2] == "reads" && replay.Error.Contains(" reading")));
            if (row[3] != "")
            {
                double errorHz =
                    replay.Measured.Select(reading => (double)reading["frequency_hz"]).Median() - Number(row[3]);
                TestContext.Current.TestOutputHelper.WriteLine($"{row[0]}: median {errorHz * 1000:0.0} mHz off");
                Assert.Equal(0, errorHz, 0.02);
            }
        });
    }

    [Fact]
    public void A_machine_at_80_Hz_is_only_ever_over() =>
        Assert.Equal(
            ["over"],
            Edgefreq
                .Replay(Prerequisite.SharedFile("recordings/comtrade/wisp/4.CFG"), "--deadband", "0.2")
                .Measured.Select(reading => (string)reading["state"])
                .Distinct()
        );

    // The rows on either side of 49.8 Hz: the first one's time and frequency, the interval, and the second one's
    // frequency.
    [Theory, Slow]
    [InlineData("gb-2019-08-09/gb_20190809_1545-1605Z_15s.csv", 450, 50.003, 15, 49.248)]
    [InlineData("iberia-2025-04-28/toledo_20250428_1215-1235CEST_2s.csv", 1098, 49.902, 2, 48.556)]
    public void A_blackout_played_through_the_generator_is_caught_as_it_crosses(
        string file,
        double seconds,
        double beforeHz,
        double interval,
        double afterHz
    )
    {
        using var folder = new ScratchFolder();
        Assert.Equal(
            0,
            Edgefreq
                .Run(
                    "generate",
                    Prerequisite.SharedFile($"recordings/freq_series/{file}"),
                    "--output",
                    folder.PathOf("a.wav"),
                    "--channels",
                    "1"
                )
                .ExitCode
        );

        Outcome replay = Edgefreq.Replay(folder.PathOf("a.wav"), "--deadband", "0.2", "--events-only");

        double delay = (double)replay.Events[0]["t"] - seconds - (interval * (beforeHz - 49.8) / (beforeHz - afterHz));
        TestContext.Current.TestOutputHelper.WriteLine($"{delay * 1000:0} ms after the crossing");
        Assert.Equal("under", replay.Kinds.First());
        Assert.InRange(delay, 0, 0.2);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
