using EdgeFreqDetect.Core;
using EdgeFreqDetect.Results.Messages;
using EdgeFreqDetect.Settings.Configuration;
using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Settings.Tests;

public sealed class ResolverTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(40.0, "nominal = '45 Hz'", 50.0, 40)]
    [InlineData(null, "nominal = '45 Hz'", 50.0, 45)]
    [InlineData(null, "alpha = 1e-4", 50.0, 50)]
    [InlineData(null, "alpha = 1e-4", null, 60)]
    public void The_nominal_is_the_option_then_the_file_then_the_recording_then_60_Hz(
        double? option,
        string file,
        double? recording,
        double expected
    ) =>
        Assert.Equal(
            expected,
            Resolve(
                new Stated { NominalHz = option },
                $"[detector]\n{file}",
                new Stated { NominalHz = recording }
            ).NominalHz
        );

    [Fact]
    public void Each_key_is_decided_by_itself()
    {
        Stated options = new Stated().With(DetectorKeys.Deadband, 0.1);
        Stated capture = new Stated()
            .With(DetectorKeys.Deadband, 0.3)
            .With(DetectorKeys.Window, 8)
            .With(DetectorKeys.Alpha, 1e-3);

        DetectorSettings detector = Resolve(options, "[detector]\ndeadband = '0.2 Hz'\nwindow = 6", capture);

        Assert.Equal(
            (0.1, 6, 1e-3, 256),
            (detector.DeadbandHz, detector.WindowCycles, detector.Alpha, detector.LongestWindowCycles)
        );
    }

    [Theory]
    [InlineData("[[stage]]\nover = '50.5 Hz'", 50, 60, "stage[1].over")]
    [InlineData("[[stage]]\nunder = '59 Hz'", 60, 50, "stage[1].under")]
    [InlineData("stage_preset = 'ieee1547'", 60, 50, "stage_preset is for 60 Hz")]
    [InlineData("[detector]\ndeadband = '10 Hz'", 50, 16.7, "detector.deadband")]
    public void A_file_with_no_nominal_is_held_to_the_recordings(
        string file,
        double fitsHz,
        double doesNotFitHz,
        string key
    )
    {
        Assert.Equal(fitsHz, Resolve(new Stated(), file, new Stated { NominalHz = fitsHz }).NominalHz);

        InputException refusal = Assert.Throws<InputException>(() =>
            Resolve(new Stated(), file, new Stated { NominalHz = doesNotFitHz })
        );

        Assert.Contains($"node.toml: {key}", refusal.Message);
    }

    [Fact]
    public void A_replay_leaves_out_what_is_true_only_of_the_nodes_ADC()
    {
        string path = _folder.Write(
            "node.toml",
            "[adc]\nclock_correction = '40 ppm'\n[detector]\nwindow = 6\n[[channel]]\nscale = '360 V'\nrated = '230 V'"
        );

        DetectorSettings detector = Resolver.DetectorOf(ConfigFile.LoadForReplay(path));

        Assert.Equal((6, 0), (detector.WindowCycles, detector.ClockCorrectionPpm));
        Assert.Empty(detector.RatedRms);
    }

    // One and a half windows of 4 cycles are 120 ms at 50 Hz.
    [Theory]
    [InlineData("delay = '0 ms'", "stage shed waits 120 ms, not 0 ms")]
    [InlineData("delay = '119 ms'", "stage shed waits 120 ms, not 119 ms")]
    [InlineData("delay = '120 ms'", "^$")]
    public void A_delay_that_cannot_be_kept_is_warned_of(string delay, string warning)
    {
        string file = _folder.Write("node.toml", $"[[stage]]\nname = 'shed'\nunder = '49 Hz'\n{delay}");
        using var log = new StringWriter();

        new Resolver { File = ConfigFile.Load(file).Stated }.Resolve(
            new Stated { NominalHz = 50 },
            new Terminal(TextWriter.Null, log)
        );

        Assert.Matches(warning, log.ToString());
    }

    private DetectorSettings Resolve(Stated options, string file, Stated recording) =>
        new Resolver { Options = options, File = ConfigFile.Load(_folder.Write("node.toml", file)).Stated }
            .Resolve(recording, new Terminal(TextWriter.Null, TextWriter.Null))
            .Detector;
}
