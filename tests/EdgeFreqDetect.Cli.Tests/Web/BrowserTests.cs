using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Cli.Tests;

[Slow]
public sealed class BrowserTests : IDisposable
{
    private const string Markup = "</script><b>L1</b><img src=x>";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_live_page_updates_shows_an_event_and_goes_stale()
    {
        await using Chromium tab = await Chromium.Open();
        using var node = new ServedNode(
            $"device_id = 'bench-1'\n[[channel]]\nname = '{Markup}'\nscale = '500 V'\n[[channel]]\nname = 'L2'"
        );

        await tab.Page.GoToAsync(node.Client.BaseAddress.ToString());
        await tab.WaitForText("frequency", @"^\d\d\.\d{4} Hz");
        await tab.WaitForText("frequency", $"^(?!{await tab.TextOf("frequency")})\\d");
        await tab.WaitForText("events", @"clear.*COMTRADE.*nadir 59\.(79|80)[\s\S]*under.*COMTRADE");
        await tab.WaitForText("channels", @"L2.*\b(59|60|61) dB");
        await tab.WaitForText("rocof", @"ROCOF .?0\.0\d\d Hz/s");
        Assert.Contains(Markup, await tab.TextOf("channels"));
        Assert.Equal("None", await tab.TextOf("alarms"));
        await tab.Page.WaitForSelectorAsync("#stale[hidden]");
        await tab.AssertSound("live");
        string report = await tab.Page.EvaluateExpressionAsync<string>(
            "document.querySelector('#events tr:last-child a').href"
        );

        await tab.Page.GoToAsync(report);
        Assert.Matches(@"Station\s+bench-1[\s\S]*Trigger\s+3\.1", await tab.TextOf("summary"));
        Assert.Contains("under", await tab.TextOf("excursions"));
        await tab.AssertSound("capture");

        await tab.Page.GoToAsync(node.Client.BaseAddress.ToString());
        await tab.Page.WaitForSelectorAsync("#stale[hidden]");
        Assert.Equal(0, node.Process.End("TERM"));
        await tab.WaitForText("stale", "^Stale");
        await tab.AssertSound("stale");
    }

    [Fact]
    public async Task A_restarted_blind_simulation_says_all_three_and_lists_what_came_before()
    {
        await using Chromium tab = await Chromium.Open();
        Edgefreq.Run("run", "--fast", "--data-dir", _folder.PathOf("data"));
        File.WriteAllText(_folder.PathOf("data/seq"), "spoilt");
        using var node = ServedNode.On(
            _folder.PathOf("data"),
            $"[[channel]]\nname = '{Markup}'\nscale = '36 V'\nrated = '230 V'"
        );

        await tab.Page.GoToAsync(node.Client.BaseAddress.ToString());

        await tab.WaitForText("problems", $@"signal\s+{Markup} is at 15.*check its scale[\s\S]*seq is damaged");
        await tab.WaitForText("events", @"3 signal lost[\s\S]*2 clear.*COMTRADE[\s\S]*1 under.*COMTRADE");
        await tab.WaitForText("gravest", @"1 under\s+0\.2\d\d Hz\s+report");
        await tab.Page.WaitForSelectorAsync("#simulated:not([hidden])");
        await tab.AssertSound("blind");
    }

    [Fact]
    public async Task Alarms_lead_the_live_page_through_an_outage_and_the_history_is_drawn()
    {
        await using Chromium tab = await Chromium.Open();
        HistoryTests.FillMonth(_folder.PathOf("data"));
        using var node = ServedNode.On(
            _folder.PathOf("data"),
            NodeFiles.TwoStages,
            "--scenario",
            _folder.Write("s.toml", NodeFiles.DipThenOutage)
        );

        await tab.Page.GoToAsync(node.Client.BaseAddress.ToString());
        await tab.WaitForText("events", "signal lost");

        Assert.Equal("no signal", await tab.TextOf("state"));
        Assert.Matches(
            @"under-frequency.*49\.\d+ Hz\s+GPIO 17\s+stage UF1.*49\.\d+ Hz\s+GPIO 5",
            await tab.TextOf("alarms")
        );
        Assert.Matches(@"UF1\s+< 49.5 Hz.*tripped\s+OF1\s+> 50.5 Hz.*clear", await tab.TextOf("stages"));
        await tab.WaitForText("history-note", "The hour");
        await tab.Page.ClickAsync("#month");
        await tab.WaitForText("history", @"EN 50160, ±1%\s+99\.99%[\s\S]*Lowest\s+48\.700 Hz");
        await tab.AssertSound("alarms");
    }

    [Fact]
    public async Task The_report_of_a_fault_shows_the_waveform_and_says_why_it_was_not_measured()
    {
        await using Chromium tab = await OpenReport(
            Prerequisite.SharedFile("recordings/comtrade/relaylab/two_phase_fault.cfg")
        );

        Assert.Matches(
            @"Station[\s\S]*Start, as recorded\s+06/13/09 19:14:31[\s\S]*Trigger\s+0\.200 s",
            await tab.TextOf("summary")
        );
        Assert.Matches(@"settling[\s\S]*disturbance", await tab.TextOf("stretches"));
        Assert.Contains("as at a fault", await tab.TextOf("reasons"));
        Assert.Matches(@"yes\s+a live voltage[\s\S]*no\s+\w", await tab.TextOf("channels"));
        Assert.Equal("None", await tab.TextOf("excursions"));
        await tab.AssertSound("fault");

        // A drag on one chart zooms all five.
        await tab.Page.SetViewportAsync(new() { Width = 1280, Height = 1000 });
        await tab.Page.WaitForFunctionAsync("() => plots[1].width > 1000");
        var box = await (await tab.Page.QuerySelectorAsync("#rms-chart .u-over")).BoundingBoxAsync();
        await tab.Page.Mouse.MoveAsync(box.X + (box.Width / 4), box.Y + 20);
        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.MoveAsync(box.X + (box.Width / 2), box.Y + 20, new() { Steps = 4 });
        await tab.Page.Mouse.UpAsync();
        double[] shares = await tab.Page.EvaluateExpressionAsync<double[]>(
            "plots.map(plot => plot.scales.x.max / summary.duration_s)"
        );
        Assert.Equal([0.5, 0.5, 0.5, 0.5, 0.5], shares, (a, b) => Math.Abs(a - b) < 0.01);
    }

    [Fact]
    public async Task The_figures_of_a_real_excursion_agree_with_each_other()
    {
        static double[] Hertz(string text) =>
            [
                .. Regex
                    .Matches(text, @"(\d\d\.\d{4}) Hz")
                    .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)),
            ];

        await using Chromium tab = await OpenReport(Prerequisite.SharedFile("recordings/comtrade/wisp/2.cfg"));

        double[] meanLowestHighest = Hertz(await tab.TextOf("summary"));
        double[] worst = Hertz(await tab.TextOf("excursions"));
        Assert.All([.. worst, .. Hertz(await tab.TextOf("events"))], hz =>
            Assert.InRange(hz, meanLowestHighest[1], meanLowestHighest[2])
        );
        Assert.Equal(meanLowestHighest[1], worst.Min());
        await tab.AssertSound("excursion");
    }

    [Fact]
    public async Task A_real_swing_shows_its_stages_its_currents_and_what_the_relays_did()
    {
        string stages = _folder.Write(
            "node.toml",
            "[detector]\ndeadband = '0.2 Hz'\n"
                + "[[stage]]\nname = 'UF1'\nunder = '49.6 Hz'\ndelay = '200 ms'\n"
                + "[[stage]]\nname = 'UF2'\nunder = '49 Hz'\ndelay = '2 s'\n"
                + "[[stage]]\nname = 'UF3'\nunder = '46.5 Hz'\ndelay = '200 ms'\n"
        );

        await using Chromium tab = await OpenReport(
            Prerequisite.SharedFile("recordings/comtrade/wisp/2.cfg"),
            "--config",
            stages
        );

        Assert.Matches(@"UF1.*tripped at[\s\S]*UF2.*picked up for[\s\S]*UF3.*stayed", await tab.TextOf("stages"));
        Assert.Matches(@"\d+ of the record's 112 status channels change", await tab.TextOf("omitted"));
        Assert.Contains("Currents", await tab.TextOf("current-title"));
        Assert.Contains("phase jump", await tab.TextOf("held"));
        await tab.AssertSound("stages");
    }

    [Fact]
    public async Task Status_channels_stand_among_our_events_in_order_and_their_names_stay_text()
    {
        var record = new ComtradeFile
        {
            Code = (channel, t) => ComtradeFile.Wave(channel, t - (0.02 * Math.Max(0, t - 0.3)), 50),
            IsOn = (status, t) => (status, t) is (0, > 0.1) or (1, > 0.9),
            EditConfig = text =>
                text.Replace("Trip 2,", $"{Markup},").Replace("IA,", $"I{Markup},").Replace("IB,B,Line,A", "P,,,W"),
        };
        Directory.CreateDirectory(_folder.PathOf("records"));
        string path = record.Write(_folder, "records/a.cfg", "records/a.dat");
        new ComtradeFile { Code = (_, _) => 0 }.Write(_folder, "records/dead.cfg", "records/dead.dat");
        new ComtradeFile().Write(_folder, "records/quiet.cfg", "records/quiet.dat");
        string stages = _folder.Write("node.toml", "[[stage]]\nname = 'shed'\nunder = '49.5 Hz'\ndelay = '200 ms'");

        await using Chromium index = await OpenReport(_folder.PathOf("records"), "--config", stages);
        Assert.Matches(@"shed.*1 of 3 records\s+quiet.cfg: stayed 0\.520 Hz", await index.TextOf("stages"));
        Assert.Matches(@"shed tripped at[\s\S]*dead.cfg.*unknown: nothing was measured", await index.TextOf("records"));
        await index.AssertSound("index-stages");
        await using Chromium tab = await OpenReport(path, "--config", stages);

        Assert.Matches(
            $@"Trip 1 on[\s\S]*1 under[\s\S]*2 stage trip shed[\s\S]*{Markup} on",
            await tab.TextOf("events")
        );
        Assert.Contains(Markup, await tab.TextOf("current-keys"));
        await tab.AssertSound("status");
    }

    [Fact]
    public async Task Ten_minutes_show_the_waveform_round_events_only_and_names_stay_text()
    {
        string scenario = _folder.Write(
            "s.toml",
            "nominal = '50 Hz'\nduration = '600 s'\nsnr = '60 dB'\n[[ramp]]\nat = '400 s'\nduration = '2 s'\nrate = '-0.1 Hz/s'\n"
                + "[[ramp]]\nat = '410 s'\nduration = '10 s'\nrate = '0.02 Hz/s'"
        );
        Edgefreq.Run("generate", scenario, "--output", _folder.PathOf("a.cfg"), "--rate", "800");
        string config = File.ReadAllText(_folder.PathOf("a.cfg"))
            .Replace("EdgeFreqDetect", Markup)
            .Replace("Va,", $"{Markup},");
        File.Move(_folder.PathOf("a.dat"), _folder.PathOf("<b>a.dat"));

        await using Chromium tab = await OpenReport(_folder.Write("<b>a.cfg", config), "--channels", "1,2,3");

        Assert.Contains("<b>a.cfg", await tab.TextOf("name"));
        Assert.Contains(Markup, await tab.TextOf("summary"));
        Assert.Contains(Markup, await tab.TextOf("channels"));
        Assert.Contains("round events only", await tab.TextOf("waveform-title"));
        Assert.Matches(@"under\s+400\.\d+ s.*49\.79\d+ Hz\s+-0\.1\d Hz/s", await tab.TextOf("excursions"));
        await tab.AssertSound("ten-minutes");
        await tab.Page.ClickAsync("#events button");
        await tab.AssertSound("ten-minutes-zoomed");
        Assert.Single(tab.Requests, url => !url.StartsWith("data:", StringComparison.Ordinal));
    }

    [Fact]
    public async Task An_index_leads_to_the_report_of_each_record()
    {
        Directory.CreateDirectory(_folder.PathOf("records"));
        Edgefreq.Run("generate", "demo", "--output", _folder.PathOf("records/<b>dip #1.cff"));
        _folder.Write("records/<img src=x>.cfg", "nonsense");
        new ComtradeFile { FirstLine = $"{Markup},relay 1,1999" }.Write(
            _folder,
            "records/quiet.cfg",
            "records/quiet.dat"
        );

        await using Chromium tab = await OpenReport(_folder.PathOf("records"));

        Assert.Matches($@"<b>dip #1.*1 under[\s\S]*<img.*Not read[\s\S]*{Markup}", await tab.TextOf("records"));
        await tab.AssertSound("index");
        await Task.WhenAll(tab.Page.WaitForNavigationAsync(), tab.Page.ClickAsync("#records a"));
        Assert.Contains("<b>dip #1.cff", await tab.TextOf("name"));
    }

    private async Task<Chromium> OpenReport(string path, params string[] options)
    {
        Chromium tab = await Chromium.Open();
        Edgefreq.Run(["replay", path, "--report", _folder.PathOf("report.html"), .. options]);
        await tab.Page.SetOfflineModeAsync(true);
        await tab.Page.GoToAsync(new Uri(_folder.PathOf("report.html")).AbsoluteUri);
        return tab;
    }
}
