using System.Text.Json;

namespace EdgeFreqDetect.Cli.Tests;

[Slow]
public class HubBrowserTests
{
    private const string Markup = "</script><b>L1</b><img src=x>";

    [Fact]
    public async Task With_no_broker_the_page_shows_a_simulated_fleet_and_each_kind_of_incident()
    {
        await using Chromium tab = await Chromium.Open();
        using var hub = new ServedHub();

        await tab.Page.GoToAsync(hub.Client.BaseAddress.ToString());

        await tab.WaitForText(
            "closed",
            @"local under-frequency.*Mill Lane: 1 of 6[\s\S]*system under.*6 of 6.*nadir 49\.75.*first at Power Station"
        );
        await tab.WaitForText("open", @"island \(simulated\).*Hill Farm: 1 of 6.*\+3[45] mHz");
        Assert.Matches(@"Hill Farm \(hill-farm\)\s+Demo\s+online\s+50\.0\d\d Hz", await tab.TextOf("nodes"));
        Assert.StartsWith("Simulation", await tab.TextOf("simulated"));
        await tab.Page.ClickAsync("#closed tr:last-child button");
        await tab.WaitForText("sightings", @"Power Station.*± \d+ ms\s+49\.75");
        await tab.Page.WaitForSelectorAsync("#incident-chart canvas");
        await tab.AssertSound("hub");

        Assert.Equal(0, hub.Process.End("TERM"));
        await tab.WaitForText("stale", "^Stale");
    }

    [Fact]
    public async Task A_thousand_nodes_stay_readable_with_those_in_trouble_first_and_names_as_text()
    {
        await using Chromium tab = await Chromium.Open();
        using Mosquitto broker = new Mosquitto().Start();
        using var folder = new ScratchFolder();
        using ServedHub hub = ServedHub.On(broker, folder);
        await tab.Page.GoToAsync(hub.Client.BaseAddress.ToString());
        string odd = JsonSerializer.Serialize(Markup + new string('w', 60));
        string Tenths(Func<int, double> value) => string.Join(',', Enumerable.Range(0, 10).Select(value));

        for (int node = 0; node < 1000; node++)
        {
            string more =
                node == 999
                    ? $$""" "status":"fault","name":{{odd}},"problems":[{"part":"adc","cause":{{odd}}}]"""
                    : "\"status\":\"online\"";
            broker.Publish(
                $"n{node}/status",
                $$"""{{{more}},"area":{{(node > 997 ? odd : "\"North\"")}},"nominal_hz":50,"state":"normal"}"""
            );
            for (int ago = 2; ago > 0; ago--)
            {
                string utc = $"{DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds() - ago):O}";
                string means = Tenths(tenth => Math.Round(50 + (0.01 * Math.Sin(node + (tenth / 3.0))), 4));
                broker.Publish(
                    $"n{node}/means",
                    $$"""{"frequency_hz":[{{means}}],"sigma_hz":[{{Tenths(_ => 0.001)}}],"utc":"{{utc}}"}"""
                );
            }
        }

        broker.Publish("n999/event", """{"seq":1,"t":1,"kind":"signal_lost"}""");

        await tab.WaitForText("open", "local loss of signal");
        await tab.WaitForText("nodes-note", "^975 more are not listed");
        Assert.Contains(Markup, await tab.TextOf("open"));
        Assert.Contains(Markup, (await tab.TextOf("nodes")).Split('\n')[1]);
        Assert.Contains("all nodes", await tab.TextOf("chart-keys"));
        await tab.Page.ClickAsync("#open button");
        await tab.WaitForText("sightings", "L1");
        await tab.AssertSound("hub-1000");
        await tab.Page.TypeAsync("#filter", "n512");
        await tab.WaitForText("nodes", @"^n512\s+North\s(?![\s\S]*North)");
    }
}
