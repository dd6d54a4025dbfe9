using static System.FormattableString;

namespace EdgeFreqDetect.Results.Formats;

/// <summary>For people: a row for each stretch of time with a gauge, events between the rows, and a summary.</summary>
public sealed class TextTableWriter : IResultWriter
{
    private const int MostRows = 60;
    private const double EndlessRowSeconds = 1;

    private static readonly double[] RowSecondsChoices = [0.25, 0.5, 1, 2, 5, 10, 30, 60, 300, 600, 1800, 3600];

    private readonly TextWriter _output;
    private readonly BandGauge _gauge;
    private readonly long _readingsPerRow;
    private ReadingTally _row;
    private Reading _newest;
    private GridState _newestMeasuredState;

    public TextTableWriter(TextWriter output, string title, DetectorSettings settings, double? expectedSeconds)
    {
        _output = output;
        _gauge = new BandGauge(settings);
        double rowSeconds = expectedSeconds is { } seconds
            ? RowSecondsChoices.FirstOrDefault(choice => seconds / choice <= MostRows, RowSecondsChoices[^1])
            : EndlessRowSeconds;
        _readingsPerRow = Math.Max(1, (long)Math.Round(rowSeconds * settings.NominalHz));

        double lowHz = settings.NominalHz - settings.DeadbandHz,
            highHz = settings.NominalHz + settings.DeadbandHz;
        output.WriteLine(title);
        output.WriteLine(
            Invariant(
                $"{Counted(settings.Channels, "channel")}, normal band {lowHz:0.000#} to {highHz:0.000#} Hz, alpha {settings.Alpha:g}, window {settings.WindowCycles} cycles"
            )
        );
        output.WriteLine();
        output.WriteLine($"   time s    mean Hz  sigma mHz  {_gauge.Scale}  state");
    }

    public void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        _row.Add(reading);
        _newest = reading;
        _newestMeasuredState = reading.IsMeasured ? reading.State : _newestMeasuredState;
        if (_row.Count == _readingsPerRow)
        {
            WriteRow();
        }
    }

    public void WriteEvent(in EventReport report)
    {
        string what = report.Kind switch
        {
            Names.Under => "UNDER-FREQUENCY",
            Names.Over => "OVER-FREQUENCY",
            Names.Clear => "CLEAR",
            Names.Jump => $"JUMP OF {Precision.WithSign(1000 * report.SizeHz ?? double.NaN, 1)} mHz",
            Names.StageTrip => $"STAGE {report.Stage} TRIPS",
            Names.StageClear => $"STAGE {report.Stage} CLEARS",
            _ => report.Kind.Replace('_', ' ').ToUpperInvariant(),
        };
        string frequency = double.IsFinite(report.FrequencyHz) ? Invariant($" at {report.FrequencyHz:0.000} Hz") : "";
        string evidence = report.Evidence is { } test
            ? Invariant($" (since {test.OnsetSeconds:0.000} s; {test.WindowCycles} cycles, p = {test.PValue:0e0})")
            : "";
        // csharpier-ignore
        _output.WriteLine(
            Invariant($"{report.TimeSeconds,9:0.000}  >>> event {report.Seq}: {what}{frequency}{evidence}{Account(report)}")
        );
    }

    public void WriteSummary(RunSummary summary)
    {
        if (_row.Count > 0)
        {
            WriteRow();
        }

        ReadingTally readings = summary.Readings;
        string lost = summary.LostSamples > 0 ? $"; {Counted(summary.LostSamples, "sample")} lost" : "";
        _output.WriteLine();
        _output.WriteLine(
            Invariant(
                $"{summary.DurationSeconds:0.###} s, {Counted(readings.Count, "reading")}: {readings.Blocked} blocked{WhyBlocked(readings)}, {readings.NoSignal} with no signal{lost}"
            )
        );
        _output.WriteLine(
            readings.Measured == 0
                ? "No frequency was measured"
                : Invariant(
                    $"Frequency {summary.LowestHz:0.0000} to {summary.HighestHz:0.0000} Hz, mean {readings.MeanHz:0.0000} Hz"
                )
        );
        _output.WriteLine(Invariant($"Excursions: {summary.UnderEvents} under, {summary.OverEvents} over"));
        foreach (StageOutcome stage in summary.Stages)
        {
            _output.WriteLine($"Stage {stage.Name} {stage.Verdict}");
        }
    }

    private static string Account(in EventReport report)
    {
        (double Value, string Text)[] parts =
        [
            (report.DurationSeconds, Invariant($"after {report.DurationSeconds:0.000} s")),
            (report.NadirHz, Invariant($"nadir {report.NadirHz:0.000} Hz")),
            (report.PeakHz, Invariant($"peak {report.PeakHz:0.000} Hz")),
            (
                report.SteepestRocofHzPerSecond,
                $"steepest {Precision.WithSign(report.SteepestRocofHzPerSecond, 2)} Hz/s"
            ),
        ];
        string known = string.Join(", ", parts.Where(part => double.IsFinite(part.Value)).Select(part => part.Text));
        return known == "" ? "" : $" ({known})";
    }

    private static string Counted(long count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    private static string WhyBlocked(in ReadingTally readings) =>
        readings.Blocked > 0 ? $" ({readings.Reasons()})" : "";

    private void WriteRow()
    {
        // csharpier-ignore
        string measurement =
            _row.Measured > 0
                ? Invariant($"{_row.MeanHz,9:0.0000}  {_row.MeanSigmaHz * 1000,9:0.00}")
                : $"{"-",9}  {"-",9}";
        GridState shown = _row.Measured > 0 ? _newestMeasuredState : _newest.State;
        string blocked =
            _row.Blocked > 0 && shown != GridState.Blocked ? $", {Counted(_row.Blocked, "cycle")} blocked" : "";
        string noSignal =
            _row.NoSignal > 0 && shown != GridState.NoSignal
                ? $", {Counted(_row.NoSignal, "cycle")} with no signal"
                : "";
        // csharpier-ignore
        _output.WriteLine(
            Invariant(
                $"{_newest.TimeSeconds,9:0.000}  {measurement}  {_gauge.Draw(_row)}  {Names.Of(shown)}{blocked}{WhyBlocked(_row)}{noSignal}"
            )
        );
        _row = default;
    }
}
