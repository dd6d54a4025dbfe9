using System.Text;
using EdgeFreqDetect.Signals.Csv.Layout;
using EdgeFreqDetect.Signals.Files;
using EdgeFreqDetect.Signals.Text;

namespace EdgeFreqDetect.Signals.Csv;

/// <summary>
/// The table in a text file. It is read in three steps: <see cref="TableLayout"/> finds where things are,
/// <see cref="CsvRows"/> reads the cells, and <see cref="CsvTime"/> says when each row was sampled.
/// </summary>
internal sealed class CsvTable
{
    private const int SampleLines = 1000;
    private const int SampleCharacters = 1 << 20;
    private const int MaxEmptyRows = 20;

    private const double MaxShareOfControls = 0.005;

    // How much of a pipe is looked at before its results start.
    private const int PreviewRows = 8192;

    private readonly ByteSource _bytes;
    private readonly Encoding _encoding;

    /// <param name="bytes">The file.</param>
    /// <param name="options">What the user knows.</param>
    /// <param name="hasLongOutages">Whether more rows on end may be empty than the layout is judged by.</param>
    public CsvTable(ByteSource bytes, RecordingOptions options, bool hasLongOutages = false)
    {
        _bytes = bytes;
        _encoding = options.Encoding
            ?? TextEncodings.Guess(bytes.Peek(bytes.IsPipe ? 4096 : TextEncodings.SampleBytes));
        Layout = new TableLayout(ReadSample(hasLongOutages), options.Separator);
    }

    public TableLayout Layout { get; }

    public CsvRows OpenRows(bool isFinal = false)
    {
        var lines = new LineReader(_bytes.Open(isFinal), _encoding);
        for (int skipped = 0; skipped < Layout.LinesAbove.Count; skipped++)
        {
            lines.TryReadFilled(out _);
        }

        return new CsvRows(lines, Layout, _bytes.IsPipe && !isFinal ? PreviewRows : long.MaxValue);
    }

    private List<string> ReadSample(bool hasLongOutages)
    {
        using var reader = new LineReader(_bytes.Open(), _encoding);
        List<string> lines = [];
        int characters = 0;
        int emptyRows = 0;
        while (
            lines.Count < SampleLines
            && characters < SampleCharacters
            && reader.TryReadFilled(out ReadOnlySpan<char> line)
        )
        {
            bool isEmptyRow = char.IsAsciiDigit(line[0]) && line.Contains(",,,", StringComparison.Ordinal);
            if (hasLongOutages && isEmptyRow && ++emptyRows > MaxEmptyRows)
            {
                continue;
            }

            lines.Add(line.ToString());
            characters += line.Length;
        }

        // A stray control character in a note is no reason to refuse the rest.
        int controls = lines.Sum(line => line.Count(character => character < '\t'));
        if (controls > 1 + (MaxShareOfControls * characters))
        {
            throw new InvalidDataException("the file is binary, and not a WAV, COMTRADE or CSV recording");
        }

        return lines.Count > 0 ? lines : throw new InvalidDataException("the file is empty");
    }
}
