using System.Globalization;

namespace EdgeFreqDetect.Cli.Tests;

public class RecordingTests
{
    [Theory]
    [InlineData("mains_wav/enf-whu/001_ref.wav")]
    [InlineData("mains_wav/enf-whu/084_ref.wav")]
    [InlineData("mains_wav/iith/IITH_12.wav")]
    public void Real_mains_is_quiet_and_agrees_with_its_zero_crossings(string file)
    {
        string path = Prerequisite.SharedFile($"recordings/{file}");
        string[] index = File.ReadLines(Prerequisite.SharedFile("recordings/index.tsv")).Select(line => line.Split('\t')).Single(row => row[0] == file);

        Outcome replay = Outcome.Of("replay", path, "--deadband", "0.2", "--format", "jsonl");

        Assert.Equal((0, "quiet", Number(index[1])), (replay.ExitCode, index[2], (double)replay.Lines[^1]["nominal_hz"]));
        Assert.Empty(replay.Kinds);
        Assert.Contains("50% replayed", replay.Error);

        ILookup<int, double> bySecond = replay.Measured.ToLookup(reading => (int)(double)reading["t_center"], reading => (double)reading["frequency_hz"]);
        double[] errorsHz = [.. File.ReadLines(Path.ChangeExtension(path, ".seconds.csv")).Skip(1).Select(line => line.Split(','))
            .Select(row => Math.Abs(bySecond[(int)Number(row[0])].DefaultIfEmpty(0).Average() - Number(row[1])))
            .Order()];
        double share = errorsHz.Average(errorHz => errorHz <= 0.003 ? 1 : 0);
        TestContext.Current.TestOutputHelper.WriteLine($"{share:P1} of seconds within 3 mHz; 95% within {errorsHz[errorsHz.Length * 95 / 100] * 1000:0.00} mHz");
        Assert.InRange(share, 0.95, 1);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
