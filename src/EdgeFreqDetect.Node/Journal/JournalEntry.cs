namespace EdgeFreqDetect.Node.Journal;

/// <summary>An event as it is stored and published.</summary>
public readonly record struct JournalEntry(long Seq, byte[] Json)
{
    /// <summary>Beyond this, a reader that holds numbers as doubles could not tell two apart. No node gets so far.</summary>
    public const long MaxSeq = 1L << 53;
}
