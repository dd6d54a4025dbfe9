using System.Device.Gpio;
using EdgeFreqDetect.Node.Pins;
using EdgeFreqDetect.Results.Alarms;

namespace EdgeFreqDetect.Node.Tests;

public sealed class AlarmOutputsTests : IDisposable
{
    private static readonly OutputSettings Pins = new()
    {
        UnderPin = 17,
        OverPin = 27,
        HeartbeatPin = 22,
    };

    private readonly SimulatedGpioDriver _driver = new();

    public void Dispose() => _driver.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Pins_are_inactive_at_the_start_and_after_disposal_in_either_polarity(bool isActiveLow)
    {
        PinValue active = !isActiveLow,
            inactive = isActiveLow;
        AlarmOutputs outputs = Open(Pins with { IsActiveLow = isActiveLow });
        Assert.Equal([inactive, inactive, inactive], Levels());

        outputs.OnEvent("over", null, 0.6);
        outputs.Drive(0.6, isSampling: true);
        Assert.Equal([inactive, active, active], Levels());

        outputs.Dispose();
        Assert.Equal([inactive, inactive, inactive], Levels());
    }

    [Theory]
    [InlineData(10, 250)]
    [InlineData(400, 400)]
    public void A_pulse_lasts_until_its_clear_and_at_least_the_minimum(int clearMilliseconds, int expectedMilliseconds)
    {
        using AlarmOutputs outputs = Open(Pins with { MinPulseSeconds = 0.25 });
        outputs.OnEvent("under", null, 0);

        int activeMilliseconds = Enumerable
            .Range(0, 1000)
            .Count(millisecond =>
            {
                outputs.OnEvent(millisecond == clearMilliseconds ? "clear" : "signal_lost", null, millisecond / 1000.0);
                outputs.Drive(millisecond / 1000.0, isSampling: true);
                return _driver.LevelOf(17) == PinValue.High;
            });

        Assert.Equal(expectedMilliseconds, activeMilliseconds);
    }

    [Fact]
    public void A_shared_pin_is_active_while_any_of_its_alarms_is()
    {
        using AlarmOutputs outputs = Open(Pins with { MinPulseSeconds = 0 });

        PinValue[] levels =
        [
            .. ((string[])["under", "stage_trip", "clear", "stage_clear"]).Select(
                (kind, second) =>
                {
                    outputs.OnEvent(kind, stagePin: 17, second);
                    outputs.Drive(second, isSampling: true);
                    return _driver.LevelOf(17);
                }
            ),
        ];

        Assert.Equal([PinValue.High, PinValue.High, PinValue.High, PinValue.Low], levels);
    }

    [Fact]
    public void A_failed_write_is_reported_and_tried_again()
    {
        using AlarmOutputs outputs = Open(Pins);
        bool isBroken = true;
        _driver.Written += (_, _) => _ = isBroken ? throw new IOException("line busy") : 0;

        outputs.OnEvent("under", null, 0);
        outputs.Drive(0, isSampling: false);
        Assert.Contains("GPIO 17", outputs.Fault);

        isBroken = false;
        outputs.Drive(0.2, isSampling: false);
        Assert.Equal((null, PinValue.High), (outputs.Fault, _driver.LevelOf(17)));
    }

    [Fact]
    public void A_pin_that_cannot_be_claimed_is_named() =>
        Assert.Contains(
            "GPIO 99",
            Assert.Throws<IOException>(() => new AlarmOutputs(new GpioController(_driver), Pins, [17, 99])).Message
        );

    private AlarmOutputs Open(OutputSettings settings) => new(new GpioController(_driver), settings, [17, 27, 22]);

    private PinValue[] Levels() => [_driver.LevelOf(17), _driver.LevelOf(27), _driver.LevelOf(22)];
}
