namespace EdgeFreqDetect.Reporting.Journal;

/// <summary>An event as it is stored and published.</summary>
internal readonly record struct JournalEntry(long Seq, byte[] Json);
