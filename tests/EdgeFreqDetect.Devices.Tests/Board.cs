using System.Device.Spi;
using EdgeFreqDetect.Devices.Simulation;
using EdgeFreqDetect.Signals.Simulation;
using Iot.Device.Adc;
using UnitsNet;

namespace EdgeFreqDetect.Devices.Tests;

/// <summary>A real driver on a simulated chip.</summary>
internal sealed record Board(
    AdcSource Source,
    SimulatedClock Clock,
    SimulatedAds131M08 Ads,
    double VoltsPerUnit,
    double BiasVolts
)
{
    public const string Mcp3208 = "MCP3208";
    public const string Ads131M08 = "ADS131M08";

    public static Board With(
        string chip,
        IWaveform waveform,
        SimulatedFaults faults,
        int[] inputs = null,
        double clockHz = 5_898_240,
        double? statedClockHz = null
    )
    {
        var clock = new SimulatedClock(faults, isPaced: false, TimeProvider.System);
        inputs ??= [.. Enumerable.Range(0, waveform.Channels)];
        if (chip == Mcp3208)
        {
            var mcp = new SimulatedMcp3208(
                new SpiConnectionSettings(0) { ClockFrequency = 1_000_000 },
                clock,
                waveform,
                faults
            );
            return new(
                new Mcp3208Source(
                    new Mcp3208(mcp),
                    clock,
                    inputs,
                    Frequency.FromHertz(2880),
                    ElectricPotential.FromVolts(3.3)
                ),
                clock,
                null,
                3.3 / 4,
                3.3 / 2
            );
        }

        var ads = new SimulatedAds131M08(
            new SpiConnectionSettings(0) { ClockFrequency = 8_000_000, Mode = SpiMode.Mode1 },
            clock,
            waveform,
            faults,
            clockHz
        );
        return new(
            new Ads131M08Source(
                new Ads131M08(ads, clock),
                ads,
                clock,
                inputs,
                Frequency.FromHertz(statedClockHz ?? clockHz),
                hasCrystal: true
            ),
            clock,
            ads,
            0.6,
            0
        );
    }

    /// <summary>The next frames, in the waveform's own units.</summary>
    public double[][] Read(double seconds) =>
        [
            .. Enumerable
                .Range(0, (int)(seconds * Source.SampleRateHz))
                .Select(_ =>
                {
                    var frame = new float[Source.Channels];
                    Assert.Equal(1, Source.Read(frame));
                    return frame.Select(volts => (volts - BiasVolts) / VoltsPerUnit).ToArray();
                }),
        ];
}

internal sealed record Formula(int Channels, Func<int, double, double> Value) : IWaveform
{
    public static Formula ThreePhase { get; } =
        new(6, (channel, t) => Math.Cos((2 * Math.PI * 60 * t) - (channel * 2 * Math.PI / 3)));

    public double Sample(int channel, double seconds) => Value(channel, seconds);
}
