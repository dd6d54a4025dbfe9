using CsCheck;

namespace EdgeFreqDetect.Pages.Tests;

public sealed class BucketsTests
{
    [Fact]
    public void However_many_rows_come_the_buckets_stay_few_and_keep_the_extremes_and_the_mean() =>
        Gen.Double[49, 51]
            .Array[1, 3000]
            .ForAll(
                values =>
                {
                    var buckets = new Buckets(capacity: 20, rowsPerBucket: 1, isSliding: false);
                    for (int row = 0; row < values.Length; row++)
                    {
                        buckets.Add(row, [values[row]]);
                    }

                    Assert.InRange(buckets.All.Count, 1, 20);
                    Assert.Equal(
                        (values.Min(), values.Max()),
                        (buckets.All.Min(bucket => bucket[0].Min), buckets.All.Max(bucket => bucket[0].Max))
                    );
                    Assert.Equal(values.Sum(), buckets.All.Sum(bucket => bucket[0].Mean * bucket.Rows), 1e-6);
                },
                cases: 50
            );

    [Fact]
    public void A_sliding_chart_forgets_its_oldest_rows()
    {
        var buckets = new Buckets(capacity: 3, rowsPerBucket: 1, isSliding: true);
        for (int row = 0; row < 10; row++)
        {
            buckets.Add(row, [50]);
        }

        Assert.Equal([7, 8, 9], buckets.All.Select(bucket => bucket.MiddleSeconds));
    }
}
