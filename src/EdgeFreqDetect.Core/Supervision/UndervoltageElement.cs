using EdgeFreqDetect.Core.Numerics;

namespace EdgeFreqDetect.Core.Supervision;

/// <summary>
/// Takes one channel out of service while it is far below its rated level, or with no rating below the level that it
/// usually has. What is left on a dead bus is not the grid. Levels are squared amplitudes, and come once a cycle.
/// </summary>
internal sealed class UndervoltageElement
{
    // A low level that stays this long becomes the usual one. Few fault records last longer.
    private const double NewLevelSeconds = 8;

    // Load moves a current tenfold, so a current is blocked only at a tenth of a voltage's limit.
    private const double CurrentShare = 0.1;

    // The amplitude must come back 5% above the limit, so that it cannot chatter there.
    private const double ReturnRatio = 1.05 * 1.05;

    // The usual level rises only to one that has lasted this long, so that a surge is not learnt.
    private const int RiseCycles = 10;

    // It sinks so slowly that a collapsing voltage still meets the limit.
    private const double SinkSeconds = 10;

    // A level that keeps less than this share of itself in 4 s is still decaying.
    private const double KeptShare = 0.7;

    public bool IsLow;

    private readonly double _limitShare;
    private readonly double _sinkPerCycle;
    private readonly double _cycleSeconds;
    private readonly bool _isRated;
    private readonly SteadyTimer _newLevel;
    private double _level;
    private double _usual;
    private double _lowestOfLate = double.MaxValue;
    private int _cyclesOfLate;

    /// <param name="settings">The limit.</param>
    /// <param name="ratedRms">In the unit of the levels, or 0 to learn it.</param>
    public UndervoltageElement(DetectorSettings settings, double ratedRms)
    {
        ratedRms = settings.HasOnlyCurrents ? 0 : ratedRms;
        _limitShare = Maths.Square(settings.UndervoltageShare * (settings.HasOnlyCurrents ? CurrentShare : 1));
        _sinkPerCycle = 1 / ((SinkSeconds * settings.NominalHz) + 1);
        _isRated = ratedRms > 0;
        _usual = 2 * ratedRms * ratedRms;
        _newLevel = new SteadyTimer(NewLevelSeconds, KeptShare);
        _cycleSeconds = 1 / settings.NominalHz;
    }

    /// <summary>The rated level, or the one that has been learnt. 0 before any has.</summary>
    public double Usual => _usual;

    /// <param name="level">The squared amplitude over the last cycle.</param>
    /// <param name="hasTone">Whether that is a tone's, and not noise.</param>
    public void Update(double level, bool hasTone)
    {
        _level = level;
        if (!IsLow && level >= _limitShare * _usual)
        {
            return;
        }

        IsLow = level < _limitShare * _usual * (IsLow ? ReturnRatio : 1);
        if (!IsLow || !hasTone || _isRated)
        {
            _newLevel.Reset();
        }
        else if (_newLevel.HasLasted(level, _cycleSeconds))
        {
            _usual = level;
            IsLow = false;
            _newLevel.Reset();
        }
    }

    /// <summary>Moves the usual level toward the last one.</summary>
    public void Learn()
    {
        if (_isRated)
        {
            return;
        }

        double level = _level;
        if (level < _usual)
        {
            _usual += (level - _usual) * _sinkPerCycle;
        }
        else if (_usual == 0)
        {
            _usual = level;
        }

        if (level < _lowestOfLate)
        {
            _lowestOfLate = level;
        }

        if (++_cyclesOfLate == RiseCycles)
        {
            _usual = Maths.Max(_usual, _lowestOfLate);
            _lowestOfLate = double.MaxValue;
            _cyclesOfLate = 0;
        }
    }
}
