using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Cli.Tests;

public sealed class BenchCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory, Slow]
    [InlineData("1")]
    [InlineData("3")]
    public void Class_P_passes_with_the_default_window_and_class_M_with_its_own(string phases)
    {
        Outcome conformance = Edgefreq.Run("conformance", "--phases", phases);

        Assert.Equal(
            (0, 42),
            (
                conformance.ExitCode,
                Outcome.Split(conformance.Output).Count(line => line.EndsWith(" pass", StringComparison.Ordinal))
            )
        );
        Assert.Contains($"Class P at 60 Hz: --window {new Core.DetectorSettings().WindowCycles},", conformance.Output);
        Assert.Matches("analog filter(.|\n)*no certification", conformance.Output);
    }

    [Theory, Slow]
    [InlineData("M", "4", "Out-of-band tone")]
    [InlineData("M", "14", "Phase modulation")]
    [InlineData("P", "6", "Response to a 10 degree step")]
    public void A_window_that_does_not_suit_a_class_fails_and_exits_1(string name, string window, string test)
    {
        Outcome conformance = Edgefreq.Run("conformance", "--class", name, "--nominal", "50", "--window", window);

        Assert.Equal(1, conformance.ExitCode);
        Assert.Matches($"{test}.* FAIL", conformance.Output);
    }

    [Fact]
    public void The_class_M_settings_reject_an_interfering_tone_in_a_replay()
    {
        string path = _folder.Write(
            "a.wav",
            WavBytes.Of(
                new TestSignal(50)
                {
                    Seconds = 2,
                    Shape = (_, t, phase) => Math.Cos(phase) + (0.1 * Math.Cos(2 * Math.PI * 22 * t)),
                }
            )
        );

        Edgefreq.Replay(path, "--class", "M", "--nominal", "50").AssertSteady(50, toleranceHz: 0.01);
        Assert.InRange((double)Edgefreq.Replay(path, "--nominal", "50").Lines[^1]["max_hz"], 50.05, 51);
    }

    [Theory]
    [InlineData(50, 37.5)]
    [InlineData(60, -120)]
    public void Calibration_finds_a_recorders_clock_error_and_the_correction_removes_it(double referenceHz, double ppm)
    {
        // A fast clock makes the tone seem slow.
        string path = _folder.Write(
            "a.wav",
            WavBytes.Of(
                new TestSignal(referenceHz)
                {
                    Seconds = 10,
                    RateHz = 8000,
                    SnrDb = 60,
                }.At(referenceHz / (1 + (ppm * 1e-6)))
            )
        );

        string found = Correction(Edgefreq.Run("calibrate", path, "--reference", $"{referenceHz}"));

        Assert.Equal(ppm, double.Parse(found, CultureInfo.InvariantCulture), 0.2);
        Assert.Equal(
            referenceHz,
            (double)Edgefreq.Replay(path, "--clock-correction", found).Lines[^1]["mean_hz"],
            2e-5
        );
    }

    [Fact]
    public void Calibration_on_the_ADC_ignores_the_correction_that_is_already_set()
    {
        string config = _folder.Write(
            "node.toml",
            "[adc]\nclock_correction = '500 ppm'\n[simulator]\nclock_error = '42 ppm'"
        );

        Assert.Equal(
            42,
            double.Parse(
                Correction(Edgefreq.Run("calibrate", "--config", config, "--reference", "50", "--duration", "5")),
                CultureInfo.InvariantCulture
            ),
            0.2
        );
    }

    [Theory]
    [InlineData(1, 50, "at least 2.5 s")]
    [InlineData(5, 60, "over 1%")]
    public void Calibration_refuses_a_short_or_wrong_tone(double seconds, double frequencyHz, string cause) =>
        Edgefreq
            .Run(
                "calibrate",
                _folder.Write("a.wav", WavBytes.Of(new TestSignal(50) { Seconds = seconds }.At(frequencyHz))),
                "--reference",
                "50"
            )
            .AssertRefused(1, cause);

    [Theory, Slow]
    [InlineData("P", "60", 10)]
    [InlineData("M", "50", 11)]
    public void Each_class_is_met_through_the_simulated_ADS131M08(string name, string nominal, int tests)
    {
        Outcome conformance = Edgefreq.Run("conformance", "--class", name, "--nominal", nominal, "--chip", "ads131m08");

        Assert.True(conformance.ExitCode == 0, conformance.Output);
        Assert.Equal(
            tests,
            Outcome.Split(conformance.Output).Count(line => line.EndsWith(" pass", StringComparison.Ordinal))
        );
        Assert.Equal(name == "P", conformance.Output.Contains("no class is claimed"));
    }

    private static string Correction(Outcome calibrate) =>
        Regex.Match(calibrate.Output, "clock_correction = \"(.*) ppm\"").Groups[1].Value;
}
