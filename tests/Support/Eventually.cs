namespace EdgeFreqDetect.Tests.Support;

internal static class Eventually
{
    /// <summary>Waits for something in another thread or process. The limit only ends a test that would hang.</summary>
    public static void True(Func<bool> condition, string what)
    {
        for (DateTime limit = DateTime.UtcNow.AddSeconds(60); !condition(); Thread.Sleep(20))
        {
            Assert.True(DateTime.UtcNow < limit, $"Gave up waiting for {what}.");
        }
    }
}
