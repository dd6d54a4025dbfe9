using EdgeFreqDetect.Core;
using EdgeFreqDetect.Node.Storage;

namespace EdgeFreqDetect.Node.Tests;

public sealed class HistoryStoreTests : IDisposable
{
    private const int Day = 8640;

    // 2026-01-01, 00:00 UTC.
    private const long NewYear = 176_722_560;

    private readonly ScratchFolder _folder = new();

    private FileInfo[] Files => new DirectoryInfo(_folder.PathOf("history")).GetFiles();

    public void Dispose() => _folder.Dispose();

    [Theory, Slow]
    [InlineData(100_000_000, 367)]
    [InlineData(10_000_000, 48)]
    public void More_than_a_year_stays_within_the_quota_and_keeps_the_newest_days(long quotaBytes, int keptDays)
    {
        var store = new HistoryStore(_folder.Root, null, quotaBytes);
        for (int day = 0; day < 380; day++)
        {
            store.Add(Means(NewYear + (day * Day), Day));
            Assert.InRange(Files.Sum(file => file.Length), 0, quotaBytes);
        }

        Assert.Equal(keptDays * Day, store.Read(0, long.MaxValue).Count());
        Assert.Equal(NewYear + (380 * Day) - 1, store.NewestSlot());
        Assert.True(store.Read(0, long.MaxValue).All(mean => Math.Abs(mean.MeanHz - HzOf(mean.Slot)) < 1e-7));
    }

    [Fact]
    public void A_clock_that_steps_either_way_loses_no_sound_mean_and_fills_no_gap()
    {
        HistoryStore store = Open();
        store.Add(Means(NewYear, 100));

        // An hour back with no synchronisation, ten years on, and then right again.
        store.Add([.. Means(NewYear + 50, 20).Select(mean => mean with { MeanHz = 1, IsSynchronised = false })]);
        store.Add(Means(NewYear + (3650 * Day), 5));
        store.Add(Means(NewYear + 200, 10));

        TenSecondMean[] read = [.. store.Read(0, NewYear + Day)];
        Assert.Equal(
            Enumerable.Range(0, 210).Where(slot => slot is < 100 or >= 200),
            read.Select(mean => (int)(mean.Slot - NewYear))
        );
        Assert.DoesNotContain(read, mean => mean.MeanHz < 49);
        Assert.Equal(NewYear + 209, store.NewestSlot());
    }

    [Fact]
    public void A_file_cut_anywhere_keeps_its_whole_records_and_takes_more()
    {
        Open().Add(Means(NewYear, 3));
        byte[] whole = File.ReadAllBytes(Files[0].FullName);

        for (int length = 0; length < whole.Length; length++)
        {
            File.WriteAllBytes(Files[0].FullName, whole[..length]);
            Open().Add(Means(NewYear + 9, 1));

            Assert.Equal(
                [.. Enumerable.Range(0, Math.Max(0, length - 8) / 24), 9],
                Open().Read(0, long.MaxValue).Select(mean => (int)(mean.Slot - NewYear))
            );
        }
    }

    [Fact]
    public void A_damaged_byte_costs_one_mean_at_most()
    {
        Open().Add(Means(NewYear, 3));
        byte[] whole = File.ReadAllBytes(Files[0].FullName);

        for (int at = 8; at < whole.Length; at++)
        {
            File.WriteAllBytes(Files[0].FullName, [.. whole[..at], (byte)~whole[at], .. whole[(at + 1)..]]);

            Assert.Equal(2, Open().Read(0, long.MaxValue).Count());
        }
    }

    // Written out from the documented layout: slot 1, synchronised, half measured, a quarter normal, 50 Hz, and
    // differences of -0.25, -0.5 and 0.125.
    [Fact]
    public void Version_1_is_read_and_a_later_version_is_left_alone()
    {
        byte[] record = Convert.FromHexString(
            "0180" + "3075" + "983A" + "00004842" + "000080BE" + "000000BF" + "0000003E" + "2DA2"
        );
        Directory.CreateDirectory(_folder.PathOf("history"));
        _folder.Write("history/2026-01-01.means", [.. "EFDHIST"u8, 1, .. record]);
        string later = _folder.Write("history/2026-01-02.means", [.. "EFDHIST"u8, 2, .. record]);

        Assert.Equal(
            [
                new(NewYear + 1, 50)
                {
                    MeanHz = 49.75,
                    MinHz = 49.5,
                    MaxHz = 50.125,
                    MeasuredShare = 0.5,
                    NormalShare = 0.25,
                    IsSynchronised = true,
                },
            ],
            Open().Read(0, long.MaxValue)
        );
        Assert.Contains("later release", Assert.Throws<IOException>(() => Open().Add(Means(NewYear + Day, 1))).Message);
        Assert.Equal(32, new FileInfo(later).Length);
    }

    [Fact]
    public void With_a_directory_in_memory_the_card_is_written_every_ten_minutes()
    {
        var store = new HistoryStore(_folder.Root, _folder.PathOf("run"), 1_000_000);
        HashSet<int> countsOnCard = [];
        foreach (TenSecondMean mean in Means(NewYear, 150))
        {
            store.Add([mean]);
            store.Tend();
            countsOnCard.Add(Open().Read(0, long.MaxValue).Count());
        }

        Assert.Equal([0, 60, 120], countsOnCard);
        Assert.Equal(150, store.Read(0, long.MaxValue).Count());
    }

    [Fact]
    public void A_mean_is_of_the_readings_whose_middles_lie_in_its_ten_seconds()
    {
        List<TenSecondMean> means = [];
        var gatherer = new MeanGatherer(50, () => true, means.Add);
        for (int cycle = 0; cycle < 1250; cycle++)
        {
            double middle = 5.01 + (cycle / 50.0);
            GridState state = middle switch
            {
                > 20 => GridState.NoSignal,
                > 18 => GridState.Blocked,
                > 16 => GridState.Under,
                _ => GridState.Normal,
            };
            var reading = new Reading
            {
                CenterSeconds = middle,
                TimeSeconds = middle + 0.04,
                State = state,
                FrequencyHz = middle > 16 ? 49 : 50,
            };
            gatherer.Add(reading, DateTimeOffset.FromUnixTimeSeconds(10 * NewYear).AddSeconds(reading.TimeSeconds));
        }

        gatherer.Close();

        Assert.Equal(
            [(NewYear, 50, 0.5, 0.5), (NewYear + 1, 49.75, 0.8, 0.6), (NewYear + 2, double.NaN, 0, 0)],
            means.Select(mean => (mean.Slot, mean.MeanHz, mean.MeasuredShare, mean.NormalShare))
        );
    }

    private static double HzOf(long slot) => 50 + (slot % 97 * 1e-3);

    private static TenSecondMean[] Means(long firstSlot, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(at => new TenSecondMean(firstSlot + at, 50)
                {
                    MeanHz = HzOf(firstSlot + at),
                    MeasuredShare = 1,
                    IsSynchronised = true,
                }),
        ];

    private HistoryStore Open() => new(_folder.Root, null, 1_000_000);
}
