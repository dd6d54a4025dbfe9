using EdgeFreqDetect.Core.Pickup;

namespace EdgeFreqDetect.Core.Decision;

/// <summary>Times the elements' verdicts, puts each that exceeds to the policy, and announces what it lets pass.</summary>
internal sealed class PickupLogic(FrequencyElement[] elements, PickupPolicy policy, EventLatch latch)
{
    private bool _isTiming;

    /// <summary>What held an event back at this hop. Of several vetoes, the last in their order.</summary>
    public Veto HeldBy { get; private set; }

    /// <summary>To be called at every hop, once the elements have their verdicts. True if it raised an event.</summary>
    public bool Update(bool isLineDying, double timeSeconds)
    {
        HeldBy = Veto.None;
        Side shown = NewSideShown();
        if (shown == Side.Inside && !_isTiming)
        {
            return false;
        }

        _isTiming = shown != Side.Inside;
        RunTimers(shown);
        foreach (FrequencyElement element in elements)
        {
            if (_isTiming && element.Verdict.Side == shown)
            {
                Veto veto = element.Submit(policy, isLineDying);
                if (veto == Veto.None)
                {
                    HeldBy = Veto.None;
                    latch.PickedUp(element.Describe(), timeSeconds);
                    return true;
                }

                HeldBy = veto > HeldBy ? veto : HeldBy;
            }
        }

        return false;
    }

    // While a window's test exceeds, every shorter window that agrees is timed too, however faintly it agrees. Its own
    // test must still exceed in the end, on other samples than the longer one began with.
    private void RunTimers(Side shown)
    {
        int longestHops = 0;
        foreach (FrequencyElement element in elements)
        {
            bool isLonger = element.Verdict.Side == shown && element.SpanHops > longestHops;
            longestHops = isLonger ? element.SpanHops : longestHops;
        }

        foreach (FrequencyElement element in elements)
        {
            element.Time(element.Verdict.Leaning == shown && element.SpanHops <= longestHops ? shown : Side.Inside);
        }
    }

    // Where the shortest window that exceeds puts the frequency, unless that excursion is in progress already.
    private Side NewSideShown()
    {
        foreach (FrequencyElement element in elements)
        {
            Side side = element.Verdict.Side;
            if (side != Side.Inside && side != latch.Excursion)
            {
                return side;
            }
        }

        return Side.Inside;
    }
}
