namespace EdgeFreqDetect.Tests.Support;

internal static class Allocated
{
    /// <summary>The bytes that this thread allocates. For a tight bound on a command, see <see cref="RunsAlone"/>.</summary>
    public static long By(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
