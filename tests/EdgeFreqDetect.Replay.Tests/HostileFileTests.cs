using System.Text;

namespace EdgeFreqDetect.Replay.Tests;

/// <summary>
/// Limits and seeded mutations. Work is judged by what is allocated, which does not depend on the machine's speed.
/// </summary>
public sealed class HostileFileTests : IDisposable
{
    private static readonly ComtradeFile Small = new() { Segments = [(1200, 150), (600, 60)], Statuses = 2 };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_header_that_claims_billions_costs_next_to_nothing()
    {
        Assert.Contains(
            "above the limits",
            Cheaply(
                Small with
                {
                    EditConfig = text => text.Replace("8,6A,2D", "8000000000,4000000000A,4000000000D"),
                }
            ).Error
        );
        Assert.Contains("above the limit", Cheaply(Small with { Rates = "1\r\n1e15,210" }).Error);
        Assert.Contains(
            "truncated",
            Cheaply(Small with { Type = "BINARY", Rates = "4000000000\r\n1200,4000000000" }).Error
        );
        Assert.Contains("no reading", Cheaply(Small with { Rates = "1\r\n0.00001,210" }).Error);
        Assert.Contains(
            "above the limit",
            Cheaply(
                _folder.Write(
                    "a.wav",
                    WavBytes.Riff(
                        WavBytes.Format(30_000, 8000, 16),
                        WavBytes.Chunk("data", new byte[60_000], 4_000_000_000)
                    )
                )
            ).Error
        );
        Assert.Contains(
            "the limits are",
            Cheaply(
                _folder.Write(
                    "a.cev",
                    new CevFile { StatusNames = string.Join(' ', Enumerable.Repeat("A", 70_000)) }.Bytes()
                )
            ).Error
        );
        Assert.Contains("longer than", Cheaply(_folder.Write("a.csv", new string('1', 5_000_000))).Error);
        Assert.Contains(
            "4096 columns",
            Cheaply(
                _folder.Write(
                    "a.csv",
                    string.Concat(Enumerable.Repeat(string.Join(',', Enumerable.Repeat("1.5", 5000)) + "\n", 4))
                )
            ).Error
        );
    }

    [Fact]
    public void A_ZIP_that_is_built_to_waste_time_or_memory_is_refused()
    {
        byte[] bomb = ZipBytes.Of(("a.cfg", Small.Config()), ("a.dat", new byte[40_000_000]));
        byte[] crowd = ZipBytes.Of([.. Enumerable.Range(0, 30_000).Select(i => ($"{i}.cff", Array.Empty<byte>()))]);

        Cheaply(_folder.Write("a.zip", bomb)).AssertRefused(1, "200 times its size");
        Cheaply(_folder.Write("a.zip", crowd)).AssertRefused(1, "list of files is longer");
    }

    [Theory, Slow]
    [InlineData("a.wav")]
    [InlineData("a.csv")]
    [InlineData("a.cfg")]
    [InlineData("a.dat")]
    [InlineData("a.cff")]
    [InlineData("a.pcap")]
    [InlineData("a.pcapng")]
    [InlineData("a.zip")]
    [InlineData("a.txt")]
    [InlineData("a.lvm")]
    [InlineData("a.cev")]
    public void A_mutated_file_gives_a_result_or_one_clear_line(string name) =>
        Mutations.AssertEachGivesAResultOrOneClearLine(
            seed =>
            {
                ComtradeFile record = Small with
                {
                    Type = ((string[])["ASCII", "BINARY", "FLOAT32"])[seed % 3],
                    Rates = seed % 4 == 0 ? "0\r\n0,210" : null,
                };
                record.Write(_folder);
                return Original(name, record);
            },
            damaged => Replayed.Of(_folder.Write(name, damaged))
        );

    private static byte[] Original(string name, ComtradeFile record) =>
        name switch
        {
            "a.wav" => WavBytes.Of(new TestSignal(50) { Seconds = 0.15, Channels = 2 }),
            "a.csv" => Encoding.ASCII.GetBytes(
                CsvText.Table("Scope\ntime,U\ns,V\n", (t, u) => $"{t:F6},{u:F2}", rateHz: 1000, seconds: 0.15)
            ),
            "a.cev" => new CevFile { Rows = 150, IsOld = record.Type == "ASCII" }.Bytes(),
            "a.cfg" => record.Config(),
            "a.dat" => record.Data(),
            "a.cff" => record.Combined(),
            "a.pcap" => WireFrame.Pcap(WireFrame.Stream(0.12)),
            "a.pcapng" => File.ReadAllBytes(Prerequisite.SharedFile("captures/sampled-values-50hz.pcapng"))[..80_000],
            "a.zip" => ZipBytes.Of(("a.cfg", record.Config()), ("a.dat", record.Data())),
            "a.txt" => Encoding.ASCII.GetBytes(
                CsvText.Table(
                    "time\tV(in)\n",
                    (t, u) => $"2024-03-05T10:00:{t + (3e-4 * Math.Sin(u)):00.00000}+01:00\t{u:F2} V",
                    rateHz: 1000,
                    seconds: 0.15
                )
            ),
            _ => Encoding.ASCII.GetBytes(
                CsvText.Table(
                    "Y_Unit_Label\tVolts\nDelta_X\t0.000977\nX_Value\tU\n",
                    (_, u) => $"\t{u:F2}",
                    rateHz: 1024,
                    seconds: 0.15
                )
            ),
        };

    private static Outcome Cheaply(string path)
    {
        Outcome outcome = null;
        Assert.InRange(Allocated.By(() => outcome = Replayed.Of(path)), 0, 100_000_000);
        return outcome;
    }

    private Outcome Cheaply(ComtradeFile file) => Cheaply(file.Write(_folder));
}
