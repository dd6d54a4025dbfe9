using EdgeFreqDetect.Cli.Options;
using EdgeFreqDetect.Replay;
using EdgeFreqDetect.Replay.Folders;
using EdgeFreqDetect.Replay.Reports;
using EdgeFreqDetect.Settings.Configuration;
using EdgeFreqDetect.Settings.Detection;
using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Cli.Commands;

/// <summary><c>edgefreq replay</c>: a recording through the detector, as fast as it goes.</summary>
internal sealed class ReplayCommand : Command
{
    private readonly Terminal _terminal;
    private readonly InputOptions _recording;
    private readonly DetectorOptions _detector;
    private readonly Argument<string> _file = new("FILE")
    {
        Description =
            "A WAV, COMTRADE, CEV, CSV or pcap recording, a ZIP of one, a folder of them, or - for standard input.",
    };
    private readonly Option<string?> _report = CheckedOption.Text(
        "--report",
        "FILE.html",
        "Also write a self-contained page with charts; for a folder, an index of such pages."
    );
    private readonly Option<string?> _config = CheckedOption.Text(
        "--config",
        "FILE",
        "Take a node's detector settings and stages. Nothing of that node is touched."
    );
    private readonly Option<bool> _list = new("--list-channels")
    {
        Description = "Show the file's channels instead of replaying it.",
    };

    public ReplayCommand(Terminal terminal)
        : base("replay", "Run the detector over a recording.")
    {
        _terminal = terminal;
        Add(_file);
        Add(_list);
        Add(_report);
        Add(_config);
        _recording = new InputOptions(this);
        _detector = new DetectorOptions(this);
        SetAction(Replay);
    }

    // This also keeps a slip of the hand from overwriting a recording.
    private static string Checked(string reportPath) =>
        Path.GetExtension(reportPath).ToLowerInvariant() is ".html" or ".htm"
            ? reportPath
            : throw new UsageException($"--report must end in .html, not '{reportPath}'.");

    private void Replay(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_file);
        var request = new ReplayRequest
        {
            Open = (file, terminal) => _recording.Open(parsed, file, terminal),
            Channels = _recording.Channels(parsed),
            Settings = new Resolver
            {
                Options = _detector.Read(parsed),
                File = parsed.GetValue(_config) is { } config ? ConfigFile.LoadForReplay(config) : new Stated(),
            },
        };
        if (Directory.Exists(path))
        {
            ReplayFolder(parsed, path, request);
            return;
        }

        using var replayer = new Replayer(path, request, _terminal);
        if (parsed.GetValue(_list))
        {
            replayer.ListChannels();
        }
        else if (parsed.GetValue(_report) is { } report)
        {
            UserFile.Replace(Checked(report), page =>
                replayer.Play(replay => new FanOutWriter(
                    Printer(replay),
                    new ReportWriter(replay, html => page.Write(html))
                ))
            );
        }
        else
        {
            replayer.Play(Printer);
        }

        IResultWriter Printer(ReplayContext replay) =>
            _detector.CreateWriter(
                parsed,
                _terminal.Output,
                replay.Title,
                replay.Settings,
                replay.Recording.File.Seconds
            );
    }

    private void ReplayFolder(ParseResult parsed, string path, ReplayRequest request)
    {
        if (parsed.GetValue(_list))
        {
            throw new UsageException("--list-channels takes one recording, not a folder.");
        }

        var folder = new FolderReplay(path, request, _terminal);
        IRowWriter[] index = parsed.GetValue(_report) is { } report ? [new ReportIndex(path, Checked(report))] : [];
        IRowWriter printer = _detector.Format(parsed) switch
        {
            "jsonl" => new JsonRowWriter(_terminal.Output),
            "csv" => new CsvRowWriter(_terminal.Output),
            _ => new TextRowWriter(_terminal.Output),
        };
        folder.Run([printer, .. index]);
    }
}
