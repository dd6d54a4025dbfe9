using EdgeFreqDetect.Hub.Nodes;

namespace EdgeFreqDetect.Hub.Islands;

/// <summary>An area's median frequency, for each second that enough of its nodes have sent.</summary>
internal sealed class AreaTrace
{
    private readonly (long At, double Hz, double SwingHz)[] _seconds = new (long, double, double)[Trace.Seconds];
    private readonly List<double> _values = [];
    private readonly List<double> _swings = [];

    public long Newest { get; private set; }

    /// <summary>NaN for a second that does not count.</summary>
    public double HzAt(long second) =>
        second > 0 && _seconds[second % Trace.Seconds] is var known && known.At == second ? known.Hz : double.NaN;

    /// <summary>For a second that counts.</summary>
    public double SwingHzAt(long second) => _seconds[second % Trace.Seconds].SwingHz;

    /// <summary>How far the frequency moved between two times. An error in a node's time turns that into slip.</summary>
    public double RangeHz(long first, long last)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        for (long second = first; second <= last; second++)
        {
            (low, high) = (double.MinNumber(low, HzAt(second)), double.MaxNumber(high, HzAt(second)));
        }

        return Math.Max(0, high - low);
    }

    public void Update(long second, List<FleetNode> voters, double now)
    {
        _values.Clear();
        _swings.Clear();
        foreach (FleetNode node in voters)
        {
            if (SlipMeter.Counts(node, node.Trace[second]))
            {
                _values.Add(node.Trace[second].MeanHz);
                _swings.Add(node.Trace[second].SwingHz);
            }
        }

        if (_values.Count > 0 && _values.Count >= IslandTuning.Quorum * voters.Count)
        {
            _seconds[second % Trace.Seconds] = (second, MedianOf(_values), MedianOf(_swings));

            // The hub's clock may have been set back.
            Newest = Newest > now + NodeClock.MaxLeadSeconds + 1 ? second : Math.Max(Newest, second);
        }
    }

    private static double MedianOf(List<double> values)
    {
        values.Sort();
        return (values[(values.Count - 1) / 2] + values[values.Count / 2]) / 2;
    }
}
