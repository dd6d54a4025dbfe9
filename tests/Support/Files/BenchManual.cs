namespace EdgeFreqDetect.Tests.Support;

/// <summary>The scenarios that docs/bench.md shows.</summary>
internal static class BenchManual
{
    private static readonly string Text = File.ReadAllText(
        Path.Combine(Prerequisite.RepositoryRoot, "docs", "bench.md")
    );

    /// <summary>It has every kind of key.</summary>
    public static string EverythingScenario => Text.Split("```toml\n")[1].Split("```")[0];

    public static string StepScenario => Text.Split("<<'END'")[1].Split("END")[0];
}
