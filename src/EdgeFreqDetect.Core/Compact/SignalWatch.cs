using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Supervision;

namespace EdgeFreqDetect.Core.Compact;

/// <summary>Decides whether there is a tone that may be the grid's, announces its loss, and can say why not.</summary>
internal sealed class SignalWatch(CycleMeter meter, PeriodCounter periods, EventLatch latch, DetectorSettings settings)
{
    public readonly ToneScore Tone = new(meter, periods);
    public readonly UndervoltageElement Undervoltage = new(settings, MeanRatedCodes(settings));

    private readonly double _maxOutageCycles = EventLatch.MaxOutageSeconds * settings.NominalHz;
    private long _outageCycles;

    // How many more whole cycles it takes to fill the window, after the start or a gap.
    private int _missingCycles = StepWindow.Cycles;
    private BlockReason _whyMissing = BlockReason.Settling;

    /// <summary>Takes a whole cycle's squared amplitude. True if there is such a tone.</summary>
    public bool Update(double level, double nowSeconds)
    {
        // The first cycle after a gap has no step, and says nothing of the tone.
        if (_missingCycles > 0 && _missingCycles-- == StepWindow.Cycles && !meter.IsSilent)
        {
            return Judge(nowSeconds);
        }

        Undervoltage.Update(level, Tone.Update());
        return Judge(nowSeconds);
    }

    public void NoteGap()
    {
        _missingCycles = StepWindow.Cycles;
        _whyMissing = BlockReason.Gap;
    }

    /// <summary>For a cycle that holds a gap.</summary>
    public void Miss(double nowSeconds)
    {
        if (++_outageCycles > _maxOutageCycles)
        {
            Tone.Reset();
        }

        if (!Tone.IsPresent)
        {
            latch.SignalAbsent(nowSeconds);
        }
    }

    /// <summary>The reason is None when there is no signal at all.</summary>
    public BlockReason WhyBlocked(bool isLineDying)
    {
        bool isFilling = _missingCycles > 0 && !meter.IsSilent;
        return Tone.IsPresent && Undervoltage.IsLow && !isFilling ? BlockReason.Undervoltage
            : Tone.IsPresent && isLineDying ? BlockReason.Implausible
            : latch.IsSignalLost ? BlockReason.None
            : isFilling ? _whyMissing
            : Tone.IsPresent ? BlockReason.Disturbance
            : BlockReason.None;
    }

    // The level is a mean of squares over the channels, and so is its rating.
    private static double MeanRatedCodes(DetectorSettings settings)
    {
        int[] channels = settings.WitnessChannels();
        double squares = 0;
        foreach (int channel in channels)
        {
            squares += Maths.Square(settings.RatedCodes(channel));
        }

        return Maths.Sqrt(squares / channels.Length);
    }

    private bool Judge(double nowSeconds)
    {
        if (!Undervoltage.IsLow && Tone.IsPresent)
        {
            _outageCycles = 0;
            return true;
        }

        _outageCycles = Undervoltage.IsLow ? _outageCycles + 1 : 0;
        if (_outageCycles > _maxOutageCycles || !Tone.IsPresent)
        {
            latch.SignalAbsent(nowSeconds);
        }

        return false;
    }
}
