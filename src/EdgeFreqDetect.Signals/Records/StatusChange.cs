namespace EdgeFreqDetect.Signals;

/// <summary>A status channel going on or off, such as a relay's trip or a breaker's contact.</summary>
/// <param name="Seconds">The time of the first sample that shows it, from the recording's first.</param>
/// <param name="Channel">An index into <see cref="Recording.StatusChannels"/>.</param>
/// <param name="IsOn">What it has become.</param>
public readonly record struct StatusChange(double Seconds, int Channel, bool IsOn);
