namespace EdgeFreqDetect.Reporting;

/// <summary>An event as users see it, with its number.</summary>
internal readonly record struct EventReport(long Seq, double TimeSeconds, DateTimeOffset? Utc, string Kind, double FrequencyHz);
