using System.Text.Json;
using EdgeFreqDetect.Hub.Nodes;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Hub.Web;

/// <summary>
/// The last minute of every node. A few have a line, and with more there is also a band from the lowest node to the highest.
/// </summary>
internal static class FleetChart
{
    private const int Count = 60 * SecondOfMeans.Tenths;

    // There are eight colours that everyone can tell apart.
    private const int MaxLines = 8;

    /// <param name="json">In an object that is open.</param>
    /// <param name="nodes">The most interesting first.</param>
    /// <param name="now">The hub's time.</param>
    public static void Write(Utf8JsonWriter json, IEnumerable<FleetNode> nodes, double now)
    {
        // Up to the last second that every node has had time to send.
        long first = Trace.TenthOf(Math.Floor(now - 0.5)) - Count;
        FleetNode[] drawn = [.. nodes.Where(node => now - node.HeardAt < 60 && node.Area.NominalHz > 0)];

        // 50 Hz and 60 Hz on one axis would flatten both.
        bool isRelative = drawn.DistinctBy(node => node.Area.NominalHz).Count() > 1;
        double ValueOf(FleetNode node, int at) => node.Trace.HzAt(first + at) - (isRelative ? node.Area.NominalHz : 0);

        json.WriteNumber("start", (double)first / SecondOfMeans.Tenths);
        json.WriteNumber("step_s", 1.0 / SecondOfMeans.Tenths);
        json.WriteBoolean("relative", isRelative);
        json.WriteObjects("nodes", drawn.Take(MaxLines).OrderBy(node => node.DeviceId, StringComparer.Ordinal), node =>
        {
            json.WriteString("node", node.DeviceId);
            json.WriteRounded("frequency_hz", Enumerable.Range(0, Count).Select(at => ValueOf(node, at)), 4);
        });
        if (drawn.Length > MaxLines)
        {
            double[] lowest = [.. Enumerable.Repeat(double.NaN, Count)];
            double[] highest = [.. lowest];
            foreach (FleetNode node in drawn)
            {
                for (int at = 0; at < Count; at++)
                {
                    double hz = ValueOf(node, at);
                    (lowest[at], highest[at]) = (double.MinNumber(lowest[at], hz), double.MaxNumber(highest[at], hz));
                }
            }

            json.WriteRounded("lowest_hz", lowest, 4);
            json.WriteRounded("highest_hz", highest, 4);
        }
    }
}
