using EdgeFreqDetect.Hub.Nodes;
using static EdgeFreqDetect.Hub.Islands.IslandTuning;

namespace EdgeFreqDetect.Hub.Islands;

/// <summary>
/// How far one node's angle has moved against another's. That is the sum of the difference in their frequencies: 1 Hz for
/// a second is one turn. Every span ends at the area's newest second. It changes nothing.
/// </summary>
/// <param name="area">Says which seconds count.</param>
/// <param name="rejoinedAt">By device ID. What a node slipped before it rejoined is not held against it again.</param>
internal sealed class SlipMeter(AreaTrace area, Dictionary<string, long> rejoinedAt)
{
    /// <summary>The mean of a few tenths does not stand for the whole second.</summary>
    public static bool Counts(FleetNode node, in TraceSecond second) =>
        second.Tenths >= (node.IsDense ? SecondOfMeans.Tenths / 2 : 1);

    /// <summary>A node's slip against the area's median, to rank it by. Null if it sent under half of the span.</summary>
    public double? TurnsAgainstMedian(FleetNode node, int span)
    {
        double turns = 0;
        int seen = 0;
        for (long at = Math.Max(area.Newest - span + 1, RejoinedAt(node)); at <= area.Newest; at++)
        {
            ref readonly TraceSecond second = ref node.Trace[at];
            if (Counts(node, second) && area.HzAt(at) is > 0 and var medianHz)
            {
                turns += second.MeanHz - medianHz;
                seen++;
            }
        }

        return 2 * seen > span ? turns : null;
    }

    /// <summary>Whether the two have moved further apart over the span than connected sites can, beyond all doubt.</summary>
    public bool HaveParted(FleetNode node, FleetNode other, int span)
    {
        if (node.IsDense && other.IsDense)
        {
            Slip slip = Between(node, other, area.Newest, span);
            return Math.Abs(slip.Turns) > MaxTurns + slip.DoubtTurns;
        }

        if (span != SparseBlocks * SparseBlockSeconds)
        {
            return false;
        }

        int sideSum = 0;
        for (int block = 0; block < SparseBlocks; block++)
        {
            Slip slip = Between(node, other, area.Newest - (block * SparseBlockSeconds), SparseBlockSeconds);
            double limit = (MaxTurns / SparseBlocks) + slip.DoubtTurns + (HiddenSwings * slip.SwingTurns);
            sideSum += Math.Abs(slip.Turns) > limit ? Math.Sign(slip.Turns) : 0;
        }

        return Math.Abs(sideSum) == SparseBlocks;
    }

    /// <summary>Whether the angle between them has stood still. Silence is no evidence of that.</summary>
    public bool AreInStep(FleetNode node, FleetNode other)
    {
        double turns = 0;
        double lowest = 0;
        double highest = 0;
        int seen = 0;
        foreach (double differenceHz in Differences(node, other, RejoinSeconds).Where(double.IsFinite))
        {
            turns += differenceHz;
            (lowest, highest) = (Math.Min(lowest, turns), Math.Max(highest, turns));
            seen++;
        }

        return 4 * seen >= 3 * RejoinSeconds && highest - lowest < RejoinTurns + (CrystalsHz(node, other) * seen);
    }

    public double Turns(FleetNode node, FleetNode other, int span) => Between(node, other, area.Newest, span).Turns;

    /// <summary>When two nodes parted, and their mean difference since: the step that best fits the differences.</summary>
    public (long Second, double OffsetHz) FindParting(FleetNode node, FleetNode other)
    {
        (long Second, double OffsetHz) parting = (area.Newest, 0);
        double bestFit = 0;
        double turns = 0;
        int seen = 0;
        foreach ((int ago, double differenceHz) in Differences(node, other, LongestSpanSeconds).Index())
        {
            if (double.IsFinite(differenceHz))
            {
                turns += differenceHz;
                double fit = turns * turns / ++seen;
                (bestFit, parting) = fit > bestFit ? (fit, (area.Newest - ago, turns / seen)) : (bestFit, parting);
            }
        }

        return parting;
    }

    private static double CrystalsHz(FleetNode node, FleetNode other) =>
        node.Clock.ErrorHz(node.Area.NominalHz) + other.Clock.ErrorHz(other.Area.NominalHz);

    // A single reading may be from anywhere in its second.
    private static double TimeErrorSeconds(FleetNode node) =>
        (node.Clock.ErrorSeconds ?? NodeClock.LooseErrorSeconds) + (node.IsDense ? 0 : 0.5);

    // The tenths that are missing could have been anywhere in the range of the others.
    private static double PartialDoubt(FleetNode node, in TraceSecond second) =>
        node.IsDense ? (second.HighHz - second.LowHz) * (1 - ((double)second.Tenths / SecondOfMeans.Tenths)) : 0;

    private long RejoinedAt(FleetNode node) => rejoinedAt.GetValueOrDefault(node.DeviceId);

    // Newest first, and NaN where either is missing.
    private IEnumerable<double> Differences(FleetNode node, FleetNode other, int span) =>
        Enumerable.Range(0, span).Select(ago => DifferenceHz(node, other, area.Newest - ago));

    private double DifferenceHz(FleetNode node, FleetNode other, long at) =>
        Counts(node, node.Trace[at])
        && Counts(other, other.Trace[at])
        && area.HzAt(at) > 0
        && at >= Math.Max(RejoinedAt(node), RejoinedAt(other))
            ? node.Trace[at].MeanHz - other.Trace[at].MeanHz
            : double.NaN;

    private Slip Between(FleetNode node, FleetNode other, long last, int span)
    {
        double turns = 0;
        double largestHz = 0;
        double partialTurns = 0;
        double variance = 0;
        double swingTurns = 0;
        int missing = 0;
        for (long at = last - span + 1; at <= last; at++)
        {
            double differenceHz = DifferenceHz(node, other, at);
            if (double.IsNaN(differenceHz))
            {
                missing++;
                continue;
            }

            (TraceSecond one, TraceSecond two) = (node.Trace[at], other.Trace[at]);
            turns += differenceHz;
            largestHz = Math.Max(largestHz, Math.Abs(differenceHz));
            partialTurns += PartialDoubt(node, one) + PartialDoubt(other, two);
            variance += (one.SigmaHz * one.SigmaHz) + (two.SigmaHz * two.SigmaHz);
            swingTurns += Math.Max(area.SwingHzAt(at), Math.Max(one.SwingHz, two.SwingHz));
        }

        // A missing second could have been the half of a swing that brings the angle back.
        double gapTurns = (missing * largestHz) + partialTurns;
        double crystalTurns = CrystalsHz(node, other) * (span - missing);
        double noiseTurns = NoiseSigmas * Math.Sqrt(variance);
        double timeSeconds = TimeErrorSeconds(node) + TimeErrorSeconds(other) + TravelSeconds;
        int reach = (int)Math.Ceiling(Math.Min(timeSeconds, NodeClock.MaxLeadSeconds));
        double timeTurns = timeSeconds * area.RangeHz(last - span + 1 - reach, last + reach);
        return new Slip(turns, gapTurns + crystalTurns + noiseTurns + timeTurns, swingTurns);
    }

    private readonly record struct Slip(double Turns, double DoubtTurns, double SwingTurns);
}
