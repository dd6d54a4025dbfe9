using System.Globalization;
using System.Text.RegularExpressions;
using EdgeFreqDetect.Node.Doctor;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;

namespace EdgeFreqDetect.Node.Tests;

public sealed class DoctorTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_measures_the_rate_the_level_and_the_SNR()
    {
        // The simulated grid has a 0.6 V peak at the pin, and 60 dB.
        Outcome doctor = Examine(
            "[[channel]]\nname = 'L1'\nscale = '542 V'\nrated = '230 V'\n[simulator]\nclock_error = '250 ppm'"
        );

        Assert.Equal(0, doctor.ExitCode);
        Assert.Contains("0 to fix, 0 to look at", doctor.Output);
        Assert.Equal(2880 * 1.00025, Figure(doctor, @"([\d.]+) samples a second"), 0.02);
        Assert.Equal(0.6 * 542 / Math.Sqrt(2), Figure(doctor, @"L1 +([\d.]+) V RMS"), 0.2);
        Assert.Equal(60, Figure(doctor, @"SNR (\d+) dB"), 1.0);
    }

    [Fact]
    public void It_measures_jitter() =>
        Assert.Equal(
            50,
            Figure(Examine("[[channel]]\n[simulator]\nchip = 'mcp3208'\njitter = '50 us'"), @"jitter ([\d.]+) us"),
            5.0
        );

    [Theory]
    [InlineData("[simulator]\nunplugged = ['0 s', '1 h']", 1, "FAIL +chip +no valid answer.*SPI wires")]
    [InlineData("[simulator]\nchip = 'mcp3208'\nstuck = ['0 s', '1 h']", 1, "FAIL +chip .*same code")]
    [InlineData("[simulator]\nclock_error = '-20 %'", 1, @"FAIL +chip .*4\.7\d MHz; set adc.clock")]
    [InlineData("[[channel]]\nname = 'L3'\ninput = 7", 1, "FAIL +L3 .*no mains tone")]
    [InlineData("[[channel]]\nscale = '300 V'\nrated = '230 V'", 0, "WARN .*check its scale")]
    [InlineData("[[channel]]\nscale = '36 V'\nrated = '230 V'", 1, "FAIL +measuring .*check its scale and rated")]
    [InlineData("[[stage]]\nname = 'shed'\nunder = '59 Hz'\ndelay = '0 ms'", 0, "WARN +stage +stage shed waits 100 ms")]
    [InlineData("[simulator]\nstall = '20 ms'", 0, "WARN +losses")]
    [InlineData("[adc]\nspi_clock = '400 kHz'\n[simulator]\nchip = 'mcp3208'", 0, "WARN +timing .*cannot keep up")]
    [InlineData(
        "[adc]\nsource = 'mcp3208'\nspi_bus = 99",
        1,
        "FAIL +SPI .*(spidev99.0 does not exist; enable SPI|needs Linux)"
    )]
    [InlineData("[gpio]\nchip = 9999\nunder_pin = 4\n[simulator]\nreal_gpio = true", 1, "FAIL +GPIO .*gpiochip9999")]
    public void It_says_what_to_fix(string configuration, int exitCode, string finding)
    {
        Outcome doctor = Examine(configuration);

        Assert.Matches(finding, doctor.Output);
        Assert.Equal(exitCode, doctor.ExitCode);
    }

    // A quarter of full scale is 64 V by the shipped scale, which is under 40% of its 230 V.
    [Theory]
    [InlineData(50, 0.9, 0, "ok +measuring")]
    [InlineData(50, 0.25, 1, @"FAIL +measuring +L1 is at 63\.6.*check its scale and rated")]
    [InlineData(60, 0.9, 1, "FAIL +measuring +L1 is at 60.0 Hz.*detector.nominal")]
    [InlineData(0, 0, 0, "WARN +stream .*not examined.*\nWARN +L1 .*scale and rated.* 36% of full scale")]
    public void It_examines_a_piped_stream_by_the_shipped_file(double hz, double peak, int exitCode, string finding)
    {
        string shipped = File.ReadAllText(Path.Combine(Prerequisite.RepositoryRoot, "hardware", "edgefreq.toml"));
        float[] samples =
        [
            .. Enumerable.Range(0, 4 * 4800).Select(n => (float)(peak * Math.Sin(2 * Math.PI * hz * n / 4800))),
        ];
        byte[] wav = WavBytes.Riff(
            WavBytes.Format(channels: 1, rate: 4800, bits: 16),
            WavBytes.Chunk("data", WavBytes.Encode(samples, bits: 16, isFloat: false))
        );

        Outcome doctor = Examine(shipped.Replace("source = \"ads131m08\"", "source = \"stdin\""), hz == 0 ? [] : wav);

        Assert.Matches(finding, doctor.Output);
        Assert.Equal(exitCode, doctor.ExitCode);
    }

    private static double Figure(Outcome doctor, string pattern) =>
        double.Parse(Regex.Match(doctor.Output, pattern).Groups[1].Value, CultureInfo.InvariantCulture);

    private Outcome Examine(string configuration, byte[] piped = null)
    {
        string path = _folder.Write("node.toml", configuration);
        NodeSettings settings = ConfigFile.Load(path) with { DataDirectory = _folder.PathOf("data") };
        return Outcome.Of(terminal => Examination.Run(settings, path, terminal, (_, _) => { }) ? 0 : 1, piped);
    }
}
