using System.Text;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>The options that say how to read a recording reach its reader.</summary>
public sealed class InputOptionTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_separator_settles_it() =>
        Edgefreq
            .Replay(
                _folder.Write("a.csv", CsvText.Table("", (_, u) => $"{u:F3}".Replace('.', ','))),
                "--rate",
                "2400",
                "--separator",
                ";"
            )
            .AssertSteady(CsvText.TrueHz);

    [Fact]
    public void Channels_are_listed_with_their_levels()
    {
        string[] lines = Outcome.Split(
            Edgefreq.Run("replay", new ComtradeFile().Write(_folder), "--list-channels").Output
        );

        Assert.Equal(7, lines.Length);
        Assert.Matches(@"^ +1 +current +141\.\d+ +A +50\.020 +IA$", lines[1]);
        Assert.Matches(@"^ +\* +3 +voltage .* kV .* VA$", lines[3]);
    }

    [Fact]
    public void An_unguessable_code_page_can_be_named() =>
        Assert.Equal(
            ["Τάση"],
            Edgefreq
                .Replay(
                    (
                        new ComtradeFile() with
                        {
                            Encoding = CodePagesEncodingProvider.Instance.GetEncoding(1253),
                            Analogs = ["Τάση,,,V"],
                        }
                    ).Write(_folder),
                    "--encoding",
                    "windows-1253"
                )
                .ChannelNames
        );

    [Fact]
    public void A_node_with_currents_alone_is_called_a_weak_witness() =>
        Assert.Contains(
            "weak witness",
            Edgefreq
                .Run(
                    "run",
                    "--fast",
                    "--duration",
                    "0.5",
                    "--config",
                    _folder.Write("node.toml", "[[channel]]\nkind = 'current'")
                )
                .Error
        );

    [Fact]
    public void Simulated_frames_are_replayed_when_they_are_accepted()
    {
        string path = _folder.Write(
            "a",
            WireFrame.Pcap(WireFrame.Stream(2).Select(frame => frame with { IsSimulated = true }))
        );

        Edgefreq.Replay(path, "--accept-test").AssertSteady(WireFrame.TrueHz);
    }
}
