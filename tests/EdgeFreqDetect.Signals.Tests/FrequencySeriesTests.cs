using System.Text;
using EdgeFreqDetect.Signals.Csv;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Signals.Tests;

public class FrequencySeriesTests
{
    private readonly List<string> _warnings = [];

    private string Warnings => string.Join('\n', _warnings);

    [Theory]
    [InlineData("9999", "row 11 has a wild value, 9999", 29)]
    [InlineData("4.993", "row 11 has a wild value, 4.993", 29)]
    [InlineData("50.93", "50.93 Hz at 10 s stands apart", 30)]
    [InlineData("49.90", "^$", 30)]
    public void An_impossible_value_is_bridged_and_an_unlikely_one_is_only_named(
        string value,
        string warning,
        int points
    )
    {
        FrequencySeries series = Read("t (s),f (Hz)", 30, row => $"{row},{(row == 10 ? value : "49.93")}");

        Assert.Matches(warning, Warnings);
        Assert.Equal(points, series.Points.Count);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(29)]
    public void An_unlikely_first_or_last_value_is_named_too(int oddRow)
    {
        Read("t (s),f (Hz)", 30, row => $"{row},{(row == oddRow ? 55 : 49.93)}");

        Assert.Contains($"55 Hz at {oddRow} s", Warnings);
    }

    [Fact]
    public void A_steep_ramp_from_the_first_row_to_the_last_is_no_leap()
    {
        Read("t (s),f (Hz)", 15, row => $"{row},{52 - (0.3 * row):F1}");

        Assert.Equal("", Warnings);
    }

    [Fact]
    public void A_collapse_and_the_return_from_it_are_not_wild()
    {
        FrequencySeries series = Read("t (s),f (Hz)", 200, row => $"{row},{(row is > 100 and < 115 ? 150 - row : 50)}");

        Assert.Equal((200, 36, ""), (series.Points.Count, series.Points.Min(point => point.Hz), Warnings));
    }

    [Theory]
    [InlineData("t (s),f (Hz)", "", "the values repeat every 3 rows")]
    [InlineData("t (s),f (Hz),place", ",S{0}", "column 3 takes turns")]
    [InlineData("t (s),f (Hz),PMU ID", ",{0}", "column 3 takes turns")]
    public void Sources_that_take_turns_are_named(string header, string label, string warning)
    {
        Read(header, 60, row => $"{row},{50 + (0.02 * (row % 3)):F3}{string.Format(null, label, row % 3)}");

        Assert.Contains(warning, Warnings);
    }

    [Theory]
    [InlineData("Station", "A", "B", true)]
    [InlineData("Bus", "1", "2", true)]
    [InlineData("Station", "A", "A", false)]
    [InlineData("Status", "OK", "ALARM", false)]
    [InlineData("No", "{0}", "{0}", false)]
    public void So_are_sources_that_follow_each_other(string heading, string first, string second, bool isNamed)
    {
        Read($"t (s),f (Hz),{heading}", 8, row => $"{row},49.93,{string.Format(null, row < 4 ? first : second, row)}");

        Assert.Equal(isNamed, Warnings.Contains("two sources"));
    }

    [Theory]
    [InlineData("Date;Time;f", "2024-02-28;23:59:5{0}", "2024-03-01;00:00:0{0}")]
    [InlineData("Time;Date;f", "23:59:5{0};28.02.2024", "00:00:0{0};01.03.2024")]
    [InlineData("Date;Time;f", "03/04/2024;23:59:5{0}", "05/04/2024;00:00:0{0}")]
    [InlineData("Date;Time;f", "20240228;23:59:5{0}", "20240301;00:00:0{0}")]
    [InlineData("Time;f", "4/3/2024 11:59:5{0} PM", "4/5/2024 12:00:0{0} AM")]
    public void The_days_count_wherever_and_however_the_date_is_written(string header, string before, string after)
    {
        FrequencySeries series = Read(header, 20, row =>
            $"{string.Format(null, row < 10 ? before : after, row % 10)};50.01"
        );

        Assert.Equal(86_400 + 19, series.Points[^1].Seconds);
        Assert.Contains("lacks 86400 s", Warnings);
    }

    [Theory]
    [InlineData("Datum;Zeit;f", "14. Mai 2024;10:00:{0:00}", "column 1 is not read as dates")]
    [InlineData("Time;Day;f", "10:00:{0:00};Tuesday", "column 2 is not read as dates")]
    [InlineData("Date;Time;f", "2024-05-14;10:00:{0:00}", "^$")]
    [InlineData("Time;Day;f", "2024-05-14 10:00:{0:00};Tuesday", "^$")]
    [InlineData("Date;f", "10:00:{0:00}", "^$")]
    [InlineData("Date Time;Day;f", "14/05/2024 10:00:{0:00};Tuesday", "^$")]
    public void Dates_that_are_not_read_are_named(string header, string time, string warning)
    {
        Read(header, 20, row => $"{string.Format(null, time, row)};50.01");

        Assert.Matches(warning, Warnings);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_hour_that_is_repeated_follows_on(bool isNewestFirst)
    {
        var start = new DateTime(2024, 10, 27, 0, 0, 0);
        string Row(int at) => $"{start.AddMinutes((10 * at) - (at < 18 ? 0 : 60)):s},{50 + (at / 1000.0):F3}";

        FrequencySeries series = Read("time,f", 30, row => Row(isNewestFirst ? 29 - row : row));

        Assert.Equal(
            Enumerable.Range(0, 30).Select(at => (600.0 * at, Math.Round(50 + (at / 1000.0), 3))),
            series.Points
        );
        Assert.Contains("clocks go back", Warnings);
    }

    [Theory]
    [InlineData("", "10:00:{0:00},49,931", "both separators and decimal marks")]
    [InlineData("Time,f,Status", "10:00:{0:00},49,931,OK", "both separators and decimal marks")]
    [InlineData("t (s),f (pu)", "{0},0.9986", "give --nominal")]
    [InlineData("t (s),f", "{1},50.01", "runs backward at row 21")]
    public void What_cannot_be_known_is_refused(string header, string row, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InvalidDataException>(() => Read(header, 40, at => string.Format(null, row, at, at % 20)))
                .Message
        );

    [Theory]
    [InlineData("t (s),f,Comment", "49,93", 49, "column 3 may hold its decimals")]
    [InlineData("t (s),f,Comment", "49,93,", 49, "column 3 may hold its decimals")]
    [InlineData("t (s),f,Quality", "49.93,1,OK", 49.93, "^$")]
    [InlineData("t (s),f (mHz),Quality", "49930,1,OK", 49.93, "^$")]
    [InlineData("t (s),f,Status", "49,OK", 49, "^$")]
    public void Whole_hertz_before_more_digits_are_doubted(string header, string cells, double hz, string warning)
    {
        FrequencySeries series = Read(header, 20, row => $"{row},{cells}");

        Assert.Equal(hz, series.Points[0].Hz, 1e-9);
        Assert.Matches(warning, Warnings);
    }

    // The layout is judged by the first thousand lines, of which an outage takes nearly all.
    [Fact]
    public void A_nodes_history_plays_its_means_through_an_outage()
    {
        FrequencySeries series = Read(
            "utc,mean_hz,min_hz,max_hz,measured_share,in_band_share,time_synchronised",
            1200,
            row =>
                $"{DateTime.UnixEpoch.AddSeconds(10 * row):s}Z,"
                + (row is > 5 and < 1150 ? ",,,0,," : "49.99812,49.99420,50.00173,1.000,1.000,true")
        );

        Assert.Equal(
            (56, 49.99812),
            (series.Points.Count, series.Points.Select(point => point.Hz).Distinct().Single())
        );
        Assert.Contains("1144 row(s) have no frequency", Warnings);
    }

    [Fact, Slow]
    public void A_month_at_one_row_a_second_plays_to_its_last_row()
    {
        const int Rows = 31 * 86_400;

        // A ramp from 49.9 to 50.1 Hz has lost no whole turn or part of one by its end.
        FrequencySeries series = Read("t (s),f (Hz)", Rows + 1, row => $"{row},{49.9 + (0.2 * row / Rows):F9}");
        var waveform = new ScenarioWaveform(
            new Scenario("", "", Rows)
            {
                Series = series,
                BaseHz = 50,
                Channels = Scenario.ThreePhases,
                SnrDb = double.PositiveInfinity,
            },
            50
        );

        Assert.Equal(("", Rows + 1), (Warnings, series.Points.Count));
        Assert.Equal(Math.Cos(2 * Math.PI * 50.1 * -0.004), waveform.Sample(0, Rows - 0.004), 0.005);
        Assert.Equal(Math.Cos(2 * Math.PI * 49.9 * 0.004), waveform.Sample(0, 0.004), 0.005);
    }

    private FrequencySeries Read(string header, int rows, Func<int, string> row) =>
        FrequencySeries.Read(
            new MemoryStream(
                Encoding.ASCII.GetBytes(string.Join('\n', Enumerable.Range(0, rows).Select(row).Prepend(header)))
            ),
            columnName: null,
            _warnings.Add
        );
}
