using System.Text.Json.Nodes;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Replay.Folders;
using EdgeFreqDetect.Results.Alarms;
using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Replay.Tests;

/// <summary>Would these settings have tripped, and if not, how near did they come?</summary>
public sealed class StageOutcomeTests : IDisposable
{
    private static readonly ReplayRequest Stages = new()
    {
        Settings = new Resolver
        {
            File = new Stated
            {
                Stages =
                [
                    new StageSettings("quick", StageKind.Under, 49.5, 0.2),
                    new StageSettings("slow", StageKind.Under, 49.5, 3),
                    new StageSettings("deep", StageKind.Under, 48, 0.2),
                    new StageSettings("steep", StageKind.Rocof, 2, 0.2),
                ],
            },
        },
    };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // Down at 1 Hz/s from 1 s to 2 s, and up again by 3 s. So it is under 49.5 Hz from 1.5 s to 2.5 s.
    [Fact]
    public void Each_stage_has_its_trip_or_its_closest_approach()
    {
        static double Lag(double t, double from) => Math.Pow(Math.Max(0, t - from), 2) / 2;
        string dip = Write("dip.csv", 4, t =>
            Math.Cos(2 * Math.PI * ((50 * t) - Lag(t, 1) + (2 * Lag(t, 2)) - Lag(t, 3)))
        );

        JsonNode stages = Replayed.Of(dip, Stages).Lines[^1]["stages"];

        Assert.Equal([1, 0, 0, 0], stages.AsArray().Select(stage => (int)stage["trips"]));
        Assert.InRange((double)stages[0]["t_first_trip"], 1.7, 1.76);
        Assert.Equal(1, (double)stages[1]["longest_pickup_s"], 0.06);
        Assert.Equal(1, (double)stages[2]["margin"], 0.03);
        Assert.Equal(2, (double)stages[2]["t_worst"], 0.03);
        Assert.Equal(1, (double)stages[3]["margin"], 0.02);
        Assert.Matches(@"^picked up for 1\.0\d+ s of its 3 s, and reached 49\.0", (string)stages[1]["verdict"]);
    }

    [Fact]
    public void A_folder_calls_no_record_quiet_that_was_hardly_measured_and_gives_hum_no_range()
    {
        var random = new Random(1);
        double Mains(double t) => Math.Cos(2 * Math.PI * 50 * t);
        Write("1.csv", 2, Mains);
        Write("2.csv", 2, t => t < 0.5 ? Mains(t) : 0);
        Write("3.csv", 2, _ => 0);
        Write("4.csv", 6, t => Mains(t) + (2.5 * (random.NextDouble() - 0.5)));
        _folder.Write("5.mat", "MATLAB 5.0 MAT-file");

        Outcome text = Outcome.Of(terminal =>
            new FolderReplay(_folder.Root, Stages, terminal).Run(new TextRowWriter(terminal.Output))
        );

        Assert.Collection(
            Outcome.Split(text.Output).Skip(1),
            row => Assert.Matches(@"50\.000 +0 +0 +1.csv +\(quick stayed 0\.500 Hz inside", row),
            row => Assert.Matches(@"50\.000 +\? +\? +2.csv +\(only 2\d% was measured", row),
            row => Assert.Matches(@"- +\? +\? +3.csv +\(nothing was measured; quick had nothing", row),
            row => Assert.Matches(@"- +- +- +\? +\? +4.csv +\(it holds no mains", row)
        );
        Assert.Equal(0, text.ExitCode);
        Assert.Contains("passed over 5.mat: this is a MATLAB MAT file", text.Error);
    }

    private string Write(string name, double seconds, Func<double, double> wave) =>
        _folder.Write(
            name,
            string.Join(
                '\n',
                Enumerable
                    .Range(0, (int)(seconds * 1000))
                    .Select(n => $"{n / 1000.0:F3},{wave(n / 1000.0):F5}")
                    .Prepend("t (s),U (V)")
            )
        );
}
