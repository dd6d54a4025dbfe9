using System.Globalization;
using System.Text;
using EdgeFreqDetect.Hub.Nodes;

namespace EdgeFreqDetect.Hub.Export;

/// <summary>One measured value, on its way to the database.</summary>
public readonly record struct Point(string DeviceId, Area Area, long Tenth, double Hz, double SigmaHz);

/// <summary>
/// InfluxDB's line protocol: <c>edgefreq,area=North,device=mill-lane frequency_hz=50.01,sigma_hz=0.0006 NANOSECONDS</c>.
/// </summary>
public static class LineProtocol
{
    private const long NanosecondsPerTenth = 100_000_000;

    public static byte[] Encode(IEnumerable<Point> points)
    {
        var text = new StringBuilder();
        CultureInfo plain = CultureInfo.InvariantCulture;
        foreach (Point point in points)
        {
            text.Append("edgefreq,area=");
            AppendTag(text, point.Area.Name);
            text.Append(",device=");
            AppendTag(text, point.DeviceId);
            text.Append(point.Area.IsSimulated ? ",simulated=true" : "");
            text.Append(plain, $" frequency_hz={point.Hz:0.######}");
            if (double.IsFinite(point.SigmaHz))
            {
                text.Append(plain, $",sigma_hz={point.SigmaHz:0.#########}");
            }

            text.Append(plain, $" {point.Tenth * NanosecondsPerTenth}\n");
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    // A name has no control characters. Databases differ on what a backslash means, so it becomes a slash.
    private static void AppendTag(StringBuilder text, string value)
    {
        foreach (char character in value)
        {
            text.Append(character is ',' or '=' or ' ' ? "\\" : "").Append(character == '\\' ? '/' : character);
        }
    }
}
