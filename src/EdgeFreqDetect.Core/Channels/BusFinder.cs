using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Channels;

/// <summary>
/// Finds three voltages in a row that are the phases of one bus, and has them measured line to line for as long as they
/// have a tone.
/// </summary>
internal sealed class BusFinder
{
    private const int Phases = 3;
    private const int CyclesBetweenLooks = 16;

    private readonly PhasorFilter _filter;
    private readonly ChannelMonitor[] _voltages;

    // One for each voltage that could be the first of three.
    private readonly LineVoltages[] _candidates;
    private int _cyclesSinceLook;

    public BusFinder(PhasorFilter filter, ChannelMonitor[] voltages)
    {
        _filter = filter;
        _voltages = voltages;
        _candidates = filter.Buses = new LineVoltages[voltages.Length < Phases ? 0 : voltages.Length - Phases + 1];
        for (int first = 0; first < _candidates.Length; first++)
        {
            _candidates[first] = new LineVoltages(
                filter.History,
                voltages[first].Channel,
                voltages[first + 1].Channel,
                voltages[first + 2].Channel
            );
        }
    }

    /// <summary>To be called once a cycle.</summary>
    /// <param name="isSettled">Whether no channel is new, lost or disturbed. Then a look now and then will do.</param>
    public void Update(bool isSettled)
    {
        if (isSettled && ++_cyclesSinceLook < CyclesBetweenLooks)
        {
            return;
        }

        _cyclesSinceLook = 0;
        for (int first = 0; first < _candidates.Length; first++)
        {
            // A bus stays a bus while one phase is earthed. Once no tone is left it must prove itself again, since the
            // wiring may have changed.
            LineVoltages bus = _candidates[first];
            int tones = CountTones(first);
            if (bus.IsInUse ? tones == 0 : tones >= Phases - 1 && IsFree(first) && bus.IsThreePhase())
            {
                Switch(first);
            }
        }
    }

    /// <summary>
    /// The symmetrical components of the bus that has kept the most of its usual level, as shares of that level. With
    /// no bus in service they are those of a healthy one.
    /// </summary>
    /// <param name="ratio">The frequency of the newest phasors, over nominal.</param>
    public Sequences Liveliest(double ratio)
    {
        Sequences liveliest = default;
        for (int first = 0; first < _candidates.Length; first++)
        {
            double usual = Maths.Sqrt(_voltages[first].Undervoltage.Usual);
            if (_candidates[first].IsInUse && usual > 0)
            {
                Sequences bus = _candidates[first].SequencesOf(new NominalResponse(ratio, _filter.SamplesPerCycle));
                if (bus.Positive > liveliest.Positive * usual)
                {
                    liveliest = new Sequences(bus.Positive / usual, bus.Negative / usual);
                }
            }
        }

        return liveliest.Positive > 0 ? liveliest : new Sequences(1, 0);
    }

    private bool IsFree(int first) => !_voltages[first].IsLineVoltage && !_voltages[first + Phases - 1].IsLineVoltage;

    private int CountTones(int first) =>
        (_voltages[first].HasTone ? 1 : 0)
        + (_voltages[first + 1].HasTone ? 1 : 0)
        + (_voltages[first + 2].HasTone ? 1 : 0);

    private void Switch(int first)
    {
        LineVoltages bus = _candidates[first];
        bus.IsInUse = !bus.IsInUse;
        for (int phase = 0; phase < Phases; phase++)
        {
            _voltages[first + phase].NoiseFactor = bus.IsInUse ? LineVoltages.NoiseFactor : 1;
        }

        // Stored phase voltages can be turned into line voltages, but not back. They never need to be: a bus is given
        // up only when its tone has gone.
        for (int age = 0; bus.IsInUse && age < _filter.History.Hops; age++)
        {
            bus.Convert(_filter.History.IndexOf(age));
        }

        _filter.Renew();
    }
}
