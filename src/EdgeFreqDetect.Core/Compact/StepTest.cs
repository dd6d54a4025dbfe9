using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Core.Compact;

/// <summary>
/// The band test on a <see cref="StepWindow"/>, and the pick-up that holds its verdict back until a phase jump cannot
/// explain it.
/// </summary>
internal sealed class StepTest
{
    // A phase jump lies in four windows at most.
    private const int PickUpWindows = StepWindow.Cycles + 1;

    // A transient is on its way back by the time it has been seen for four cycles.
    private const double FadedShare = 0.75;

    // A fade need not be as certain as an excursion: one seen wrongly only delays the pick-up.
    private const double FadeCaution = 0.2;

    private const double RootOfTwo = 1.41421356237;

    /// <summary>The bare verdict on the newest window. For a cycle with no window, set it to inside.</summary>
    public Side Verdict;

    /// <summary>What kept that verdict from raising its event.</summary>
    public Veto HeldBy;

    /// <summary>The evidence for the last pick-up: |L′|/√v1 over its threshold.</summary>
    public double Evidence;

    /// <summary>How many windows in a row have given the verdict for a new excursion, without fading.</summary>
    public int AgreeingWindows;

    private readonly StepWindow _window;
    private readonly double _lowerStep;
    private readonly double _upperStep;
    private double _firstExcess;

    public StepTest(StepWindow window, DetectorSettings settings)
    {
        _window = window;
        _lowerStep = StepWindow.SlopeOf(settings.NominalHz - settings.DeadbandHz, settings);
        _upperStep = StepWindow.SlopeOf(settings.NominalHz + settings.DeadbandHz, settings);
    }

    /// <summary>Tests the newest window, which must be measurable. True once its verdict is a new excursion.</summary>
    public bool PicksUp(Side inProgress, double growth)
    {
        StepWindow window = _window;
        double slope = window.Slope;
        HeldBy = Veto.None;
        double reach = window.Noise.Threshold * window.Sigma;
        Side side =
            slope - reach > _upperStep ? Side.Over
            : slope + reach < _lowerStep ? Side.Under
            : Side.Inside;
        if (side == Side.Inside || side == inProgress)
        {
            Verdict = side;
            AgreeingWindows = 0;
            return false;
        }

        double edge = side == Side.Over ? _upperStep : _lowerStep;
        double excess = (int)side * (slope - edge);
        if (side != Verdict || excess < FadedShare * _firstExcess)
        {
            AgreeingWindows = 0;
            _firstExcess = excess;
        }

        AgreeingWindows++;
        Verdict = side;
        Evidence = excess / reach;

        // A fault moves the amplitude about as much as the phase. A change of frequency does not.
        bool isFault = 4 * excess * excess < growth * growth;
        if (!isFault && (AgreeingWindows >= PickUpWindows || HoldsWithoutAnyJump(window, (int)side, edge)))
        {
            return true;
        }

        HeldBy = isFault ? Veto.VoltageChange : Veto.PickupTime;
        return false;
    }

    // A phase jump lies in two neighbouring steps at most. Whichever two of the last four are left out, the others must
    // pass the test alone.
    private static bool HoldsWithoutAnyJump(StepWindow window, double sign, double edge)
    {
        double newest = sign * (window.Step0 - edge),
            second = sign * (window.Step1 - edge);
        double third = sign * (window.Step2 - edge),
            oldest = sign * (window.Step3 - edge);

        // Two steps in a row span two phases, and two steps apart span four.
        double limit = window.Noise.Threshold * Maths.RoughSqrt(2 * window.Noise.Variance);
        return window.SoundSteps == StepWindow.Cycles
            && third + oldest > limit
            && newest + second > limit
            && newest + oldest > RootOfTwo * limit
            && (FadedShare * (third > oldest ? third : oldest)) - newest < FadeCaution * limit;
    }
}
