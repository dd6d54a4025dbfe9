using EdgeFreqDetect.Pages;
using EdgeFreqDetect.Replay.Folders;
using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Settings.Files;

namespace EdgeFreqDetect.Replay.Reports;

/// <summary>Writes a report for each recording of a folder, and a page that lists them.</summary>
public sealed class ReportIndex : IRowWriter
{
    private const int MaxNameLength = 60;

    private readonly string _folder;
    private readonly string _indexPath;
    private readonly string _reportsName;
    private readonly List<(RecordRow Row, string? Link)> _rows = [];
    private string? _newestLink;

    /// <param name="folder">The recordings'.</param>
    /// <param name="indexPath">Beside index.html, the reports go into index-reports.</param>
    /// <exception cref="InputException">They cannot be written there.</exception>
    public ReportIndex(string folder, string indexPath)
    {
        _folder = folder;
        _indexPath = indexPath;
        _reportsName = $"{Path.GetFileNameWithoutExtension(indexPath)}-reports";
        try
        {
            Directory.CreateDirectory(ReportsDirectory);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{indexPath}: {failure.Message}");
        }
    }

    private string ReportsDirectory => Path.Combine(Path.GetDirectoryName(_indexPath) ?? "", _reportsName);

    public IResultWriter Watch(ReplayContext replay)
    {
        // The number keeps like names apart. Nothing of a name that is special in a path or a link is kept.
        IEnumerable<char> letters = Path.GetFileName(replay.Recording.Name)
            .Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_');
        string name = $"{_rows.Count + 1:000}-{string.Concat(letters.Take(MaxNameLength))}.html";
        _newestLink = $"{Uri.EscapeDataString(_reportsName)}/{name}";
        return new ReportWriter(replay, html =>
            UserFile.Replace(Path.Combine(ReportsDirectory, name), page => page.Write(html))
        );
    }

    public void WriteRow(RecordRow row) => _rows.Add((row, row.Error is null ? _newestLink : null));

    public void Finish()
    {
        byte[] html = Page.Build("index", json =>
        {
            json.WriteString("name", Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(_folder))));
            json.WriteObjects("records", _rows, listed =>
            {
                JsonRowWriter.WriteFields(json, listed.Row);
                json.WriteString("link", listed.Link);
            });
        });
        UserFile.Replace(_indexPath, page => page.Write(html));
    }
}
