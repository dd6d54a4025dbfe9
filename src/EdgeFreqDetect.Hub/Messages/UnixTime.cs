using System.Globalization;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Hub.Messages;

/// <summary>Inside the hub, a time is a number of seconds since 1970.</summary>
public static class UnixTime
{
    public static double ToUnix(this DateTimeOffset utc) => (utc - DateTimeOffset.UnixEpoch).TotalSeconds;

    public static DateTimeOffset ToUtc(double seconds) =>
        DateTimeOffset.UnixEpoch.AddMicroseconds(Math.Round(seconds * 1e6));

    public static string? ToText(double? seconds) =>
        seconds is { } time ? ToUtc(time).ToString(Precision.UtcFormat, CultureInfo.InvariantCulture) : null;
}
