using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Pickup;

/// <summary>
/// Counts the hops for which one window has stayed beyond the same edge, and remembers what they showed. It decides
/// nothing.
/// </summary>
internal sealed class PickupTimer(int spanHops)
{
    private readonly double[] _swingsHz = new double[spanHops + 1];
    private int _newest;
    private double _peakExcessHz;
    private bool _sawPhaseJump;

    /// <summary>The side that is being timed.</summary>
    public Side Side { get; private set; }

    public int RunHops { get; private set; }

    /// <summary>Takes one hop. <see cref="Side.Inside"/> stops the timer, and another side starts it again.</summary>
    public void Update(Side side, double excessHz, double swingHz, bool hasPhaseJump)
    {
        if (side != Side)
        {
            Side = side;
            RunHops = 0;
            _peakExcessHz = 0;
            _sawPhaseJump = false;
        }

        if (side != Side.Inside)
        {
            RunHops = Hop.Older(RunHops);
            _peakExcessHz = Maths.Max(_peakExcessHz, excessHz);
            _sawPhaseJump |= hasPhaseJump;
            _newest = (_newest + 1) % _swingsHz.Length;
            _swingsHz[_newest] = swingHz;
        }
    }

    /// <summary>The part of the evidence that comes from the hops so far.</summary>
    public Evidence Recall()
    {
        double swingHz = 0;
        for (int age = 0; age < RunHops && age < _swingsHz.Length; age++)
        {
            swingHz = Maths.Max(swingHz, _swingsHz[(_newest - age + _swingsHz.Length) % _swingsHz.Length]);
        }

        return new Evidence
        {
            SpanHops = spanHops,
            RunHops = RunHops,
            SawPhaseJump = _sawPhaseJump,
            PeakExcessHz = _peakExcessHz,
            SwingHz = swingHz,
        };
    }
}
