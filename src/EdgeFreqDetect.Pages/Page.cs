using System.Text;
using System.Text.Json;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Pages;

/// <summary>Puts a page together from embedded parts, so that it fetches nothing.</summary>
public static class Page
{
    private const string ChartScript = "uPlot.iife.min.js";

    /// <summary>Without npm the build cannot embed uPlot, and the pages then say so in place of their charts.</summary>
    public static bool HasCharts => Part(ChartScript).Length > 0;

    /// <param name="name">live, hub, report or index.</param>
    /// <param name="dataJson">From a writer that escapes markup, as <c>Utf8JsonWriter</c> does by default.</param>
    public static string Build(string name, string dataJson = "null")
    {
        string[] scripts = [ChartScript, "text.js", "charts.js", $"{name}.js", $"{name}-tables.js"];
        string script = $"/*\n{Part("uPlot.licence")}*/\n{string.Join('\n', scripts.Select(Part))}";
        string nonce = Guid.NewGuid().ToString("N");
        return $"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; connect-src 'self'; img-src data:; style-src 'unsafe-inline'; script-src 'nonce-{nonce}'">
            <link rel="icon" href="data:,">
            <title>EdgeFreqDetect</title>
            <style>{Part("uPlot.min.css")}{Part("page.css")}</style>
            {Part($"{name}.html")}
            <script type="application/json" id="data">{dataJson}</script>
            <script nonce="{nonce}">{script}</script>
            </html>
            """;
    }

    /// <summary>A page with data in it, in UTF-8.</summary>
    /// <param name="name">report or index.</param>
    /// <param name="writeFields">Writes into an object that is open.</param>
    public static byte[] Build(string name, Action<Utf8JsonWriter> writeFields) =>
        Encoding.UTF8.GetBytes(Build(name, Encoding.UTF8.GetString(JsonWriting.Of(writeFields))));

    private static string Part(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name) ?? Stream.Null);
        return reader.ReadToEnd();
    }
}
