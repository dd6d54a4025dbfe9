using System.Numerics;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Node.Phasors;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Node.Tests;

public sealed class PhasorTests
{
    [Theory]
    [InlineData(3600)]
    [InlineData(-3600)]
    public void Reports_follow_a_step_of_the_clock_without_a_flood_or_a_silence(int stepSeconds)
    {
        var settings = new DetectorSettings { Channels = 3 };
        ISampleReader samples = new ScenarioWaveform(
            new Scenario("steady", "", 120) { Channels = Scenario.ThreePhases, SnrDb = 80 },
            50
        ).SampleAt(2400);
        var waveform = new WaveformRing(3, 2400, seconds: 10);
        float[] frames = new float[3 * 48];
        var reporter = new PhasorReporter(settings, [new("a", 0), new("b", 1), new("c", 2)], 25, waveform);
        var start = new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
        List<double> times = [];

        for (int cycle = 1; cycle <= 200; cycle++)
        {
            samples.Read(frames);
            waveform.Add(frames);
            long newest = waveform.Frames - 1;
            var stamp = new FrameStamp(
                newest - 96,
                newest,
                start.AddSeconds((newest / 2400.0) + (cycle > 100 ? stepSeconds : 0))
            );
            reporter.Add(new Reading { State = GridState.Normal, FrequencyHz = 50 }, stamp, report =>
                times.Add((report.Utc - start).TotalSeconds)
            );
        }

        Assert.InRange(times.Count, 99, 101);
        Assert.InRange(times[^1] - stepSeconds, 3.9, 4);
    }

    // Reports are 96 frames apart, so the gap falls on every part of a window, its two ends included.
    [Theory]
    [InlineData(1, true)]
    [InlineData(4, true)]
    [InlineData(5, false)]
    public void A_short_gap_is_bridged_wherever_it_falls_and_a_longer_one_is_not(int lostFrames, bool isBridged)
    {
        double[] errors = [.. Enumerable.Range(400, 96).SelectMany(gapAt => ErrorsWithGap(gapAt, lostFrames))];

        Assert.Equal(isBridged, !errors.Any(double.IsNaN));
        Assert.InRange(errors.Where(double.IsFinite).Max(), 0, 1e-4);
    }

    // Of each report of a cosine of 1 V RMS that peaks on the second.
    private static double[] ErrorsWithGap(int gapAt, int lostFrames)
    {
        var waveform = new WaveformRing(1, 2400, seconds: 1);
        var reporter = new PhasorReporter(new DetectorSettings { NominalHz = 50 }, [new("a", 0)], 25, waveform);
        List<double> errors = [];
        for (int frame = 0; frame < 960; frame++)
        {
            bool isLost = frame >= gapAt && frame < gapAt + lostFrames;
            waveform.Add([isLost ? float.NaN : (float)(Math.Sqrt(2) * double.CosPi(frame / 24.0))]);
            if (frame >= 192 && frame % 48 == 0)
            {
                var stamp = new FrameStamp(
                    frame - 96,
                    frame,
                    DateTimeOffset.UnixEpoch.AddSeconds(60 + (frame / 2400.0))
                );
                reporter.Add(new Reading { State = GridState.Normal, FrequencyHz = 50 }, stamp, report =>
                    errors.Add(Complex.Abs(report.Phasors[0] - 1))
                );
            }
        }

        return [.. errors];
    }
}
