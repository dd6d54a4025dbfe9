using EdgeFreqDetect.Signals.Csv.Layout;
using EdgeFreqDetect.Signals.Files;
using EdgeFreqDetect.Signals.Series;

namespace EdgeFreqDetect.Signals.Csv;

/// <summary>Frequency against time, as grid operators and power analysers publish it.</summary>
public sealed class FrequencySeries
{
    private FrequencySeries(IReadOnlyList<(double Seconds, double Hz)> points, bool isDeviation)
    {
        Points = points;
        IsDeviation = isDeviation;
    }

    /// <summary>In time order, from 0 s. Most of a long series is read from a temporary file, and is quickest in order.</summary>
    public IReadOnlyList<(double Seconds, double Hz)> Points { get; }

    /// <summary>Whether the points are deviations from a nominal frequency that the file does not give.</summary>
    public bool IsDeviation { get; }

    /// <summary>Reads a table. Rows with no frequency are left out, with a warning.</summary>
    /// <param name="csv">The file, which is closed afterwards.</param>
    /// <param name="columnName">The column of frequencies, or null to find it.</param>
    /// <param name="warn">Told of what was odd.</param>
    /// <exception cref="InvalidDataException">It is no such series. The message names the cause.</exception>
    public static FrequencySeries Read(Stream csv, string? columnName, Action<string> warn) =>
        Read(csv, columnName, nominalHz: null, warn);

    /// <summary>As the other, for a table that may be per unit.</summary>
    /// <param name="csv">The file, or a ZIP of it, which is closed afterwards.</param>
    /// <param name="columnName">The column of frequencies, or null to find it.</param>
    /// <param name="nominalHz">What 1 per unit is, if that is known.</param>
    /// <param name="warn">Told of what was odd.</param>
    /// <exception cref="InvalidDataException">It is no such series. The message names the cause.</exception>
    public static FrequencySeries Read(Stream csv, string? columnName, double? nominalHz, Action<string> warn)
    {
        using var file = new ByteSource(csv);
        using ZipFolder? zip = ZipFolder.Starts(file.Peek(4)) ? new ZipFolder(file) : null;
        string entry = zip is null ? "" : ZipRecordings.OnlyOneIn(zip, zipName: null);
        using ByteSource bytes = zip is null ? file : new ByteSource(zip.Open(entry));
        ForeignFormats.Refuse(entry, bytes);

        var table = new CsvTable(bytes, new RecordingOptions(), hasLongOutages: true);
        TimeColumn time = table.Layout.Time
            ?? throw new InvalidDataException("the series has no column of times that rise or fall");
        int signal = SeriesColumn.Choose(table, columnName, warn);
        using var rows = new SeriesRows(table, time.Unit, signal, warn);
        var meaning = SeriesMeaning.Of(table.Layout, signal, rows.SomeValues, nominalHz);
        if (meaning.IsDeviation)
        {
            string from = meaning.BaseHz is { } baseHz ? $"{baseHz} Hz" : "the nominal frequency";
            string unit = meaning.HertzPerUnit switch
            {
                1 => "in Hz",
                < 1 => "in mHz",
                _ => "per unit",
            };
            warn($"the values are taken as deviations from {from}, {unit}");
        }

        Spool<(double Seconds, double Hz)> points = Measured(rows, meaning, warn);
        foreach (string finding in SeriesAudit.Of(points, rows.RegularStepSeconds, table.Layout))
        {
            warn(finding);
        }

        return new FrequencySeries(points, meaning is { IsDeviation: true, BaseHz: null });
    }

    private static Spool<(double Seconds, double Hz)> Measured(
        SeriesRows rows,
        SeriesMeaning meaning,
        Action<string> warn
    )
    {
        var points = new Spool<(double Seconds, double Hz)>();
        double? startSeconds = null;
        double lastHz = meaning.UsualHz;
        int wild = 0;
        foreach (
            (int number, double seconds, double value) in rows.OldestFirst().Where(row => meaning.IsMeasured(row.Value))
        )
        {
            double hz = meaning.HzOf(value);
            if (Math.Min(Math.Abs(hz - lastHz), Math.Abs(hz - meaning.UsualHz)) <= meaning.WildHz)
            {
                startSeconds ??= seconds;
                points.Add((seconds - startSeconds.Value, lastHz = hz));
            }
            else if (wild++ == 0)
            {
                warn(
                    $"row {number} has a wild value, {value:g6}; it and any others like it are bridged by a straight line"
                );
            }
        }

        if (points.Count < 2)
        {
            throw new InvalidDataException("the series needs two frequencies");
        }

        if (rows.Count - wild - points.Count is > 0 and var empty)
        {
            warn($"{empty} row(s) have no frequency, and are bridged by a straight line");
        }

        return points;
    }
}
