using EdgeFreqDetect.Node.Storage;
using EdgeFreqDetect.Pages;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>A span of the history in few enough buckets to draw. Each keeps its extremes.</summary>
internal static class HistoryChart
{
    private const int MaxBuckets = 1500;

    // EN 50160 wants the ten-second means within this share of nominal for 99.5% of a year.
    private const double En50160Share = 0.01;

    // From ten seconds to a day, so that buckets are aligned to the clock too.
    private static readonly int[] SlotsPerBucketChoices = [1, 6, 60, 180, 2160, 8640];

    public static byte[] Of(HistoryStore store, HistorySpan span)
    {
        int perBucket = SlotsPerBucketChoices.First(slots => span.Slots / slots <= MaxBuckets);
        long firstBucket = span.FirstSlot / perBucket;
        Spread[] buckets = [.. Enumerable.Repeat(Spread.None, (int)((span.LastSlot / perBucket) - firstBucket + 1))];
        double normal = 0;
        double withinEn50160 = 0;
        foreach (TenSecondMean mean in store.Read(span.FirstSlot, span.LastSlot))
        {
            double weight = mean.MeasuredShare;
            if (weight > 0)
            {
                ref Spread bucket = ref buckets[(mean.Slot / perBucket) - firstBucket];
                bucket = bucket.With(new Spread(weight, weight * mean.MeanHz, mean.MinHz, mean.MaxHz));
                normal += mean.NormalShare;
                withinEn50160 += Math.Abs(mean.MeanHz - mean.NominalHz) <= En50160Share * mean.NominalHz ? weight : 0;
            }
        }

        Spread all = buckets.Aggregate(Spread.None, (sum, bucket) => sum.With(bucket));
        return JsonWriting.Of(json =>
        {
            json.WriteNumber("bucket_s", perBucket * TenSecondMean.Seconds);
            json.WriteRounded("measured_share", all.Weight / span.Slots, 9);
            json.WriteRounded("in_band_share", normal / all.Weight, 9);
            json.WriteRounded("in_en50160_share", withinEn50160 / all.Weight, 9);
            json.WriteRounded("mean_hz", all.Mean, 5);
            json.WriteRounded("lowest_hz", all.Min, 5);
            json.WriteRounded("highest_hz", all.Max, 5);
            json.WriteStartObject("timeline");
            json.WriteRounded(
                "t",
                buckets.Select((_, at) => (firstBucket + at + 0.5) * perBucket * TenSecondMean.Seconds),
                0
            );
            json.WriteRounded("mean", buckets.Select(bucket => bucket.Mean), 5);
            json.WriteRounded("min", buckets.Select(bucket => bucket.Min), 5);
            json.WriteRounded("max", buckets.Select(bucket => bucket.Max), 5);
            json.WriteRounded("unmeasured", buckets.Select(bucket => 1 - (bucket.Weight / perBucket)), 2);
            json.WriteEndObject();
        });
    }
}
