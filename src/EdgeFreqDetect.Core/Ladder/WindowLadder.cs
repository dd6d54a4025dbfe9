using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Core.Ladder;

/// <summary>
/// The windows from 10 cycles up, for deviations too faint for the short ones. Each rung averages pairs of
/// points from the one below and is tested half as often, so all of them cost twice the first.
/// </summary>
internal sealed class WindowLadder
{
    private const int NoRung = -2;

    private readonly PhaseTracker _tracker;
    private readonly EventLatch _latch;
    private readonly Rung[] _rungs;
    private readonly JumpTest[] _jumps;
    private int _deciding = NoRung;
    private Side _excursion;

    public WindowLadder(PhasorHistory history, ChannelBank channels, EventLatch latch, DetectorSettings settings)
    {
        int count = 0;
        while (Rung.LongPoints << count <= settings.LongestWindowCycles)
        {
            count++;
        }

        var phase = new CommonPhase(channels, settings.Channels);
        _tracker = new PhaseTracker(history, channels);
        _latch = latch;
        _rungs = new Rung[count];
        _jumps = new JumpTest[settings.JumpHz > 0 ? count : 0];
        for (int i = 0; i < count; i++)
        {
            _rungs[i] = new Rung(1 << i, phase, channels, settings);
        }

        for (int i = 0; i < _jumps.Length; i++)
        {
            _jumps[i] = new JumpTest(_rungs[i], phase, channels, settings);
        }
    }

    /// <summary>Whether the rung that raised the excursion in progress, or the next, still sees it.</summary>
    public bool IsHolding =>
        _deciding != NoRung
        && (
            _rungs[_deciding].Holding == _excursion
            || (_deciding + 1 < _rungs.Length && _rungs[_deciding + 1].Holding == _excursion)
        );

    /// <summary>Takes the cycle that has just ended.</summary>
    public void Update(double imageGain, bool isUndisturbed, double timeSeconds)
    {
        if (_rungs.Length == 0)
        {
            return;
        }

        FollowLatch();
        _tracker.AddTo(_rungs[0].Series, imageGain, isUndisturbed);
        Climb(0, timeSeconds);
        for (int i = 1; i < _rungs.Length && _rungs[i - 1].Series.EndsPair; i++)
        {
            _rungs[i].Series.AddPair(_rungs[i - 1].Series);
            Climb(i, timeSeconds);
        }
    }

    // After an excursion has cleared, the long windows still hold it, and would raise it again.
    private void FollowLatch()
    {
        if (_excursion != _latch.Excursion)
        {
            _excursion = _latch.Excursion;
            _deciding = NoRung;
            foreach (Rung rung in _rungs)
            {
                rung.Forget();
            }
        }
    }

    private void Climb(int i, double timeSeconds)
    {
        Rung rung = _rungs[i];
        rung.Count();
        if (_excursion == Side.Inside)
        {
            Finding finding = rung.Search();
            if (finding.Side != Side.Inside)
            {
                _latch.PickedUp(finding, timeSeconds);
                _excursion = finding.Side;
                _deciding = i;
                rung.Hold();
            }
        }
        else if (i == _deciding || i == _deciding + 1)
        {
            rung.Hold();
        }

        if (_jumps.Length > 0)
        {
            LookForJump(i, timeSeconds);
        }
    }

    private void LookForJump(int i, double timeSeconds)
    {
        bool isWanted = true;
        for (int shorter = 0; shorter < i; shorter++)
        {
            isWanted &= !_jumps[shorter].IsSharpEnough;
        }

        Finding jump = _jumps[i].Update(isWanted);
        if (jump.Side != Side.Inside)
        {
            _latch.Jumped(jump, timeSeconds);
            foreach (JumpTest test in _jumps)
            {
                test.Forget();
            }
        }
    }
}
