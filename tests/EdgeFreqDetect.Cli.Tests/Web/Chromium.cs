using PuppeteerSharp;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>One tab of a headless Chromium that can reach only loopback.</summary>
internal sealed class Chromium(IBrowser browser, IPage page) : IAsyncDisposable
{
    private const string Executable = "/usr/bin/chromium";

    public IPage Page => page;

    public List<string> Errors { get; } = [];

    public List<string> Requests { get; } = [];

    public static async Task<Chromium> Open()
    {
        Prerequisite.Require(File.Exists(Executable), "Chromium");
        Prerequisite.Require(Pages.Page.HasCharts, "npm when building, for uPlot");

        // Its sandbox refuses to start for root, and the pages are our own.
        IBrowser browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Executable,
                Timeout = 120_000,
                Args =
                [
                    "--no-sandbox",
                    "--no-proxy-server",
                    "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
                ],
            }
        );
        var tab = new Chromium(browser, await browser.NewPageAsync());
        tab.Page.DefaultTimeout = 60_000;
        tab.Page.PageError += (_, error) => tab.Errors.Add(error.Message);
        tab.Page.Request += (_, sent) => tab.Requests.Add(sent.Request.Url);
        return tab;
    }

    public Task<string> TextOf(string id) =>
        page.EvaluateFunctionAsync<string>("id => document.getElementById(id).innerText", id);

    public async Task WaitForText(string id, string pattern)
    {
        for (int tries = 0; !System.Text.RegularExpressions.Regex.IsMatch(await TextOf(id), pattern); tries++)
        {
            Assert.True(tries < 600, $"Gave up waiting for /{pattern}/ in #{id}. {string.Join(' ', Errors)}");
            await Task.Delay(100);
        }
    }

    /// <summary>Checks the page at both widths, and leaves screenshots in artifacts/screenshots.</summary>
    public async Task AssertSound(string name)
    {
        string folder = Directory
            .CreateDirectory(Path.Combine(Prerequisite.RepositoryRoot, "artifacts", "screenshots"))
            .FullName;
        foreach (int width in (int[])[1280, 390])
        {
            await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 700 });
            await page.WaitForFunctionAsync(
                "() => [...document.querySelectorAll('.uplot')].every(plot => Math.abs(plot.querySelector('canvas').clientWidth - plot.parentNode.clientWidth) < 2)"
            );
            await page.ScreenshotAsync(
                Path.Combine(folder, $"{name}-{width}.png"),
                new ScreenshotOptions { FullPage = true }
            );
            Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 0, width);
        }

        Assert.Equal(0, await page.EvaluateExpressionAsync<int>("document.querySelectorAll('img, b').length"));
        Assert.Empty(Errors);
    }

    public ValueTask DisposeAsync() => browser.DisposeAsync();
}
