namespace EdgeFreqDetect.Signals.Timing;

/// <summary>Makes a clock of a file's timestamps, or says why they cannot be one.</summary>
internal static class StampedTime
{
    private const int JudgedChannels = 16;

    // Stamps that keep within this share of a period of one rate cannot be hiding a lost row.
    private const double MaxJitterPeriods = 0.45;

    // 5 mHz at 50 Hz, which is what a good crystal may be off.
    private const double HarmlessDoubt = 1e-4;

    /// <summary>A warning if a clock's stamps do not fix its rate well enough for a frequency, or else null.</summary>
    public static string? DoubtOf(IRowClock clock) =>
        clock is StampClock { Doubt: > HarmlessDoubt and var doubt }
            ? $"the rate is doubtful: the times are so coarse that {clock.RateHz:0.###} samples a second, and with it the frequency, "
                + $"may be off by {100 * doubt:g2}%; RecordingOptions.RateHz gives the exact rate"
            : null;

    /// <returns>The clock, and what the user should be told of it.</returns>
    /// <exception cref="InvalidDataException">The stamps cannot be used.</exception>
    public static (IRowClock Clock, string? Note) Settle(Stamps stamps, int channels)
    {
        var clock = new StampClock(stamps);
        if (clock is { RateHz: not null, HasGaps: false })
        {
            return (clock, null);
        }

        int[] witnesses = [.. Enumerable.Range(0, Math.Min(channels, JudgedChannels))];
        StampMeaning meaning = StampWitness.Judge(new TimedRows(stamps.OpenRows(), clock, witnesses));
        if (clock.IsCoarse && (clock.HasSharedStamps || meaning != StampMeaning.SampleTimes))
        {
            throw new InvalidDataException(
                "the times are too coarsely rounded to follow, and fit no single rate; give RecordingOptions.RateHz"
            );
        }

        return meaning == StampMeaning.ArrivalTimes ? FromArrivalTimes(stamps) : (clock, null);
    }

    private static (IRowClock Clock, string? Note) FromArrivalTimes(Stamps stamps)
    {
        var fit = RateFit.Of(stamps.Seconds, stamps.ResolutionAt, isGap: (_, _) => false);
        double firstStamp = fit.MeanStamp - ((fit.Rows - 1) / (2 * fit.RateHz));
        bool onlyJitters = stamps
            .Seconds.Select((stamp, row) => ((stamp - firstStamp) * fit.RateHz) - row)
            .All(periods => Math.Abs(periods) < MaxJitterPeriods);
        return onlyJitters
            ? (
                new EvenClock(fit.RateHz),
                $"the times jitter, but the samples are even; taking {fit.RateHz:0.###} a second"
            )
            : throw new InvalidDataException(
                "the times are arrival times, which the waveform does not follow; "
                    + $"give RecordingOptions.RateHz (the rows came at about {fit.RateHz:g4} a second)"
            );
    }
}
