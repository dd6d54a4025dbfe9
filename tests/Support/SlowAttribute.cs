using Xunit.v3;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>Puts a test in the second tier: Monte Carlo runs, long simulations, browsers and other processes.</summary>
[System.AttributeUsage(System.AttributeTargets.Class | System.AttributeTargets.Method)]
internal sealed class SlowAttribute : System.Attribute, ITraitAttribute
{
    private const string Trait = "Tier";

    public static void AssertOnThisTest() =>
        Assert.True(
            TestContext.Current.Test?.Traits.ContainsKey(Trait) ?? true,
            "A test that starts a process must be marked [Slow]."
        );

    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new(Trait, "Slow")];
}
