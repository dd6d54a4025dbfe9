using System;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Firmware;

/// <summary>
/// Times the whole sampling step on a made-up grid, since an interpreter's speed cannot be known beforehand, and has a
/// slow board do less.
/// </summary>
internal static class LoadCheck
{
    // The rest is for the network, the I2S driver's copying and garbage collection.
    private const int MaxPercent = 60;

    // Each message holds sampling up, and the busier it is the longer it takes to catch up. With few it can be busier.
    private const int MaxPercentWithFewReadings = 70;
    private const int FewReadingsSeconds = 10;

    // Half a second at 50 Hz, which a clock that ticks every 10 ms resolves to 2%.
    private const int TimedCycles = 25;

    // Of nominal. The made-up tone repeats every cycle, so a clock that is said to be this far off is what puts it
    // outside the band.
    private const double OffsetShare = 0.005;

    /// <summary>Lowers the settings until this processor can sustain them, and says what came of it.</summary>
    /// <exception cref="NotSupportedException">Even the lowest are too much.</exception>
    public static string Fit(FirmwareSettings settings, IBoardClock clock)
    {
        bool isCompact = settings.Detector.Kind == DetectorKind.Compact;
        int percent = Measure(settings, clock);
        while (percent > MaxPercent && isCompact && settings.TryTakeFewerSamples())
        {
            percent = Measure(settings, clock);
        }

        if (percent > MaxPercentWithFewReadings)
        {
            string advice =
                !isCompact ? "set detector = compact"
                : settings.Detector.Channels > 1 ? "set channels = 1"
                : "use a faster board";
            throw new NotSupportedException(
                "sampling would take "
                    + Json.Number(percent, 0)
                    + "% of this processor, and the limit is "
                    + Json.Number(MaxPercentWithFewReadings, 0)
                    + "%; "
                    + advice
            );
        }

        if (percent > MaxPercent)
        {
            settings.PublishAtMostEvery(FewReadingsSeconds);
        }

        string load = "sampling takes up to " + Json.Number(percent, 0) + "% of the processor";
        return !settings.IsLowered
            ? load
            : "warning: this board is slow, so it takes "
                + Json.Number(settings.Detector.SamplesPerCycle, 0)
                + " samples a cycle and publishes a reading every "
                + Json.Number(settings.ReadingIntervalSeconds, 0)
                + " s; "
                + load;
    }

    // The share of the processor that sampling takes at its worst, in percent.
    private static int Measure(FirmwareSettings settings, IBoardClock clock)
    {
        var grid = new MadeUpBoard(settings);
        var mailbox = new Mailbox(lastSeq: 0);
        var detector = new DetectorSettings(settings.Detector)
        {
            ClockCorrectionPpm = OffsetShare * 1e6,
            DeadbandHz = OffsetShare * settings.Detector.NominalHz / 2,
            RatedRms = new double[0],
        };
        var sampler = new Sampler(settings, detector, grid, grid, mailbox, new Pins(settings, grid, grid, grid, grid));

        // The start and its pick-up, then the excursion, then a fault every few cycles.
        sampler.Step();
        long longest = 0;
        for (int stretch = 0; stretch < 3; stretch++)
        {
            grid.HasFaults = stretch == 2;
            long started = clock.Milliseconds;
            long end = grid.Cycles + TimedCycles;
            while (grid.Cycles < end)
            {
                sampler.Step();
            }

            long took = clock.Milliseconds - started;
            longest = took > longest ? took : longest;
        }

        if (mailbox.State != GridState.Over)
        {
            throw new NotSupportedException("the detector could not measure its own test tone on this runtime");
        }

        return (int)(longest * settings.Detector.NominalHz / (10.0 * TimedCycles));
    }
}
