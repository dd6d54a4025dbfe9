using CsCheck;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Results;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Tests;

public class LevelTests
{
    private static readonly ChannelSettings[] Channels = [new("L1", 5, Scale: 360), new("I", 0, IsCurrent: true)];

    [Fact]
    public void The_level_is_the_root_of_the_tones_summed_squares_at_any_frequency_and_bias() =>
        Gen.Select(Property.Uniform(45, 55), Property.Uniform(0, 1), Property.Uniform(0, 2))
            .ForAll(drawn =>
            {
                (double hz, double phase, double bias) = drawn;
                double Turns(int frame) => phase + (hz * frame / 2400);

                ChannelLevel[] levels = Measure(frame =>
                    [
                        bias + double.SinPi(2 * Turns(frame)),
                        (0.3 * double.SinPi(2 * Turns(frame))) + (0.4 * double.SinPi(6 * Turns(frame))),
                    ]
                );

                Assert.Equal(360 / Math.Sqrt(2), levels[0].Rms, 0.03);
                Assert.Equal(0.5 / Math.Sqrt(2), levels[1].Rms, 1e-4);
                Assert.Equal(["V", "V at ADC"], levels.Select(level => level.Unit));
            });

    [Theory]
    [InlineData(2, true)]
    [InlineData(48, false)]
    public void A_channel_with_many_samples_missing_has_no_level(int missing, bool hasLevel)
    {
        ChannelLevel[] levels = Measure(frame =>
            [frame >= 700 && frame < 700 + missing ? double.NaN : double.SinPi(frame / 24.0), 0]
        );

        Assert.Equal((hasLevel, 0), (double.IsFinite(levels[0].Rms), levels[1].Rms));
    }

    private static ChannelLevel[] Measure(Func<int, double[]> frameAt)
    {
        var waveform = new WaveformRing(channels: 2, sampleRateHz: 2400, seconds: 1);
        var meter = new LevelMeter(waveform, Channels, samplesPerCycle: 48);
        Assert.Equal(double.NaN, meter.Measure(0)[0].Rms);
        for (int frame = 0; frame < 1000; frame++)
        {
            waveform.Add([.. frameAt(frame).Select(sample => (float)sample)]);
        }

        return meter.Measure(1000);
    }
}
