using System.Text;
using CsCheck;
using EdgeFreqDetect.Node.Disk;
using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Node.Tests;

public sealed class CaptureFolderTests : IDisposable
{
    private const int NoSpace = 28;
    private const int CaptureBytes = 100;

    private readonly ScratchFolder _folder = new();
    private long _seq;

    private long[] Kept =>
        [
            .. Directory
                .GetFiles(_folder.PathOf("captures"), "*.cff")
                .Select(path =>
                    long.Parse(Path.GetFileNameWithoutExtension(path).AsSpan("event-".Length), provider: null)
                )
                .Order(),
        ];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void On_a_disk_smaller_than_the_quota_routine_captures_make_room_and_a_trip_stays()
    {
        foreach (string kind in (string[])["jump", "stage_trip", "jump", "jump", "jump"])
        {
            Save(room: 1000, kind, 0, () => _ = Kept.Length < 3 ? 0 : throw new IOException("No space left", NoSpace));
        }

        Assert.Equal([2, 4, 5], Kept);
    }

    [Fact]
    public void A_disk_that_others_have_filled_does_not_cost_a_trip()
    {
        Save(room: 1000, "stage_trip", 0);

        Assert.Throws<IOException>(() =>
            Save(room: 1000, "under", 0.06, () => throw new IOException("No space", NoSpace))
        );

        Assert.Equal([1], Kept);
    }

    [Fact]
    public void A_trip_and_the_start_of_a_deep_excursion_outlast_any_number_of_dips_and_the_newest_are_kept_too()
    {
        Save(room: 6, "under", 0.06);
        Save(room: 6, "stage_trip", 0);
        Save(room: 6, "clear", 1.2);
        for (int dip = 0; dip < 20; dip++)
        {
            Save(room: 6, "under", 0.06);
            Save(room: 6, "clear", 0.06);
        }

        Assert.Equal([1, 2, 3, 41, 42, 43], Kept.Where(seq => seq is <= 3 or > 40));
    }

    [Fact]
    public void A_quota_that_is_full_of_trips_takes_only_another_trip()
    {
        bool[] saved =
        [
            .. ((string[])["stage_trip", "stage_trip", "under", "stage_trip"]).Select(kind => Save(2, kind, 0)),
        ];

        Assert.Equal([true, true, false, true], saved);
        Assert.Equal([2, 4], Kept);
    }

    [Fact]
    public void No_capture_is_ever_overwritten()
    {
        Save(room: 6, "stage_trip", 0);
        _seq = 0;

        Assert.Throws<IOException>(() => Save(room: 6, "under", 0.06));

        Assert.Contains("stage_trip", File.ReadAllText(_folder.PathOf("captures/event-1.cff")));
    }

    [Fact]
    public void The_quota_always_holds_and_no_trip_goes_while_another_kind_stays() =>
        Gen.Select(
                Gen.Int[1, 6],
                Gen.Select(Gen.OneOfConst("under", "clear", "stage_trip", "jump"), Gen.Int[0, 9]).Array[1, 12]
            )
            .ForAll(
                given =>
                {
                    (int room, (string Kind, int Depth)[] events) = given;
                    using var test = new CaptureFolderTests();
                    Array.ForEach(events, raised =>
                        test.Save(room, raised.Kind, raised.Kind is "under" or "clear" ? raised.Depth : 0)
                    );

                    IEnumerable<long> trips = events
                        .Index()
                        .Where(raised => raised.Item.Kind == "stage_trip")
                        .Select(raised => raised.Index + 1L);
                    Assert.Equal(Math.Min(room, events.Length), test.Kept.Length);
                    Assert.Empty(trips.TakeLast(room).Except(test.Kept));
                },
                cases: 25
            );

    // Each time through a new folder, as after a restart, so that only the files say what they are worth.
    private bool Save(int room, string kind, double depthHz, Action beforeWriting = null)
    {
        string header = $"edgefreq-capture version=1{CaptureHeader.ForEvent(kind, depthHz, isSimulated: false)}";
        return new CaptureFolder(_folder.Root, room * CaptureBytes, Assert.Fail).TrySave(
            new StoredCapture(++_seq, kind, depthHz),
            stream =>
            {
                beforeWriting?.Invoke();
                stream.Write(Encoding.ASCII.GetBytes($"{header.PadRight(CaptureBytes - 1)}\n"));
            }
        );
    }
}
