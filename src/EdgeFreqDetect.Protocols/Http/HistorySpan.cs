using System.Globalization;
using EdgeFreqDetect.Node.Storage;
using Microsoft.AspNetCore.Http;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>The ten-second slots that a request asks for, the first and the last included.</summary>
internal readonly record struct HistorySpan(long FirstSlot, long LastSlot)
{
    public const string Rule =
        "Give span=hour, day, week, month or year, or from= and to= as UTC times such as 2026-12-20T03:00:00Z, up to 367 days apart.";

    private const int MaxDays = 367;

    private static readonly string[] TimeFormats =
    [
        "yyyy-MM-dd",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
    ];

    public long Slots => LastSlot - FirstSlot + 1;

    /// <summary>By default the day that ends with the newest mean. Null if the query breaks the <see cref="Rule"/>.</summary>
    public static HistorySpan? Parse(IQueryCollection query, long newestSlot)
    {
        long? slots = (string?)query["span"] switch
        {
            "hour" => TenSecondMean.SlotsPerDay / 24,
            "day" or null => TenSecondMean.SlotsPerDay,
            "week" => 7 * TenSecondMean.SlotsPerDay,
            "month" => 30 * TenSecondMean.SlotsPerDay,
            "year" => (MaxDays - 1) * TenSecondMean.SlotsPerDay,
            _ => null,
        };
        long? last = query.ContainsKey("to") ? SlotOf(query["to"]) - 1 : newestSlot;
        long? first = query.ContainsKey("from") ? SlotOf(query["from"]) : last - slots + 1;
        bool isKnown = slots is not null && query.Keys.All(key => key is "span" or "from" or "to");
        return
            isKnown
            && first is { } from
            && last is { } to
            && to - from is >= 0 and < MaxDays * TenSecondMean.SlotsPerDay
            ? new HistorySpan(Math.Max(0, from), to)
            : null;
    }

    // A plus in a query arrives as a space.
    private static long? SlotOf(string? text) =>
        DateTimeOffset.TryParseExact(
            text?.Replace(' ', '+'),
            TimeFormats,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out DateTimeOffset time
        )
            ? TenSecondMean.SlotOf(time)
            : null;
}
