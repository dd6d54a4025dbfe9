using BenchmarkDotNet.Attributes;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Benchmarks;

/// <summary>The time to decode one second of a stream of 4000 frames a second, and to detect on its three voltages.</summary>
public class SampledValueBenchmarks : IDetectorListener
{
    private const int Seconds = 20;
    private const int RateHz = 4000;
    private const double TrueHz = 49.98;

    private readonly ChannelChoice _voltages;
    private double _frequencyHz;

    public SampledValueBenchmarks()
    {
        var scenario = new Scenario("", "", Seconds)
        {
            Channels = Scenario.ThreePhases,
            Deviation = [new(0, TrueHz - 50)],
        };
        var pcap = new MemoryStream();
        RecordWriters.WritePcap(
            new Rendering(() => new ScenarioWaveform(scenario, 50).SampleAt(RateHz))
            {
                Channels = [.. scenario.Channels.Select(tone => new ChannelInfo(tone.Name, "V"))],
                UnitsPerSample = [90_000, 90_000, 90_000],
                NominalHz = 50,
            },
            pcap,
            "MU01",
            samplesPerFrame: 1
        );
        _voltages = Recording.Open("capture", new RecordingOptions { OpenFile = _ => pcap }).Choose();
    }

    [GlobalSetup]
    public void Verify()
    {
        if (!(Math.Abs(SecondOfSampledValues() - TrueHz) < 0.003))
        {
            throw new InvalidOperationException($"The stream read {_frequencyHz} Hz, and not {TrueHz} Hz.");
        }
    }

    [Benchmark(OperationsPerInvoke = Seconds)]
    public double SecondOfSampledValues()
    {
        _voltages.Detect().RunToEnd(this);
        return _frequencyHz;
    }

    public void OnReading(Reading reading) => _frequencyHz = reading.FrequencyHz;

    public void OnEvent(FrequencyEvent frequencyEvent) =>
        throw new InvalidOperationException($"The steady stream raised {frequencyEvent.Kind}.");
}
