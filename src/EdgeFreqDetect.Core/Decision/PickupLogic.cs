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
        bool wasTiming = _isTiming;
        _isTiming = false;
        foreach (FrequencyElement element in elements)
        {
            _isTiming |= IsNew(element.Verdict.Side);
        }

        if (!_isTiming && !wasTiming)
        {
            return false;
        }

        foreach (FrequencyElement element in elements)
        {
            element.Time(IsSupported(element) ? element.Verdict.Leaning : Side.Inside);
        }

        return SubmitAll(isLineDying, timeSeconds);
    }

    private bool IsNew(Side side) => side != Side.Inside && side != latch.Excursion;

    // A window is timed while its own test exceeds, or while it agrees, however faintly, with a longer one's that does.
    // Its own must still exceed in the end, on other samples than the longer one began with.
    private bool IsSupported(FrequencyElement element)
    {
        Side side = element.Verdict.Leaning;
        bool isSupported = false;
        for (int i = 0; IsNew(side) && i < elements.Length; i++)
        {
            isSupported |= elements[i].Verdict.Side == side && elements[i].SpanHops >= element.SpanHops;
        }

        return isSupported;
    }

    private bool SubmitAll(bool isLineDying, double timeSeconds)
    {
        foreach (FrequencyElement element in elements)
        {
            if (!IsNew(element.Verdict.Side))
            {
                continue;
            }

            Veto veto = element.Submit(policy, isLineDying);
            if (veto == Veto.None)
            {
                HeldBy = Veto.None;
                latch.PickedUp(element.Describe(), timeSeconds);
                return true;
            }

            HeldBy = veto > HeldBy ? veto : HeldBy;
        }

        return false;
    }
}
