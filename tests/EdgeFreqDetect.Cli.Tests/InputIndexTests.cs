namespace EdgeFreqDetect.Cli.Tests;

/// <summary>Files as real simulators, loggers and spreadsheets write them, with the results that their index gives.</summary>
public sealed class InputIndexTests : IDisposable
{
    private const double TrueHz = 49.93;

    // For each file: the frequency or null for a refusal, the seconds, the channels, and words that must be said.
    private static readonly Dictionary<string, Right> Rights = new()
    {
        ["tracked_rate.cfg"] = new(TrueHz, 2, "VA|VB|VC", "declares 800", "say 798.88"),
        ["stale_data_size.wav"] = new(TrueHz, 2, "channel 1", "declares 0.5 s"),
        ["series_f50_plus48.csv"] = new(50.048, 20, "channel 1", "deviations from 50 Hz, in mHz"),
        ["series_epoch_ms.csv"] = new(TrueHz, 3, "channel 1", "milliseconds since 1970"),
        ["series_excel_serial_hourly.csv"] = Right.Refused("spreadsheet's days"),
        ["labview_first_row_comment.lvm"] = new(TrueHz, 0.6, "Voltage"),
        ["keysight_empty_first_rows.csv"] = new(TrueHz, 0.5, "1", "line 3"),
        ["status_column.csv"] = new(TrueHz, 0.5, "Bus voltage"),
        ["ltspice_variable_step.txt"] = new(TrueHz, 0.6, "V(out)"),
        ["ngspice_dimmer.txt"] = new(TrueHz, 0.6, "v(in)"),
        ["burst_times.csv"] = Right.Refused("arrival times", "--rate"),
        ["stamps_wrap_16bit.cfg"] = new(TrueHz, 0.8, "VA|VB|VC"),
        ["picoscope_peaks_over_range.csv"] = new(TrueHz, 0.6, "Channel A", "over range"),
        ["note_first_row.csv"] = new(TrueHz, 0.6, "Bus voltage"),
        ["arecord_s24_le.wav"] = new(TrueHz, 2, "channel 1"),
        ["parts.cfg"] = new(TrueHz, 1, "VA|VB|VC"),
        ["record_utf16.cff"] = new(TrueHz, 0.5, "Va|Vb|Vc"),
        ["matlab_timetable.csv"] = new(TrueHz, 0.6, "Va"),
        ["ltspice_names.txt"] = new(TrueHz, 0.5, "V(in)"),
        ["series_newest_first.csv"] = new(TrueHz, 20, "channel 1"),
        ["series_hz_cells.csv"] = new(TrueHz, 20, "channel 1"),
        ["series_abs_mhz.csv"] = new(TrueHz, 20, "channel 1"),
        ["scenario_name_space.toml"] = new(TrueHz, 2, "channel 1"),
        ["rigol_tinc.csv"] = new(TrueHz, 0.6, "CH1V", "2000 samples a second is from the header's tInc"),
        ["yokogawa_no_time.csv"] = new(TrueHz, 0.5, "CH1|CH3", "2500 samples a second"),
        ["audacity_export.txt"] = new(TrueHz, 0.6, "column 1", "8000 samples a second"),
        ["railway_16hz.wav"] = new(16.68, 4, "channel 1", "16.7 Hz as nominal"),
        ["odd_chunk_no_pad.wav"] = new(TrueHz, 2, "channel 1", "not padded"),
        ["record.zip"] = new(TrueHz, 1, "VA|VB|VC"),
        ["series_mhz_dev.csv"] = Right.Refused("may be deviations"),
        ["series_f50.csv"] = new(TrueHz, 20, "channel 1", "deviations from 50 Hz, in mHz"),
        ["scenario_cp1252.toml"] = new(TrueHz, 2, "channel 1"),
        ["node_cp1252_comment.toml"] = new(50, 1, null),
    };

    // The same, for files that are easily misread.
    private static readonly Dictionary<string, Right> RightsOfMisread = new()
    {
        ["series_date_column.csv"] = new(TrueHz, 20, "channel 1", "lacks 86400 s"),
        ["series_clocks_forward.csv"] = new(TrueHz, 20, "channel 1", "lacks 3600 s", "clocks go forward"),
        ["whole_second_times.csv"] = new(TrueHz, 3, "Voltage", "rate is doubtful"),
        ["tenth_second_times.csv"] = new(TrueHz, 2, "voltage", "rate is doubtful"),
        ["time_and_ms_columns.csv"] = new(TrueHz, 2.5, "CH1"),
        ["series_bare_decimal_commas.csv"] = Right.Refused("both separators and decimal marks"),
        ["bare_decimal_commas.csv"] = Right.Refused("both separators and decimal marks"),
        ["time_column_per_channel.csv"] = new(TrueHz, 1, "Current", "second clock"),
        ["series_one_wild_value.csv"] = new(TrueHz, 29, "channel 1", "row 16"),
        ["series_two_stations.csv"] = new(49.975, 19.3, "channel 1", "two sources"),
        ["rate_rounded_833.cfg"] = new(TrueHz, 1.8, "VA|VB|VC", "833 samples", "833.333"),
        ["event_report.cev"] = new(TrueHz, 1.2, "VA|VB|VC"),
        ["series_epoch_no_header.csv"] = new(TrueHz, 19, "channel 1"),
        ["series.csv.zip"] = new(TrueHz, 11, "channel 1"),
        ["series_clocks_back.csv"] = new(TrueHz, 19, "channel 1", "follows on"),
        ["series_per_unit.csv"] = new(TrueHz, 2.99, "channel 1"),
    };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory, Slow]
    [InlineData("inputs")]
    [InlineData("misread")]
    public void Every_row_of_the_index_holds(string folder)
    {
        Dictionary<string, Right> rights = folder == "inputs" ? Rights : RightsOfMisread;
        string[][] rows =
        [
            .. File.ReadLines(Prerequisite.SharedFile($"{folder}/index.tsv")).Skip(1).Select(line => line.Split('\t')),
        ];

        Assert.Equal(rights.Keys.Order(), rows.Select(row => row[0]).Distinct().Order());
        Assert.All(rows, row =>
            Check(Play(Prerequisite.SharedFile($"{folder}/{row[0]}"), row[1], rights[row[0]]), rights[row[0]])
        );
    }

    private static void Check(Outcome outcome, Right right)
    {
        if (right.Hz is not { } hz)
        {
            outcome.AssertRefused(1, right.Words);
            return;
        }

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        Assert.Equal(hz, (double)outcome.Lines[^1]["mean_hz"], 0.001);
        Assert.Equal(right.Seconds, (double)outcome.Lines[^1]["duration_s"], 0.005);
        Assert.InRange(outcome.Readings.Length - outcome.Measured.Length, 0, 4);
        Assert.All(right.Words, word => Assert.Contains(word, outcome.Error));
        Assert.True(right.Words.Length > 0 || !outcome.Error.Contains("warning"), outcome.Error);
        Assert.Equal(right.Channels ?? string.Join('|', outcome.ChannelNames), string.Join('|', outcome.ChannelNames));
    }

    private Outcome Play(string path, string arguments, Right right)
    {
        switch (arguments.Split(' ', 2))
        {
            case ["generate", _]:
                string wav = _folder.PathOf("x.wav");
                string[] more = arguments.Contains("--nominal") ? ["--nominal", arguments.Split(' ')[^1]] : [];

                // The warning of a gap shows that it counts, and playing it all would take a minute.
                more = right.Words.Any(word => word.Contains("lacks")) ? ["--duration", $"{right.Seconds}"] : more;
                Outcome generated = Edgefreq.Run([
                    "generate",
                    path,
                    "--output",
                    wav,
                    "--rate",
                    "800",
                    "--channels",
                    "1",
                    .. more,
                ]);
                return generated.ExitCode == 0 ? Edgefreq.Replay(wav) with { Error = generated.Error } : generated;
            case ["run", _]:
                return Edgefreq.Run(
                    "run",
                    "--config",
                    path,
                    "--fast",
                    "--data-dir",
                    _folder.Root,
                    "--duration",
                    "1",
                    "--format",
                    "jsonl"
                );
            case [var option, var value]:
                return Edgefreq.Replay(path, option, value.Trim('"', '\''));
            default:
                return Edgefreq.Replay(path);
        }
    }

    private sealed record Right(double? Hz, double Seconds, string Channels, params string[] Words)
    {
        public static Right Refused(params string[] words) => new(null, 0, null, words);
    }
}
