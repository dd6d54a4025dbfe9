using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Results.Messages;

namespace EdgeFreqDetect.Replay.Tests;

/// <summary>Every reader streams its file.</summary>
[Slow, Collection(typeof(RunsAlone))]
public sealed class LongFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("pcap")]
    [InlineData("ZIP")]
    [InlineData("uneven")]
    [InlineData("ASCII")]
    [InlineData("BINARY")]
    [InlineData("CSV")]
    [InlineData("CEV")]
    public void Ten_times_the_length_takes_the_same_memory(string format)
    {
        long Cost(int seconds)
        {
            ComtradeFile record = new()
            {
                Statuses = 2,
                Type = format == "BINARY" ? format : "ASCII",
                Segments = [(1200, 600 * seconds), (1201, 600 * seconds)],
                TrueTime = t => format == "uneven" ? t + (3e-4 * Math.Sin(4e6 * t * t)) : t,
                Rates = format == "uneven" ? "0\r\n0,0" : null,
            };
            string path = format switch
            {
                "CSV" => _folder.Write("a.csv", CsvText.Table("t,U\n", (t, u) => $"{t:F6},{u:F3}", seconds: seconds)),
                "CEV" => _folder.Write("a.cev", new CevFile { Rows = 960 * seconds }.Bytes()),
                "pcap" => _folder.Write("a.pcap", WireFrame.Pcap(WireFrame.Stream(seconds))),
                "ZIP" => _folder.Write("a.zip", ZipBytes.Of(("a.cff", record.Combined()))),
                _ => record.Write(_folder),
            };
            return Allocated.By(() =>
            {
                using var replayer = new Replayer(
                    path,
                    new ReplayRequest(),
                    new Terminal(TextWriter.Null, TextWriter.Null)
                );
                Assert.NotEqual(0, replayer.Play(_ => new CsvWriter(TextWriter.Null)).DurationSeconds);
            });
        }

        Cost(6);

        Assert.InRange(Cost(60) - Cost(6), long.MinValue, 100_000);
    }
}
