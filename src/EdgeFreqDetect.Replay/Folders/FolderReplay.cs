using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay.Folders;

/// <summary>Replays every recording in a folder, and goes on past those that cannot be read.</summary>
public sealed class FolderReplay
{
    // Relays and people leave notes and other formats beside their records. Failing to read those is no failure.
    private static readonly string[] Formats =
    [
        ".cfg",
        ".dat",
        ".cff",
        ".cev",
        ".wav",
        ".csv",
        ".tsv",
        ".lvm",
        ".pcap",
        ".pcapng",
        ".zip",
    ];

    private readonly string _folder;
    private readonly ReplayRequest _request;
    private readonly Terminal _terminal;
    private readonly IReadOnlyList<string> _paths;

    /// <exception cref="InputException">The folder has no recordings.</exception>
    public FolderReplay(string folder, ReplayRequest request, Terminal terminal)
    {
        _folder = folder;
        _request = request;
        _terminal = terminal;
        _paths = Recording.FindIn(folder);
        if (_paths.Count == 0)
        {
            throw new InputException(
                $"{folder}: this directory holds no COMTRADE, WAV, CSV or ZIP file that can be seen"
            );
        }
    }

    /// <exception cref="InputException">After the last row, if any recording could not be read.</exception>
    public void Run(params IRowWriter[] writers)
    {
        int failures = 0;
        int rows = 0;
        foreach (string path in _paths)
        {
            RecordRow row = Play(path, writers);

            if (row.Error is not null && !Formats.Contains(Path.GetExtension(path).ToLowerInvariant()))
            {
                _terminal.Say($"passed over {row.File}: {row.Error}");
                continue;
            }

            rows++;
            failures += row.Error is null ? 0 : 1;
            Array.ForEach(writers, writer => writer.WriteRow(row));
            _terminal.Output.Flush();
        }

        Array.ForEach(writers, writer => writer.Finish());
        if (rows == 0)
        {
            throw new InputException($"{_folder}: this directory holds nothing that can be read");
        }

        if (failures > 0)
        {
            throw new InputException($"{_folder}: {failures} recording(s) could not be read; their rows say why");
        }
    }

    private RecordRow Play(string path, IRowWriter[] writers)
    {
        var row = new RecordRow(Path.GetRelativePath(_folder, path));

        // A named pipe has no length either, and opening one would wait for ever.
        if (new FileInfo(path) is { Exists: true, Length: 0 })
        {
            return row with { Error = "the file is empty" };
        }

        try
        {
            // What a single replay would say is in the row.
            using var replayer = new Replayer(path, _request, new Terminal(TextWriter.Null, TextWriter.Null));
            RunSummary summary = replayer.Play(replay =>
            {
                row = row with { Origin = replay.Recording.File.Origin, Warnings = replay.Warnings };
                return new FanOutWriter([.. writers.Select(writer => writer.Watch(replay))]);
            });
            return row with { Summary = summary };
        }
        catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
        {
            return row with { Error = failure.Message.Replace($"{path}: ", "", StringComparison.Ordinal) };
        }
    }
}
