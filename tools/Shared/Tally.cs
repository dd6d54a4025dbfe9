namespace EdgeFreqDetect.Tools;

/// <summary>What the rewritten firmware has run so far on this thread. It is public because that code calls it.</summary>
public static class Tally
{
    [field: System.ThreadStatic]
    internal static long Instructions { get; private set; }

    [field: System.ThreadStatic]
    internal static long Calls { get; private set; }

    /// <summary>Runs before an instruction that is no call.</summary>
    public static void CountInstruction() => Instructions++;

    /// <summary>Runs before a call, which is also an instruction.</summary>
    public static void CountCall()
    {
        Instructions++;
        Calls++;
    }
}
