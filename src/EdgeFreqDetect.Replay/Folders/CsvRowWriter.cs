using static System.FormattableString;

namespace EdgeFreqDetect.Replay.Folders;

/// <summary>A folder's rows for a spreadsheet.</summary>
public sealed class CsvRowWriter : IRowWriter
{
    private readonly TextWriter _output;

    public CsvRowWriter(TextWriter output)
    {
        _output = output;
        output.WriteLine(
            "file,station,device,start,channel_names,duration_s,nominal_hz,measured_share,mean_hz,lowest_hz,highest_hz,"
                + "events,under_events,over_events,lost_samples,warnings,error,doubt,stages"
        );
    }

    public void WriteRow(RecordRow row)
    {
        RunSummary? summary = row.Summary;
        RunSummary? ofMains = row.HasMains ? summary : null;
        string[] names =
        [
            row.File,
            row.Origin.Station,
            row.Origin.Device,
            row.Origin.Start,
            string.Join("; ", summary?.ChannelNames ?? []),
        ];
        double?[] figures =
        [
            summary?.DurationSeconds,
            summary?.Settings.NominalHz,
            row.MeasuredShare,
            ofMains?.Readings.MeanHz,
            ofMains?.LowestHz,
            ofMains?.HighestHz,
            summary?.Events,
            summary?.UnderEvents,
            summary?.OverEvents,
            summary?.LostSamples,
        ];
        string[] remarks = [row.Remarks, row.Error ?? "", row.Doubt ?? "", string.Join("; ", row.StageVerdicts)];
        _output.WriteLine(
            string.Join(',', (string[])[.. names.Select(Quoted), .. figures.Select(Number), .. remarks.Select(Quoted)])
        );
    }

    private static string Number(double? value) =>
        value is { } number && double.IsFinite(number) ? Invariant($"{Math.Round(number, 6)}") : "";

    // A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe before it makes it text.
    private static string Quoted(string text)
    {
        string cell = Terminal.Printable(text).Replace("\"", "\"\"", StringComparison.Ordinal);
        string guard = cell.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "";
        return cell == "" ? "" : $"\"{guard}{cell}\"";
    }
}
