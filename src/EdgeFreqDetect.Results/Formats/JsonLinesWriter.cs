using System.Text;

namespace EdgeFreqDetect.Results.Formats;

/// <summary>One JSON object a line.</summary>
public sealed class JsonLinesWriter(TextWriter output) : IResultWriter, IDisposable
{
    private readonly JsonEncoder _encoder = new();
    private char[] _line = [];

    public void WriteReading(in Reading reading, DateTimeOffset? utc) => WriteLine(_encoder.Encode(reading, utc));

    public void WriteEvent(in EventReport report) => WriteLine(_encoder.Encode(report));

    public void WriteSummary(RunSummary summary) => WriteLine(_encoder.Encode(summary));

    public void Dispose() => _encoder.Dispose();

    private void WriteLine(ReadOnlySpan<byte> json)
    {
        if (_line.Length < json.Length)
        {
            _line = new char[2 * json.Length];
        }

        output.WriteLine(_line.AsSpan(0, Encoding.UTF8.GetChars(json, _line)));
    }
}
