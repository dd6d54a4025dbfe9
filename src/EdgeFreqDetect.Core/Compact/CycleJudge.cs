using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Core.Compact;

/// <summary>
/// Turns each cycle into a reading, and into events. Near nominal it follows the phasor's steps, and further off the
/// periods between zero crossings.
/// </summary>
internal sealed class CycleJudge
{
    private readonly IDetectorListener _listener;
    private readonly CycleMeter _meter;
    private readonly PeriodCounter _periods;
    private readonly SignalWatch _signal;
    private readonly StepWindow _window;
    private readonly StepTest _test;
    private readonly Backstop _backstop;
    private readonly BusWatch? _bus;
    private readonly EventLatch _latch;
    private readonly double _halfWindowSeconds;
    private readonly double _nominalHz;
    private readonly double _deadbandHz;
    private readonly double _cycleHz;
    private readonly double _hzPerStep;
    private readonly double _z;
    private readonly int _sides;

    public CycleJudge(DetectorSettings settings, IDetectorListener listener)
    {
        int[] witnesses = settings.WitnessChannels();
        _listener = listener;
        _sides = settings.DeadbandHz == 0 ? 2 : 1;
        _z = Quantiles.Normal(settings.Alpha / _sides);
        _latch = new EventLatch(settings, listener);
        _meter = new CycleMeter(witnesses, settings.SamplesPerCycle);
        _periods = new PeriodCounter(settings);
        _signal = new SignalWatch(_meter, _periods, _latch, settings);
        _window = new StepWindow(_z);
        _test = new StepTest(_window, settings);
        _backstop = new Backstop(settings, _sides);
        _bus = witnesses.Length >= BusWatch.Phases ? new BusWatch(_meter, _signal.Undervoltage, settings) : null;
        _halfWindowSeconds = ((StepWindow.Cycles * settings.SamplesPerCycle) - 1) / settings.SampleRateHz / 2;
        _nominalHz = settings.NominalHz;
        _deadbandHz = settings.DeadbandHz;
        _cycleHz = settings.CycleHz;
        _hzPerStep = _cycleHz / (2 * Maths.Pi);
    }

    /// <summary>Takes a cycle of words, as <see cref="CycleMeter"/> does. False if every channel was constant.</summary>
    public bool Take(byte[] words, int offset, int frameBytes, double nowSeconds)
    {
        CycleMeter meter = _meter;
        PeriodCounter periods = _periods;
        if (periods.RegularCycles > 1)
        {
            // A far tone stays with the counter. A board has no time for its phasors too, which only a bus needs.
            if (_bus != null)
            {
                meter.Take(words, offset, frameBytes);
            }

            meter.Forget();
        }
        else if (meter.Take(words, offset, frameBytes))
        {
            periods.Stop();
            Side excursion = _latch.Excursion;
            FollowSteps(meter, nowSeconds);

            // A cycle with an event is a board's longest, so there the check waits for the next.
            if (meter.Level < meter.CheckedDownToLevel && _latch.Excursion == excursion)
            {
                meter.CheckTone(words, offset, frameBytes);
            }

            return true;
        }

        periods.Take(words, offset + meter.LiveWordOffset(), frameBytes);
        FollowPeriods(periods, nowSeconds);
        return !meter.IsSilent;
    }

    /// <summary>For lost frames, across which nothing can be measured.</summary>
    public void NoteGap()
    {
        _meter.Forget();
        _periods.Stop();
        _signal.NoteGap();
    }

    /// <summary>For a cycle that holds a gap.</summary>
    public void Miss(double nowSeconds)
    {
        NoteGap();
        _signal.Miss(nowSeconds);
        BreakSteps();
        Block(nowSeconds);
    }

    private void FollowSteps(CycleMeter meter, double nowSeconds)
    {
        // The noise is learnt while the tone is still on trial.
        StepWindow window = _window;
        bool isMeasurable = window.Add(meter.Step, meter.Growth, meter.Level);
        bool isGrid =
            _signal.Update(meter.Level, nowSeconds)
            && (_bus == null || _bus.IsLive(_cycleHz + (meter.Step * _hzPerStep), isMeasurable, nowSeconds));

        Backstop backstop = _backstop;
        double slope = window.Slope;
        if (!isGrid || (slope <= backstop.HighestSlope && slope >= backstop.LowestSlope))
        {
            backstop.Side = Side.Inside;
        }
        else if (backstop.HasLasted(slope, _latch.Excursion))
        {
            _latch.PickedUp(backstop.Finding(), nowSeconds);
        }

        if (isGrid && isMeasurable)
        {
            Test(window, _cycleHz + (slope * _hzPerStep), nowSeconds);
        }
        else
        {
            Block(nowSeconds);
        }
    }

    private void Test(StepWindow window, double frequencyHz, double nowSeconds)
    {
        StepTest test = _test;
        EventLatch latch = _latch;
        double sigmaHz = window.Sigma * _hzPerStep;
        if (test.PicksUp(latch.Excursion, _meter.Growth))
        {
            // The first window to agree had its centre up to a cycle or two past the edge.
            int cyclesSinceOnset = test.AgreeingWindows + (StepWindow.Cycles / 2);
            PickUp(test.Verdict, frequencyHz, _z * test.Evidence, cyclesSinceOnset, nowSeconds);
        }
        else
        {
            _signal.Undervoltage.Learn();
            latch.Measured(test.Verdict, nowSeconds, frequencyHz, sigmaHz);
            if (_backstop.Side != Side.Inside && latch.IsUnconfirmed(frequencyHz, sigmaHz))
            {
                _listener.OnReading(
                    new Reading(nowSeconds, nowSeconds - _halfWindowSeconds, BlockReason.Unconfirmed, test.HeldBy)
                );
                return;
            }
        }

        // The first and last steps are two cycles apart.
        double rocof = (window.Step0 - window.Step2) / 2 * _hzPerStep * _cycleHz;
        _listener.OnReading(
            new Reading(
                nowSeconds,
                nowSeconds - _halfWindowSeconds,
                latch.Excursion,
                frequencyHz,
                sigmaHz,
                rocof,
                test.Verdict != Side.Inside,
                test.HeldBy
            )
        );
    }

    // As many regular cycles as a window has are more than a phase jump can fake, so the first reading may pick up.
    private void FollowPeriods(PeriodCounter periods, double nowSeconds)
    {
        bool isRegular = periods.RegularCycles > 0;
        bool isMeasurable = periods.RegularCycles >= StepWindow.Cycles;
        bool isGrid =
            _signal.Update(isRegular ? periods.Level : _meter.Level, nowSeconds)
            && isRegular
            && (_bus == null || _bus.IsLive(periods.NewestHz, isMeasurable, nowSeconds));
        BreakSteps();
        if (!isGrid || !isMeasurable)
        {
            Block(nowSeconds);
            return;
        }

        double frequencyHz = periods.FrequencyHz;
        Side side = frequencyHz > _nominalHz ? Side.Over : Side.Under;
        double sigmas = (((int)side * (frequencyHz - _nominalHz)) - _deadbandHz) / periods.SigmaHz;
        bool exceeds = sigmas > _z;
        if (exceeds && side != _latch.Excursion)
        {
            PickUp(side, frequencyHz, sigmas, periods.RegularCycles + PeriodCounter.CyclesToLock, nowSeconds);
        }
        else
        {
            _latch.Measured(exceeds ? side : Side.Inside, nowSeconds, frequencyHz, periods.SigmaHz);
        }

        _listener.OnReading(
            new Reading(
                nowSeconds,
                nowSeconds - _halfWindowSeconds,
                _latch.Excursion,
                frequencyHz,
                periods.SigmaHz,
                periods.RocofHzPerSecond,
                exceeds,
                Veto.None
            )
        );
    }

    private void PickUp(Side side, double frequencyHz, double sigmas, int cyclesSinceOnset, double nowSeconds)
    {
        double pValue = _sides * Quantiles.RoughNormalTail(sigmas);
        _latch.PickedUp(new Finding(side, frequencyHz, StepWindow.Cycles, pValue, cyclesSinceOnset), nowSeconds);
    }

    private void BreakSteps()
    {
        _window.Break(keepsNoise: _signal.Tone.IsPresent);
        _test.Verdict = _backstop.Side = Side.Inside;
    }

    private void Block(double nowSeconds)
    {
        _test.Verdict = Side.Inside;
        double centerSeconds = Maths.Max(nowSeconds - _halfWindowSeconds, nowSeconds / 2);
        _listener.OnReading(new Reading(nowSeconds, centerSeconds, _signal.WhyBlocked(_bus != null && _bus.IsDying)));
    }
}
