namespace EdgeFreqDetect.Node.Disk;

/// <summary>What decides how long a capture is kept.</summary>
/// <param name="Seq">Its event's number.</param>
/// <param name="Kind">Its event's kind. Empty if the file does not say.</param>
/// <param name="DepthHz">How far from nominal its excursion went. 0 if it is of none.</param>
public sealed record StoredCapture(long Seq, string Kind, double DepthHz)
{
    // One that is only a little deeper is no reason to go without the newest.
    private const double ClearlyDeeper = 1.25;

    public long Bytes { get; init; }

    public bool IsTrip => Kind == Names.StageTrip;

    /// <summary>
    /// The trips, newest first, and then the deepest excursions until they fill half of the quota. The other half is left
    /// to the newest captures of any kind, or in time none but record depths would be kept.
    /// </summary>
    public static StoredCapture[] Gravest(IEnumerable<StoredCapture> captures, long quotaBytes)
    {
        StoredCapture[] newestFirst = [.. WithFinalDepths(captures)];
        List<StoredCapture> deepest = [];
        long bytes = 0;
        foreach (
            StoredCapture capture in newestFirst
                .Where(capture => capture.DepthHz > 0)
                .OrderByDescending(capture => capture.DepthHz)
                .ThenBy(capture => capture.Kind == Names.Clear)
                .TakeWhile(_ => bytes < quotaBytes / 2)
        )
        {
            deepest.Add(capture);
            bytes += capture.Bytes;
        }

        return [.. newestFirst.Where(capture => capture.IsTrip), .. deepest];
    }

    /// <summary>All of them, with the one that should go first at the end.</summary>
    public static StoredCapture[] ByWorth(IReadOnlyList<StoredCapture> older, StoredCapture newest, long quotaBytes)
    {
        StoredCapture[] gravest = Gravest([.. older, newest], quotaBytes);
        bool OutranksNewest(StoredCapture other) =>
            other.IsTrip || (other.Kind != Names.Clear && other.DepthHz > ClearlyDeeper * newest.DepthHz);
        IEnumerable<StoredCapture> ranked =
        [
            .. gravest.Where(other => newest.IsTrip ? other.Seq == newest.Seq : OutranksNewest(other)),
            newest,
            .. gravest,
            .. older.OrderByDescending(other => other.Seq),
        ];
        return [.. ranked.DistinctBy(capture => capture.Seq)];
    }

    // An excursion can deepen long after its start was captured. The capture of its clear knows how far it went.
    private static IEnumerable<StoredCapture> WithFinalDepths(IEnumerable<StoredCapture> captures)
    {
        double finalDepthHz = 0;
        foreach (StoredCapture capture in captures.OrderByDescending(capture => capture.Seq))
        {
            bool isStart = capture.Kind is Names.Under or Names.Over;
            yield return isStart ? capture with { DepthHz = Math.Max(capture.DepthHz, finalDepthHz) } : capture;
            finalDepthHz =
                capture.Kind == Names.Clear ? capture.DepthHz
                : isStart ? 0
                : finalDepthHz;
        }
    }
}
