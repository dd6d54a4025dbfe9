namespace EdgeFreqDetect.Cli.Tests;

public sealed class FolderTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public FolderTests()
    {
        Directory.CreateDirectory(_folder.PathOf("bay 3"));
        new ComtradeFile { FirstLine = "=1+2,@relay \"1\",1999" }.Write(_folder, "bay 3/a.CFG", "bay 3/a.dat");
        Edgefreq.Run("generate", "demo", "--output", _folder.PathOf("dip.wav"), "--channels", "6");
        _folder.Write("notes.txt", "Two trips on Monday.");
        _folder.Write("photo.png", [1, 2]);
        _folder.Write(
            "two.zip",
            ZipBytes.Of(("x.cff", new ComtradeFile().Combined()), ("y.cff", new ComtradeFile().Combined()))
        );
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_record_has_one_row_with_what_a_replay_of_it_gives()
    {
        Outcome folder = Edgefreq.Replay(_folder.Root, "--deadband", "0.1");

        Assert.Equal(0, folder.ExitCode);
        Assert.Equal(
            ["bay 3/a.CFG", "dip.wav", "two.zip/x.cff", "two.zip/y.cff"],
            folder.Lines.Select(row => ((string)row["file"]).Replace('\\', '/'))
        );
        Assert.All(
            Edgefreq.Replay(_folder.PathOf("dip.wav"), "--deadband", "0.1").Lines[^1].AsObject().Skip(1),
            field => Assert.Equal(field.Value.ToJsonString(), folder.Lines[1][field.Key].ToJsonString())
        );
        Assert.Contains("passed over notes.txt", folder.Error);
    }

    [Fact]
    public void A_bad_file_has_a_row_too_and_the_rest_are_read()
    {
        _folder.Write("a.cff", "nonsense");
        _folder.Write("b.dat", "1,2,3");
        _folder.Write("c.wav", "");

        Outcome folder = Edgefreq.Run("replay", _folder.Root, "--report", _folder.PathOf("index.html"));

        Assert.Equal(1, folder.ExitCode);
        Assert.Contains("3 recording(s) could not be read", folder.Error);
        Assert.Matches(
            @"a.cff  \(error: the .cff[\s\S]*b.cfg is missing[\s\S]*c.wav  \(error: the file is empty[\s\S]* 1 +0  dip.wav",
            folder.Output
        );
        Assert.Equal(4, Directory.GetFiles(_folder.PathOf("index-reports")).Length);
    }

    [Fact]
    public void Names_stay_text_in_a_spreadsheet() =>
        Assert.Contains(
            """"a.CFG","'=1+2","'@relay ""1""","17/02/2021 22:27:49.159106","VA; VB; VC",1,50,0.94,50.0"""",
            Edgefreq.Run("replay", _folder.Root, "--format", "csv").Output
        );
}
