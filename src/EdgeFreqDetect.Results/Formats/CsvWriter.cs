using System.Globalization;

namespace EdgeFreqDetect.Results.Formats;

/// <summary>
/// Readings and events in one table, which a summary would not fit. Every cell is a number or a plain name, so none
/// needs quotes.
/// </summary>
public sealed class CsvWriter : IResultWriter
{
    private readonly TextWriter _output;

    public CsvWriter(TextWriter output)
    {
        _output = output;
        output.WriteLine(
            "type,t,t_center,state,frequency_hz,sigma_hz,rocof_hz_s,exceeds,seq,kind,stage,window_cycles,p_value,t_onset,size_hz,utc,reason,"
                + "duration_s,nadir_hz,peak_hz,steepest_rocof_hz_s,held_by"
        );
    }

    public void WriteReading(in Reading reading, DateTimeOffset? utc)
    {
        Cell("reading");
        Cell(Precision.Seconds(reading.TimeSeconds));
        Cell(Precision.Seconds(reading.CenterSeconds));
        Cell(Names.Of(reading.State));
        Cell(Precision.Hz(reading.FrequencyHz));
        Cell(Precision.SigmaHz(reading.SigmaHz));
        Cell(Precision.HzPerSecond(reading.RocofHzPerSecond));
        Cell(
            !reading.IsMeasured ? ""
            : reading.Exceeds ? "true"
            : "false"
        );
        Blank(7);
        Cell(utc);
        Cell(Names.Of(reading.Reason));
        Blank(4);
        _output.WriteLine(Names.Of(reading.HeldBy));
    }

    public void WriteEvent(in EventReport report)
    {
        Cell("event");
        Cell(Precision.Seconds(report.TimeSeconds));
        Blank(2);
        Cell(Precision.Hz(report.FrequencyHz));
        Blank(1);
        Cell(Precision.HzPerSecond(report.RocofHzPerSecond ?? double.NaN));
        Blank(1);
        Cell(report.Seq);
        Cell(report.Kind);
        Cell(report.Stage);
        Cell(report.Evidence?.WindowCycles ?? double.NaN);
        Cell(Precision.Probability(report.Evidence?.PValue ?? double.NaN));
        Cell(Precision.Seconds(report.Evidence?.OnsetSeconds ?? double.NaN));
        Cell(Precision.Hz(report.SizeHz ?? double.NaN));
        Cell(report.Utc);
        Blank(1);
        Cell(Precision.Seconds(report.DurationSeconds));
        Cell(Precision.Hz(report.NadirHz));
        Cell(Precision.Hz(report.PeakHz));
        Cell(Precision.HzPerSecond(report.SteepestRocofHzPerSecond));
        _output.WriteLine();
    }

    private void Cell(ReadOnlySpan<char> text)
    {
        _output.Write(text);
        _output.Write(',');
    }

    private void Cell(double value)
    {
        Span<char> text = stackalloc char[32];
        if (double.IsFinite(value) && value.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture))
        {
            _output.Write(text[..length]);
        }

        _output.Write(',');
    }

    private void Blank(int cells)
    {
        for (; cells > 0; cells--)
        {
            Cell("");
        }
    }

    private void Cell(DateTimeOffset? utc)
    {
        Span<char> text = stackalloc char[32];
        Cell(
            utc is { } time
            && time.UtcDateTime.TryFormat(text, out int length, Precision.UtcFormat, CultureInfo.InvariantCulture)
                ? text[..length]
                : []
        );
    }
}
