using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Pickup;

namespace EdgeFreqDetect.Core.Tests;

/// <summary>Whose timer runs. A verdict is written as its side's sign, which is doubled if the test exceeds.</summary>
public class PickupLogicTests
{
    [Theory]
    [InlineData(1, 1, false, false)]
    [InlineData(2, 1, true, false)]
    [InlineData(1, 2, true, true)]
    [InlineData(-1, 2, false, true)]
    [InlineData(0, 2, false, true)]
    [InlineData(-2, 2, true, true)]
    public void A_window_is_timed_while_it_exceeds_or_agrees_with_a_longer_one_that_does(
        int shortVerdict,
        int longVerdict,
        bool isShortTimed,
        bool isLongTimed
    )
    {
        var settings = new DetectorSettings();
        Kernel kernel = Kernel.For(settings);
        PhasorFilter filter = kernel.CreateFilter(settings, historyHops: 16);
        var channels = new ChannelBank(kernel.ForChecks, filter, settings);
        FrequencyElement Element(int cycles, int verdict) =>
            new(kernel, filter, channels, new Window(cycles, 4), fittedHops: 16, settings)
            {
                Verdict = new Verdict((Side)Math.Sign(verdict), exceeds: Math.Abs(verdict) == 2),
            };
        FrequencyElement[] elements = [Element(2, shortVerdict), Element(4, longVerdict)];
        var policy = new PickupPolicy(new PickupTuning(), settings.NominalHz);

        new PickupLogic(elements, policy, new EventLatch(settings, new Bench())).Update(
            isLineDying: false,
            timeSeconds: 0
        );

        Assert.Equal((isShortTimed, isLongTimed), (elements[0].IsTiming, elements[1].IsTiming));
    }
}
