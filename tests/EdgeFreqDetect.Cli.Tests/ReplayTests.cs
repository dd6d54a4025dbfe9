using System.Text.Json.Nodes;

namespace EdgeFreqDetect.Cli.Tests;

public sealed class ReplayTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public static MatrixTheoryData<double, int> NominalsAndRates =>
        new([50, 60], [480, 500, 1000, 2400, 2880, 4000, 8000, 44_100, 48_000]);

    public void Dispose() => _folder.Dispose();

    [Theory, Slow, MemberData(nameof(NominalsAndRates))]
    public void A_clean_tone_is_read_to_half_a_millihertz_at_any_rate(double nominalHz, int rateHz) =>
        Assert.All([-4.9, 0.013, 4.9], offsetHz =>
        {
            Outcome replay = Replay(new TestSignal(nominalHz) { RateHz = rateHz }.At(nominalHz + offsetHz));

            Assert.Equal(nominalHz, (double)replay.Lines[^1]["nominal_hz"]);
            Assert.InRange(replay.Measured.Length, nominalHz - 10, nominalHz);
            Assert.All(replay.Measured, reading =>
                Assert.Equal(nominalHz + offsetHz, (double)reading["frequency_hz"], 0.0005)
            );
        });

    [Theory, Slow, MemberData(nameof(NominalsAndRates))]
    public void Times_stay_true_on_a_ramp_at_any_rate(double nominalHz, int rateHz)
    {
        Outcome replay = Replay(
            new TestSignal(nominalHz)
            {
                Channels = 3,
                RateHz = rateHz,
                Turns = t => (nominalHz * t) + (t * t),
            }
        );

        // At 2 Hz/s, a mean error of 0.1 mHz is a time stamp that is 50 µs off.
        Assert.Equal(
            nominalHz,
            replay.Measured.Average(reading => (double)reading["frequency_hz"] - (2 * (double)reading["t_center"])),
            0.0001
        );
        Assert.InRange((double)replay.Readings[^1]["t"], 1 - (1.1 / nominalHz), 1);
    }

    [Theory, Slow]
    [InlineData(60, 4000)]
    [InlineData(50, 44_100)]
    [InlineData(60, 44_100)]
    public void A_step_is_picked_up_within_three_cycles_through_the_resampler(double nominalHz, int rateHz) =>
        Assert.All(Enumerable.Range(0, 16), trial =>
        {
            double stepSeconds = 0.6 + (trial / (15 * nominalHz));
            var signal = new TestSignal(nominalHz)
            {
                Seconds = 0.8,
                Channels = 3,
                SnrDb = 60,
                RateHz = rateHz,
                Seed = trial,
            };

            JsonNode pickup = Assert.Single(
                Replay(signal.Step(nominalHz - 0.03, nominalHz - 0.07, stepSeconds)).Events
            );

            Assert.InRange(((double)pickup["t"] - stepSeconds) * nominalHz, 0, 3);
        });

    [Theory, Slow]
    [InlineData(500)]
    [InlineData(1000)]
    [InlineData(4000)]
    public void A_phase_jump_that_the_resampler_smears_raises_no_event(int rateHz) =>
        Assert.All(Enumerable.Range(0, 240), trial =>
        {
            double radians = Math.Pow(0.6, trial % 15) * (trial % 2 == 0 ? 1 : -1),
                jumpSeconds = 0.4 + (trial / 7000.0);
            var signal = new TestSignal(60)
            {
                Seconds = 0.7,
                RateHz = rateHz,
                Seed = trial,
                Shape = (_, t, phase) => Math.Cos(phase + (t > jumpSeconds ? radians : 0)),
            };

            Assert.Empty(Replay(signal.At(59.97)).Kinds);
        });

    [Theory, Slow]
    [InlineData(500, false)]
    [InlineData(4000, false)]
    [InlineData(500, true)]
    public void The_false_alarm_rate_holds_after_resampling(int rateHz, bool upsampledBeforehand)
    {
        byte[] wav = WavBytes.Of(
            new TestSignal(60)
            {
                Seconds = 200,
                SnrDb = 40,
                RateHz = rateHz,
            }
        );
        if (upsampledBeforehand)
        {
            var samples = new float[199 * 2880];
            new Signals.Resampler(new Signals.Wav.WavReader(new MemoryStream(wav)), 2880).Read(samples);
            wav = WavBytes.Riff(
                WavBytes.Format(1, 2880, 32, tag: 3),
                WavBytes.Chunk("data", WavBytes.Encode(samples, 32, isFloat: true))
            );
        }

        Outcome replay = Edgefreq.Run(
            "replay",
            _folder.Write("a.wav", wav),
            "--format",
            "jsonl",
            "--deadband",
            "0",
            "--alpha",
            "0.01"
        );

        Assert.InRange(replay.Measured.Average(reading => (bool)reading["exceeds"] ? 1 : 0), 0.005, 0.015);
    }

    [Fact]
    public void The_nominal_frequency_is_found_after_a_long_silence() =>
        Assert.Equal(
            60,
            (double)
                Replay(
                    new TestSignal(60) { Seconds = 31, Shape = (_, t, phase) => t < 30 ? 0 : Math.Cos(phase) }
                ).Lines[^1]["nominal_hz"]
        );

    [Fact]
    public void Channels_and_rate_can_be_chosen()
    {
        var signal = new TestSignal(50)
        {
            Channels = 10,
            Shape = (channel, t, _) => Math.Cos(2 * Math.PI * (50 + (channel / 10.0)) * t),
        };

        Outcome replay = Replay(signal, "--channels", "10", "--rate", "2424");

        Assert.Equal(50.9 * 1.01, (double)replay.Lines[^1]["mean_hz"], 0.0005);
        Assert.Contains("using channel ", Replay(signal).Error);
        Replay(signal, "--channels", "11").AssertRefused(2, "channel 11");
    }

    [Fact]
    public void JSON_lines_follow_the_contract()
    {
        Outcome replay = Replay(
            new TestSignal(60)
            {
                Seconds = 3,
                SnrDb = 60,
                Shape = (_, t, phase) => t > 2.5 ? 0 : Math.Cos(phase),
            }.Pulse(60, 59.9, 1, 1.5)
        );

        Assert.Equal((0, ""), (replay.ExitCode, replay.Error));
        Assert.Equal(
            """{"type":"reading","t":0.016319,"t_center":0.00816,"state":"blocked","frequency_hz":null,"sigma_hz":null,"rocof_hz_s":null,"exceeds":null,"reason":"settling"}""",
            Outcome.Split(replay.Output)[0]
        );
        Assert.Equal(180, replay.Readings.Length);
        Assert.Equal(
            ["blocked", "normal", "under", "no_signal"],
            replay.Readings.Select(reading => (string)reading["state"]).Distinct()
        );
        Assert.Equal(
            ["type", "seq", "t", "kind", "frequency_hz", "window_cycles", "p_value", "t_onset"],
            replay.Events[0].AsObject().Select(field => field.Key)
        );
        Assert.Equal(
            [(1, "under"), (2, "clear"), (3, "signal_lost")],
            replay.Events.Select(line => ((int)line["seq"], (string)line["kind"]))
        );
        Assert.Null(replay.Events[2]["frequency_hz"]);
        Assert.Equal(
            replay.Lines[..^1].Select(line => (double)line["t"]).Order(),
            replay.Lines[..^1].Select(line => (double)line["t"])
        );
        Assert.Equal(
            ("summary", 3, 1),
            (
                (string)replay.Lines[^1]["type"],
                (double)replay.Lines[^1]["duration_s"],
                (int)replay.Lines[^1]["under_events"]
            )
        );
    }

    [Fact]
    public void CSV_holds_the_same_values_as_JSON()
    {
        Outcome json = Replay(new TestSignal(50) { SnrDb = 50 }.Step(50, 51, 0.5));

        string[][] rows =
        [
            .. Outcome
                .Split(Edgefreq.Run("replay", _folder.PathOf("a.wav"), "--format", "csv").Output)
                .Select(line => line.Split(',')),
        ];

        Assert.Equal(
            json.Lines[..^1].Select(line => rows[0].Select(column => line[column]?.ToString() ?? "").ToArray()),
            rows[1..]
        );
    }

    private Outcome Replay(TestSignal signal, params string[] options) =>
        Edgefreq.Run(["replay", _folder.Write("a.wav", WavBytes.Of(signal)), "--format", "jsonl", .. options]);
}
