using System.Text;
using static EdgeFreqDetect.Tests.Support.ComtradeFile;

namespace EdgeFreqDetect.Replay.Tests;

/// <summary>Records that are zipped, split into parts, or saved again by an editor.</summary>
public sealed class ContainerTests : IDisposable
{
    private static readonly ComtradeFile Plain = new();
    private static readonly ComtradeFile Binary = new() { Type = "BINARY" };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_record_is_read_from_a_ZIP_and_nothing_is_written()
    {
        Zipped(
                ("bay 3/A.CFG", Binary.Config()),
                ("bay 3/a.dat", Binary.Data()),
                ("__MACOSX/._A.CFG", [0, 5]),
                ("notes.txt", [65])
            )
            .AssertSteady(TrueHz);
        Zipped(("a.cff", Binary.Combined())).AssertSteady(TrueHz);
        Zipped(("a.cfg", Plain.Config()), ("a.d01", Plain.Data()[..999]), ("a.d02", Plain.Data()[999..]))
            .AssertSteady(TrueHz);
        Zipped(("a.wav", WavBytes.Of(new TestSignal(50)))).AssertSteady(50, toleranceHz: 0.01);

        Assert.Single(Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public void One_of_several_records_in_a_ZIP_must_be_named()
    {
        Zipped(("a.cff", Plain.Combined()[..900]), ("x/b.cff", Plain.Combined()))
            .AssertRefused(1, "2 recordings", "a.zip/a.cff");

        Replayed.Of(_folder.PathOf("a.zip/x/b.cff")).AssertSteady(TrueHz);
        Replayed.Of(_folder.PathOf("a.zip/c.cff")).AssertRefused(1, "holds no c.cff");
    }

    [Fact]
    public void A_ZIP_that_cannot_be_read_is_refused_with_the_cause()
    {
        byte[] sound = ZipBytes.Of(("a.cff", Plain.Combined()));
        int listAt = sound.AsSpan().LastIndexOf("PK\u0001\u0002"u8);
        Outcome Edited(int at, byte value) =>
            Replayed.Of(_folder.Write("a.zip", [.. sound[..at], value, .. sound[(at + 1)..]]));

        Zipped(("a.cfg", Plain.Config())).AssertRefused(1, "a.dat is missing");
        Zipped(("a.pdf", [1])).AssertRefused(1, "holds no COMTRADE");
        Zipped(("xl/workbook.xml", [1])).AssertRefused(1, "save the sheet as CSV");
        Replayed.Of(_folder.Write("a.zip", sound[..^30])).AssertRefused(1, "cut short");
        Replayed.Of("-", piped: sound).AssertRefused(1, "ZIP cannot be read from a pipe");
        Edited(listAt + 8, 1).AssertRefused(1, "password");
        Edited(listAt + 10, 12).AssertRefused(1, "method");
        Edited(listAt + 16, (byte)~sound[listAt + 16]).AssertRefused(1, "checksum");
    }

    [Theory]
    [InlineData("a.cfg")]
    [InlineData("a.d01")]
    public void Parts_are_joined_even_in_mid_row(string given)
    {
        byte[] data = Binary.Data();
        _folder.Write("a.cfg", Binary.Config());
        _folder.Write("a.d00", data[..1001]);
        _folder.Write("a.d01", data[1001..9000]);
        _folder.Write("a.D02", data[9000..]);

        Replayed.Of(_folder.PathOf(given)).AssertSteady(TrueHz, minReadings: 47);
        File.Delete(_folder.PathOf("a.d01"));
        Replayed.Of(_folder.PathOf("a.cfg")).AssertRefused(1, "a.d01 is missing");
    }

    [Theory, MemberData(nameof(Savings))]
    public void A_record_that_an_editor_saved_is_read(string encodingName, bool hasMark, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        ComtradeFile file = Plain with { Analogs = ["Réseau,,,V"] };
        byte[] Saved(byte[] bytes) =>
            [
                .. hasMark ? encoding.GetPreamble() : [],
                .. encoding.GetBytes(Encoding.UTF8.GetString(bytes).Replace("\r\n", lineEnd)),
            ];

        _folder.Write("a.dat", Saved(file.Data()));
        foreach (
            string path in (string[])
                [_folder.Write("a.cff", Saved(file.Combined())), _folder.Write("a.cfg", Saved(file.Config()))]
        )
        {
            Outcome replay = Replayed.Of(path);

            replay.AssertSteady(TrueHz, minReadings: 47);
            Assert.Equal(["Réseau"], replay.ChannelNames);
        }
    }

    public static MatrixTheoryData<string, bool, string> Savings =>
        new(["utf-8", "utf-16", "utf-16BE", "iso-8859-1"], [true, false], ["\r\n", "\r"]);

    private Outcome Zipped(params (string, byte[])[] files) => Replayed.Of(_folder.Write("a.zip", ZipBytes.Of(files)));
}
