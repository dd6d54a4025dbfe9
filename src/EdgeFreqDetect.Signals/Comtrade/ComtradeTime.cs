using System.Numerics;
using EdgeFreqDetect.Signals.Timing;

namespace EdgeFreqDetect.Signals.Comtrade;

/// <summary>Chooses a record's clock: the user's rate, its declared rates, or its timestamps.</summary>
/// <param name="config">The record's.</param>
/// <param name="openRows">Starts a reading of the data, with or without their values.</param>
internal sealed class ComtradeTime(ComtradeConfig config, Func<bool, IRows> openRows)
{
    // A clock that puts the waveform further than this from the line frequency is not believed.
    private const double MaxToneOffset = 0.1;

    // With no waveform to tell, stamps that differ from the rate by more than this are taken to be in a wrong unit.
    private const double MaxTrackingOffset = 0.15;

    // Where the period is no whole number of the stamps' units, rounding alone can put the stamps this far out.
    private const double MaxRoundingOffset = 4e-4;

    // One millihertz at 50 Hz.
    private const double NegligibleShare = 2e-5;

    private const int JudgedChannels = 64;
    private const double JudgedSeconds = 2;

    private double DeclaredHz => config.Rates[0].RateHz;

    /// <returns>The clock, and what the user should be warned of.</returns>
    public (IRowClock Clock, string? Warning) Choose(double? givenRateHz)
    {
        double[] rates = [.. config.Rates.Select(segment => segment.RateHz).Distinct()];
        if (givenRateHz is { } rateHz)
        {
            string several =
                $"the record declares rates from {rates.Min():0.###} to {rates.Max():0.###} a second, and RecordingOptions.RateHz replaces them all";
            return (new EvenClock(rateHz), rates.Length > 1 ? several : null);
        }

        if (rates.Contains(0))
        {
            return ByStamps(config.SecondsPerStamp);
        }

        var declared = new RateClock(config.Rates, new Stamps(() => openRows(false), config.SecondsPerStamp, _ => 1));
        var audit = new StampAudit(declared.PlainSteps(), config.SecondsPerStamp);
        bool isRounded = rates.Length == 1 && IsRoundedFrom(DeclaredHz * audit.RateRatio * audit.StampScale);
        if (audit.Agrees && !isRounded)
        {
            return (declared, null);
        }

        double stampScale = isRounded ? 1 : audit.StampScale;
        IRowClock? stamped =
            isRounded || AreStampsBetter(audit) ? TryStamps(config.SecondsPerStamp * stampScale) : null;
        double stampedHz = DeclaredHz * audit.RateRatio * audit.StampScale / stampScale;
        string contradiction =
            $"the record declares {DeclaredHz:0.###} samples a second, but its timestamps say {stampedHz:0.###}";
        string choice = stamped is null ? "the declared rate was used" : "the timestamps were used";
        return (stamped ?? declared, $"{contradiction}; {choice} (RecordingOptions.RateHz overrides both)");
    }

    private (IRowClock Clock, string? Note) ByStamps(double secondsPerStamp)
    {
        // Stamps in microseconds are often rounded to more, which the size of their steps shows.
        long grain = Stamps
            .Read(() => openRows(false), rows => rows.Stamp)
            .Take(1000)
            .Aggregate(0L, (divisor, stamp) =>
                (long)BigInteger.GreatestCommonDivisor(divisor, (long)Math.Min(Math.Abs(stamp), 1e18))
            );
        var stamps = new Stamps(() => openRows(true), secondsPerStamp, _ => Math.Max(1, grain));
        (IRowClock clock, string? note) = StampedTime.Settle(stamps, config.Analogs.Count);
        return (clock, note ?? StampedTime.DoubtOf(clock));
    }

    private IRowClock? TryStamps(double secondsPerStamp)
    {
        try
        {
            return ByStamps(secondsPerStamp).Clock;
        }
        catch (InvalidDataException)
        {
            // They are too rough to be a clock, and the declared rate is still there.
            return null;
        }
    }

    // 833 a second with stamps 1200 µs apart is a rounded rate, where 1200 with 833 µs is a rounded period. No recorder
    // is built for a rate that is neither a round number nor a whole number of samples a cycle.
    private bool IsRoundedFrom(double stampedHz)
    {
        bool isDesigned =
            DeclaredHz % 10 == 0 || DeclaredHz % 16 == 0 || DeclaredHz % 25 == 0 || DeclaredHz % config.LineHz == 0;
        double lastDigit = DeclaredHz % 1 == 0 ? 1 : 0.1;
        double difference = Math.Abs(stampedHz - DeclaredHz);
        return !isDesigned && difference < lastDigit && difference > NegligibleShare * DeclaredHz;
    }

    // A relay that tracks the grid declares its nominal rate, and stamps the true times. By the declared rate it always
    // reads nominal, so being nearer to nominal must not decide unless the stamps say nothing new.
    private bool AreStampsBetter(StampAudit audit)
    {
        double unitsPerPeriod = 1 / (DeclaredHz * config.SecondsPerStamp);
        bool mustBeRounded = Math.Abs(unitsPerPeriod - Math.Round(unitsPerPeriod)) > 1e-6;
        if (mustBeRounded && Math.Abs(audit.RateRatio - 1) < MaxRoundingOffset)
        {
            return false;
        }

        double toneHz = ToneByDeclaredRate();
        double declaredOffset = OffsetFromLine(toneHz);
        double stampedOffset = OffsetFromLine(toneHz * audit.RateRatio);
        if (declaredOffset <= MaxToneOffset != stampedOffset <= MaxToneOffset || audit.MayBeRoundedPeriods)
        {
            return stampedOffset < declaredOffset;
        }

        return Math.Abs(audit.RateRatio - 1) <= MaxTrackingOffset;
    }

    private double OffsetFromLine(double toneHz) =>
        Math.Abs((toneHz / (config.LineHz ?? Mains.NearestNominalHz(toneHz))) - 1);

    // The middle one of the channels' tones, in the first stretch of rows. NaN if none has one.
    private double ToneByDeclaredRate()
    {
        int[] channels = [.. Enumerable.Range(0, Math.Min(config.Analogs.Count, JudgedChannels))];
        RowGrid Open() =>
            new(new TimedRows(openRows(true), new EvenClock(DeclaredHz), channels), DeclaredHz, interpolated: null);

        double seconds = config.Rates.Count > 1 ? config.Rates[0].LastRow / DeclaredHz : double.PositiveInfinity;
        double[] tones = [.. ToneFinder.Find(Open, Math.Min(seconds, JudgedSeconds)).Where(double.IsFinite).Order()];
        return tones.Length > 0 ? tones[(tones.Length - 1) / 2] : double.NaN;
    }
}
