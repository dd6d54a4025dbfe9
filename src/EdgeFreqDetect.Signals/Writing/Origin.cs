namespace EdgeFreqDetect.Signals.Writing;

/// <summary>Where and when real samples were taken, with a line for the HDR section.</summary>
internal sealed record Origin(string Station, DateTimeOffset Start, DateTimeOffset Trigger, string Header);
