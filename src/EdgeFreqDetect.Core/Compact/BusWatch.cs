using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Pickup;
using EdgeFreqDetect.Core.Samples;
using EdgeFreqDetect.Core.Supervision;

namespace EdgeFreqDetect.Core.Compact;

/// <summary>
/// Shows the first three voltages to the full detector's <see cref="DyingLineWatch"/>, once they have been seen to be
/// the phases of one bus. A board has too few inputs for this, and never runs it.
/// </summary>
internal sealed class BusWatch(CycleMeter meter, UndervoltageElement undervoltage, DetectorSettings settings)
{
    public const int Phases = 3;

    private readonly DyingLineWatch _line = new(new PickupTuning(), settings);
    private bool _isBus;

    public bool IsDying => _line.IsDying;

    /// <summary>Whether the tone may be taken for a live supply's.</summary>
    /// <param name="frequencyHz">That of the newest cycles.</param>
    /// <param name="isMeasurable">Whether they give a reading. A line that trips always interrupts the readings.</param>
    /// <param name="timeSeconds">Now.</param>
    public bool IsLive(double frequencyHz, bool isMeasurable, double timeSeconds)
    {
        if (_isBus && undervoltage.Usual > 0 && (_line.IsDying || !isMeasurable))
        {
            _line.Update(frequencyHz, SequencesAt(frequencyHz), timeSeconds, Hop.PerCycle);
        }

        if (isMeasurable && !_line.IsDying)
        {
            _isBus = _isBus || BalancedSet.AreThreePhase(meter.PhasorOf(0), meter.PhasorOf(1), meter.PhasorOf(2));
            _line.Trust(frequencyHz, timeSeconds);
        }

        return !_line.IsDying;
    }

    private Sequences SequencesAt(double frequencyHz)
    {
        var response = new NominalResponse(frequencyHz / settings.CycleHz, settings.SamplesPerCycle);
        double perUsual = 1 / Maths.Sqrt(undervoltage.Usual);
        return BalancedSet.SequencesOf(
            response.ToneOf(meter.PhasorOf(0)) * perUsual,
            response.ToneOf(meter.PhasorOf(1)) * perUsual,
            response.ToneOf(meter.PhasorOf(2)) * perUsual
        );
    }
}
