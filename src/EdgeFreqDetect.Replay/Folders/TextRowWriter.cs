using System.Globalization;

namespace EdgeFreqDetect.Replay.Folders;

/// <summary>A folder's rows for people. The file's name comes last, since it may be of any length.</summary>
public sealed class TextRowWriter : IRowWriter
{
    private readonly TextWriter _output;

    public TextRowWriter(TextWriter output)
    {
        _output = output;
        WriteCells(["seconds", "measured", "mean Hz", "lowest", "highest", "under", "over"], "file");
    }

    public void WriteRow(RecordRow row)
    {
        static string Cell(double? value, string format) =>
            value is { } number && double.IsFinite(number)
                ? number.ToString(format, CultureInfo.InvariantCulture)
                : "-";

        RunSummary? summary = row.Summary;
        RunSummary? ofMains = row.HasMains ? summary : null;
        string Count(long? events) => row.Doubt is null ? Cell(events, "0") : "?";
        string?[] notes = [row.Doubt, .. row.StageVerdicts, .. row.Warnings];
        string remarks = row.Error is { } error ? $"error: {error}" : string.Join("; ", notes.OfType<string>());
        WriteCells(
            [
                Cell(summary?.DurationSeconds, "0.00"),
                Cell(row.MeasuredShare, "0%"),
                Cell(ofMains?.Readings.MeanHz, "0.000"),
                Cell(ofMains?.LowestHz, "0.000"),
                Cell(ofMains?.HighestHz, "0.000"),
                Count(summary?.UnderEvents),
                Count(summary?.OverEvents),
            ],
            remarks == "" ? row.File : $"{row.File}  ({remarks})"
        );
    }

    private void WriteCells(string[] figures, string words) =>
        _output.WriteLine($"{string.Concat(figures.Select(figure => figure.PadLeft(9)))}  {Terminal.Printable(words)}");
}
