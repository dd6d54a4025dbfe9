using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Decision;

/// <summary>One window with its test, its estimator and its pick-up timer: a frequency element, as in a relay.</summary>
internal sealed class FrequencyElement(Kernel kernel, PhasorHistory history, ChannelBank channels, Window window, DetectorSettings settings)
{
    private readonly PickupTimer _timer = new(window.SpanHops);

    public int SpanHops { get; } = window.SpanHops;

    public bool IsTiming => _timer.IsRunning;

    public BandTest Test { get; } = new(kernel, history, channels, window, settings);

    public FrequencyEstimator Estimator { get; } = new(kernel, history, channels, window, settings);

    /// <summary>
    /// Times one hop's verdict. Returns a new excursion once it is confirmed. The estimate
    /// must agree, since a tone out of range can alias in the test.
    /// </summary>
    public Finding PickUp(in Verdict verdict, double swing, Side inProgress)
    {
        // The swing is a change over half a cycle, in which an offset Δf turns the phasor by π·Δf/f0.
        Side side = _timer.Update(verdict.Side == inProgress ? default : verdict, swing * settings.NominalHz / Maths.Pi, channels.HasPhaseJump);
        bool isConfirmed = side != Side.Inside
            && Estimator.Acquire()
            && (int)side * (Estimator.FrequencyHz - settings.NominalHz) > settings.DeadbandHz;
        return !isConfirmed ? default : new Finding
        {
            Side = side,
            FrequencyHz = Estimator.FrequencyHz,
            WindowCycles = (double)SpanHops / Hop.PerCycle,
            PValue = Test.PValue(verdict),

            // A window first exceeds when about half of it lies beyond the crossing.
            CyclesSinceOnset = (_timer.RunHops - 1 + (SpanHops / 2.0)) / Hop.PerCycle,
        };
    }
}
